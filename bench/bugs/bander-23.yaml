# Sending a note crashes.
appId: bander.notepad
---
- launchApp: { clearState: true }
- tapOn: More options
- tapOn: Add Note
- inputText: Call the bank
- back
- longPressOn: Call the bank
- tapOn: Send Note
- assertVisible: Call the bank
