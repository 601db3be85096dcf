# Opening a saved note that has no text crashes.
appId: com.tomaszmarzeion.notepad
---
- launchApp: { clearState: true }
- tapOn: { id: fab }
- back
- tapOn: "Note No: 1"
- assertVisible: { id: editText }
