# Deleting the selected trip crashes.
appId: de.koelle.christian.trickytripper
---
- launchApp: { clearState: true }
- tapOn: OK
- tapOn: Open navigation drawer
- tapOn: { id: option_create_trip }
- inputText: Lisbon
- tapOn: { id: option_save_create }
- longPressOn: { id: text1, text: My first trip.* }
- tapOn: { id: option_delete }
- tapOn: { id: button1 }
- assertVisible: Lisbon.*
