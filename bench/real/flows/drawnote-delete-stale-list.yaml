appId: "com.tomaszmarzeion.notepad"
name: "The step tap “OK” removes “Note No: 2” instead of “Note No: 1”"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { id: "fab" }
- tapOn: { id: "action_done" }
- tapOn: { id: "fab" }
- tapOn: { id: "action_done" }
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { id: "noteTitle", text: "Note No: 2" } }
    commands:
      - longPressOn: { id: "noteTitle", text: "Note No: 1" }
      - tapOn: { id: "title", text: "Delete" }
      - tapOn: { id: "button1" }
      - assertVisible: { id: "noteTitle", text: "Note No: 2" }
