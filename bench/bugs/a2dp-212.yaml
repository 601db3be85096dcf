# Rotating forgets the path of the exported database.
appId: a2dp.Vol
---
- launchApp: { clearState: true }
- tapOn: More options
- tapOn: Manage Data
- tapOn: Export database to SD card
- assertVisible: "Exported to: .*"
- setOrientation: LANDSCAPE_LEFT
- assertVisible: { id: Path }
- assertVisible: "Exported to: .*"
