# Back after editing a task leads to a second copy of its details, and not to the list.
appId: org.dmfs.tasks
---
- launchApp: { clearState: true }
- tapOn: { id: floating_action_button }
- tapOn: Title
- inputText: Pack
- tapOn: { id: editor_action_save }
- tapOn: { text: Navigate up, optional: true }
- tapOn: { text: My tasks, optional: true }
- tapOn: Pack
- tapOn: { id: edit_task }
- tapOn: Pack
- inputText: ing
- tapOn: { id: editor_action_save }
- assertVisible: { id: edit_task }
- back
- assertVisible: { id: tabs }
