# Going to the home screen while quick add says "Task created" crashes.
appId: org.dmfs.tasks
---
- launchApp: { clearState: true }
- tapOn: Task list|My tasks
- tapOn: { id: quick_add_task }
- inputText: Pack bags
- tapOn: Save
- pressKey: Home
- launchApp: { stopApp: false }
- assertVisible: Pack bags
