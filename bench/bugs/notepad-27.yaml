# Rotating drops the selection in the list of notes.
appId: com.farmerbb.notepad
---
- launchApp: { clearState: true }
- tapOn: Close
- tapOn: { id: button_floating_action }
- inputText: Call the bank
- tapOn: { id: action_save }
- tapOn: { text: Save, optional: true }
- tapOn: Close
- back
- longPressOn: Call the bank
- assertVisible: 1 note selected
- setOrientation: LANDSCAPE_LEFT
- assertVisible: 1 note selected
