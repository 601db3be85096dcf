appId: "com.vrem.wifianalyzer"
name: "After a detour (tap “Filter”, type “Tovik's & Co” into “ssid SSID”, press Back), the step tap “Filter” leaves the filterSSIDtext at “& Tovik's Co” instead of empty"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { id: "action_filter" }
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { text: "ssid SSID" } }
    commands:
      - launchApp: { clearState: true }
      - tapOn: { id: "action_filter" }
      - tapOn: { id: "filterSSIDtext" }
      - eraseText: 50
      - inputText: "Tovik's & Co"
      - hideKeyboard
      - back
      - tapOn: { id: "action_filter" }
      - assertVisible: { text: "ssid SSID" }
