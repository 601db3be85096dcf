# A task opens as an empty screen if its id is not that of its instance. Postponing it is a guess at how to get there.
appId: org.dmfs.tasks
---
- launchApp: { clearState: true }
- tapOn: { id: floating_action_button }
- tapOn: Title
- inputText: Pack bags
- scrollUntilVisible: { element: Due }
- tapOn: { id: task_date_picker, below: Due }
- tapOn: OK
- tapOn: { id: editor_action_save }
- tapOn: { id: button_add_one_day }
- back
- tapOn: My tasks
- tapOn: Pack bags
- assertNotVisible: { id: tabs }
- assertVisible: Pack bags
