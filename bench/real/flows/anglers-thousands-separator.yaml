appId: "com.cohenadair.anglerslog"
name: "Pressing Home and returning loses the text “1,215” that was typed into the field “Enter a depth”"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- back
- tapOn: { id: "new_button" }
- tapOn: { text: "Enter a depth" }
- eraseText: 50
- inputText: "1215"
- hideKeyboard
- tapOn: { id: "action_confirm" }
- pressKey: Home
- launchApp: { stopApp: false }
- tapOn: { id: "button1" }
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { text: "1,215" } }
    commands:
      - pressKey: Home
      - launchApp: { stopApp: false }
      - assertVisible: { text: "1,215" }
