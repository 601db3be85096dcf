# Saving a task crashes when there is no task list.
appId: org.dmfs.tasks
---
- launchApp: { clearState: true }
- tapOn: More options
- tapOn: Displayed Lists
- tapOn: { id: btn_settings }
- tapOn: Delete list
- tapOn: { id: button1 }
- back
# With no list the editor has no fields, so the title has to come with the intent.
- openLink: intent:#Intent;action=android.intent.action.SEND;type=text/plain;S.android.intent.extra.SUBJECT=Pack;end
# The fixed build closes the editor at once.
- tapOn: { id: editor_action_save, optional: true }
- assertVisible: { id: tabs }
