appId: "com.vrem.wifianalyzer"
name: "Pressing Home and returning changes the action_scanner from “Play” to “Pause”"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { id: "action_scanner" }
- tapOn: { text: "Open navigation drawer" }
- tapOn: { id: "design_menu_item_text", text: "About" }
- tapOn: { text: "Open navigation drawer" }
- tapOn: { id: "design_menu_item_text", text: "Channel Graph" }
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { text: "Play" } }
    commands:
      - pressKey: Home
      - launchApp: { stopApp: false }
      - assertVisible: { text: "Play" }
