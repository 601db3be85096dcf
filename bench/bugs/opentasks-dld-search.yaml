# Rotating there and back empties the search field.
appId: org.dmfs.tasks
tags: ["screen=1600x2560@320"]
---
- launchApp: { clearState: true }
- tapOn: { point: "41%,8%" }
- inputText: Pack
- assertVisible: { id: search_src_text, text: Pack }
- setOrientation: LANDSCAPE_LEFT
- setOrientation: PORTRAIT
- assertVisible: { id: search_src_text, text: Pack }
