# The cursor jumps to the start of a note when the app comes back from the background.
appId: net.gsantner.markor
---
- launchApp: { clearState: true }
- tapOn: OK
- tapOn: { text: OK, optional: true }
- tapOn: { id: fab_add_new_item }
- inputText: Trip
- tapOn: { id: .*highlighting_editor }
- inputText: one
- back
- tapOn: Trip
- tapOn: { id: .*highlighting_editor }
- inputText: two
- assertVisible: one\s*two
- pressKey: Home
- launchApp: { stopApp: false }
# What is typed shows where the cursor is.
- inputText: three
- assertVisible: .*three.*
- assertVisible: one\s*two\s*three\s*
