# The search lists the tasks of a hidden list.
appId: org.dmfs.tasks
---
- launchApp: { clearState: true }
- tapOn: { id: floating_action_button }
- tapOn: Title
- inputText: Pack bags
- tapOn: { id: editor_action_save }
- back
- tapOn: More options
- tapOn: Displayed Lists
- tapOn: { id: visible_task_list_checked }
- back
- assertNotVisible: My tasks
- tapOn: { point: "91%,11%" }
- inputText: Pack
- pressKey: Enter
- assertNotVisible: Pack bags
