appId: "com.beemdevelopment.aegis"
name: "Pressing Home and returning changes the title from “Setup completed” to “Welcome”"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { id: "next" }
- tapOn: { id: "rb_none" }
- tapOn: { id: "next" }
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { text: "Setup completed" } }
    commands:
      - pressKey: Home
      - launchApp: { stopApp: false }
      - assertVisible: { text: "Setup completed" }
