# Rotating crashes while the file browser for a link or an image is open.
appId: net.gsantner.markor
---
- launchApp: { clearState: true }
- tapOn: OK
- tapOn: { text: OK, optional: true }
- tapOn: { id: fab_add_new_item }
- tapOn: { id: .*highlighting_editor }
- inputText: Trip
- tapOn: { point: "88%,94%" }
- tapOn: Browse filesystem
- setOrientation: LANDSCAPE_LEFT
- assertVisible: { id: .*highlighting_editor|ui__filesystem_dialog__list }
