appId: "com.cohenadair.anglerslog"
name: "Pressing Home and returning loses the text “Mirzo” that was typed into the field “Add name”"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { id: "button1" }
- tapOn: { text: "Open the navigation drawer menu\\." }
- tapOn: { id: "design_menu_item_text", text: "Locations" }
- tapOn: { id: "new_button" }
- tapOn: { id: "primary_button" }
- tapOn: { text: "Add name" }
- eraseText: 50
- inputText: "Mirzo"
- hideKeyboard
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { text: "Mirzo" } }
    commands:
      - pressKey: Home
      - launchApp: { stopApp: false }
      - assertVisible: { text: "Mirzo" }
