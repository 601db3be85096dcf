# The dates of a saved trip cannot be changed, since it is found to overlap itself.
appId: com.cohenadair.anglerslog
---
- launchApp: { clearState: true }
- tapOn: OK
- tapOn: Open the navigation drawer menu.
- tapOn: Trips
- tapOn: { id: new_button }
- tapOn: { id: primary_button, index: 1 }
- tapOn: "20"
- tapOn: OK
- tapOn: { id: action_confirm }
- tapOn: { id: title_text_view }
- assertVisible: { id: detail_text_view, text: ".* 20, .*" }
- tapOn: Edit
- tapOn: { id: primary_button, index: 1 }
- tapOn: "21"
- tapOn: OK
- tapOn: { id: action_confirm }
- assertVisible: { id: detail_text_view, text: ".* 21, .*" }
