# Rotating closes the About dialog.
appId: ch.corten.aha.worldclock
---
- launchApp: { clearState: true }
- tapOn: Preferences
- swipe: { start: "50%,80%", end: "50%,20%" }
- tapOn: { text: About.*, index: -1 }
- assertVisible: About World Clock & Weather
- assertVisible: { id: button1, text: Close }
- setOrientation: LANDSCAPE_LEFT
- assertVisible: { id: button1, text: Close }
