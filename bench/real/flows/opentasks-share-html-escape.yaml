appId: "org.dmfs.tasks"
name: "After the step tap “Create”, the app shows “&amp;” in the text “Quzam's &amp; Co ============”"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { id: "floating_action_button" }
- tapOn: { id: "text1", childOf: { containsChild: "CHECK LIST" } }
- eraseText: 50
- inputText: "Quzam's & Co"
- hideKeyboard
- tapOn: { id: "editor_action_save" }
- tapOn: { text: "More options" }
- tapOn: { id: "title", text: "Send to" }
- tapOn: { id: "title", text: "Create" }
- assertNotVisible: { text: "Quzam's &amp; Co\u000a============\u000a", childOf: { containsChild: "Quzam's &amp; Co\u000a============\u000a" } }
