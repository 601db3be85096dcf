# The name of a deleted activity can be neither used again nor restored.
appId: de.rampro.activitydiary
---
- launchApp: { clearState: true }
- tapOn: Open Navigation.*
- tapOn: Edit Activities
- tapOn: Add Activity
- tapOn: { id: edit_activity_name }
- inputText: Rowing
- tapOn: Save
- tapOn: Rowing
- tapOn: Delete Activity
- assertNotVisible: Rowing
- tapOn: Add Activity
- tapOn: { id: edit_activity_name }
- inputText: Rowing
- tapOn: Save
- assertNotVisible: .*already exists.*
