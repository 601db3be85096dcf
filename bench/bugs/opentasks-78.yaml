# Rotating the editor loses the description that was typed.
appId: org.dmfs.tasks
---
- launchApp: { clearState: true }
- tapOn: { id: menu_add_task }
- tapOn: { point: "50%,46%" }
- inputText: Take the blue suitcase
- assertVisible: Take the blue suitcase
- setOrientation: LANDSCAPE_LEFT
- setOrientation: PORTRAIT
- assertVisible: Take the blue suitcase
