appId: "com.cohenadair.anglerslog"
name: "After the step tap “Done”, the TextView still shows “Trips (0)”, and not “Trips (1)”, until restarting the app"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- back
- tapOn: { id: "new_button" }
- tapOn: { text: "Add species" }
- tapOn: { id: "action_edit" }
- tapOn: { id: "name_edit_text", text: "Salmon - Coho" }
- eraseText: 50
- inputText: "Tovik"
- hideKeyboard
- tapOn: { id: "new_item_edit" }
- eraseText: 50
- inputText: "Quzam's & Co"
- hideKeyboard
- tapOn: { id: "add_button" }
- tapOn: { id: "name_text_view", text: "Tovik" }
- tapOn: { text: "Add bait" }
- tapOn: { id: "button1" }
- back
- back
- tapOn: { text: "Open the navigation drawer menu\\." }
- tapOn: { id: "design_menu_item_text", text: "Trips" }
- tapOn: { id: "new_button" }
- tapOn: { id: "action_confirm" }
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { text: "Trips \\(0\\)" } }
    commands:
      - pressKey: Home
      - launchApp
      - assertVisible: { text: "Trips \\(0\\)" }
