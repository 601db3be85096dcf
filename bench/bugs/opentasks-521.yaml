# On a tablet, the details of a task stay on screen after it is swiped away and deleted.
appId: org.dmfs.tasks
tags: ["screen=2560x1600@320"]
---
- launchApp: { clearState: true }
- tapOn: { id: floating_action_button }
- tapOn: Title
- inputText: Pack bags
- tapOn: { id: editor_action_save }
- tapOn: My tasks
- tapOn: Pack bags
- assertVisible: { id: edit_task }
# The first swipe completes it, and the second deletes it.
- swipe: { from: { id: title, text: Pack bags }, direction: RIGHT }
- swipe: { from: { id: title, text: Pack bags }, direction: RIGHT }
- tapOn: { id: button1 }
- assertNotVisible: { id: title, text: Pack bags }
- assertNotVisible: { id: edit_task }
