appId: "es.senselesssolutions.gpl.weightchart"
name: "After the step tap “stone”, the app shows “null” in the text “null stone”"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { id: "text1", text: "stone" }
- tapOn: { id: "button3" }
- pressKey: Remote Menu
- tapOn: { text: "Preferences" }
- tapOn: { id: "title", text: "Weight unit" }
- tapOn: { id: "text1", text: "stone" }
- assertNotVisible: { text: "null stone" }
