# After a visit to the editor, selection mode is still on and counts wrongly.
appId: net.gsantner.markor
---
- launchApp: { clearState: true }
- tapOn: OK
- tapOn: { text: OK, optional: true }
- tapOn: { id: fab_add_new_item }
- inputText: Groceries
- tapOn: { id: .*highlighting_editor }
- inputText: Rice
- tapOn: Navigate up
- tapOn: { id: fab_add_new_item }
- inputText: Trip
- tapOn: { id: .*highlighting_editor }
- inputText: Lisbon
- tapOn: Navigate up
- longPressOn: Groceries
- assertVisible: One item selected
- tapOn: { id: fab_add_new_item }
- tapOn: Navigate up
- tapOn: Trip
# Either the note opens, or two are selected.
- assertNotVisible: One item selected
