# On a tablet in landscape, the tabs lose their icons when a task is created.
appId: org.dmfs.tasks
tags: ["screen=2560x1600@320"]
---
- launchApp: { clearState: true }
# An icon has no name. That of the first tab is selected, and starts to the right of the bar's edge.
- assertVisible: { selected: true, childOf: { id: tabs }, rightOf: { id: tabs } }
- tapOn: { id: floating_action_button }
- tapOn: Title
- inputText: Pack bags
- tapOn: { id: editor_action_save }
- assertVisible: { id: tabs }
- assertVisible: { selected: true, childOf: { id: tabs }, rightOf: { id: tabs } }
