# Undoing the first choice of an activity leaves it selected.
appId: de.rampro.activitydiary
---
- launchApp: { clearState: true }
- assertVisible: <No Activity>
- tapOn: Sleeping
- assertNotVisible: <No Activity>
- tapOn: Undo
- assertVisible: <No Activity>
