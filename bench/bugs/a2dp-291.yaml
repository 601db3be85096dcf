# Rotating clears the ticks in the list of apps for notifications.
appId: a2dp.Vol
---
- launchApp: { clearState: true }
- tapOn: More options
- tapOn: Apps for Notifications
- tapOn: { id: checkBox1, index: 0 }
- assertVisible: { id: checkBox1, checked: true }
- setOrientation: LANDSCAPE_LEFT
- assertVisible: { id: checkBox1 }
- assertVisible: { id: checkBox1, checked: true }
