appId: "net.gsantner.markor"
name: "After the step restart the app, the app shows “null” in place of a value"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- back
- tapOn: { id: "fab_add_new_item" }
- swipe: { start: "80%, 94%", end: "20%, 94%", duration: 500 }
- tapOn: { point: "88%, 94%" }
- pressKey: Home
- launchApp
- assertNotVisible: { text: "null", childOf: { containsChild: "null" } }
