# Rotating the Control screen goes back to its first tab.
appId: org.fossasia.pslab
---
- launchApp: { clearState: true }
- tapOn: open_drawer
- tapOn: Applications
- tapOn: Control
- tapOn: Read
- assertVisible: Resistance
- setOrientation: LANDSCAPE_LEFT
- assertVisible: Resistance
