appId: "com.cohenadair.anglerslog"
name: "After the step tap “ADD”, “Mirzo” is not shown until restarting the app"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { id: "button1" }
- tapOn: { text: "Open the navigation drawer menu\\." }
- tapOn: { id: "design_menu_item_text", text: "Baits" }
- tapOn: { id: "new_button" }
- tapOn: { text: "Add bait category" }
- tapOn: { id: "new_item_edit" }
- eraseText: 50
- inputText: "Mirzo"
- hideKeyboard
- tapOn: { id: "add_button" }
- back
- back
# What holds here must still hold at the end.
- runFlow:
    when: { notVisible: { id: "header_view", text: "Mirzo" } }
    commands:
      - pressKey: Home
      - launchApp
      - assertNotVisible: { id: "header_view", text: "Mirzo" }
