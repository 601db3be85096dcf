# Deleting the picture of an older diary entry deletes that of the newest.
appId: de.rampro.activitydiary
---
- launchApp: { clearState: true }
- tapOn: Sleeping
- tapOn: { id: fab_attach_picture }
- assertVisible: { id: picture }
- tapOn: Cinema
- tapOn: { id: fab_attach_picture }
- assertVisible: { id: picture }
- tapOn: Open Navigation.*
- tapOn: Diary
- assertVisible: { id: picture, above: Sleeping }
- longPressOn: { id: picture, below: Sleeping }
- tapOn: { id: button1 }
- assertVisible: Sleeping
- assertVisible: { id: picture, above: Sleeping }
