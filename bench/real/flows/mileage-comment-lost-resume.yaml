appId: "com.evancharlton.mileage"
name: "Pressing Home and returning loses the text “Dulpa” that was typed into the field “Comment”"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { text: "Comment" }
- eraseText: 50
- inputText: "Dulpa"
- hideKeyboard
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { text: "Dulpa" } }
    commands:
      - pressKey: Home
      - launchApp: { stopApp: false }
      - assertVisible: { text: "Dulpa" }
