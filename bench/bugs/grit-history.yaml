# Editing a habit empties its history. Only a colour marks a day as done, so no assertion can tell.
appId: com.shub39.grit
---
- launchApp: { clearState: true }
- tapOn: { point: "49%,92%" }
- swipe: { start: "50%,25%", end: "50%,80%" }
- tapOn: { point: "50%,17%" }
- inputText: Run
- tapOn: Add Description
- inputText: Daily
- tapOn: { point: "50%,83%" }
- tapOn: Run
- longPressOn: Run
- tapOn: Daily
- inputText: x
- tapOn: Update
- doubleTapOn: Run
