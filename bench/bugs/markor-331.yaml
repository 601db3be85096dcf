# A new note is not created if it is saved with the save icon.
appId: net.gsantner.markor
---
- launchApp: { clearState: true }
- tapOn: OK
- tapOn: { text: OK, optional: true }
- tapOn: { id: fab_add_new_item }
- inputText: Groceries
- tapOn: { id: .*highlighting_editor }
- inputText: Rice
# The editor looks at its text only every five seconds, and only if it is typed in.
- extendedWaitUntil: { visible: { id: action_save, enabled: true }, timeout: 6000, optional: true }
- inputText: Beans
- tapOn: { id: action_save, enabled: true }
- tapOn: Navigate up
- assertVisible: { id: fab_add_new_item }
- assertVisible: Groceries
