# A check-list item that still has the cursor is lost when the editor is opened and saved.
appId: org.dmfs.tasks
---
- launchApp: { clearState: true }
- tapOn: { id: floating_action_button }
- tapOn: Title
- inputText: Pack bags
- tapOn: { id: editor_action_save }
- tapOn: Pack bags
- tapOn: Add item
- inputText: Passport
- assertVisible: Passport
- tapOn: { id: edit_task }
- tapOn: { id: editor_action_save }
- assertVisible: Pack bags
- assertVisible: Passport
