# Rotating crashes after a puzzle whose note dialog was opened is deleted.
appId: cz.romario.opensudoku
---
- launchApp: { clearState: true }
- tapOn: Close
- tapOn: Easy
- longPressOn: { point: "50%,60%" }
- tapOn: Edit note
- tapOn: Cancel
- longPressOn: { point: "50%,60%" }
- tapOn: Delete puzzle
- tapOn: OK
- setOrientation: LANDSCAPE_LEFT
