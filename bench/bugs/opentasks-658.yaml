# Rotating the editor of an existing task changes its title to that for a new task.
appId: org.dmfs.tasks
---
- launchApp: { clearState: true }
- tapOn: { id: floating_action_button }
- tapOn: Title
- inputText: Pack bags
- tapOn: { id: editor_action_save }
- tapOn: Pack bags
- tapOn: { id: edit_task }
- assertVisible: Edit
- setOrientation: LANDSCAPE_LEFT
- assertVisible: { id: editor_action_save }
- assertVisible: Edit
