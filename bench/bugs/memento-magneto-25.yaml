# A birthday that was just added is missing from the list.
appId: com.alexstyl.specialdates
---
- launchApp: { clearState: true }
- tapOn: { id: fab_add }
- inputText: Ada Byron
- tapOn: Birthday
- tapOn: Set
- tapOn: { id: addbirthday_add_button }
- assertVisible: { id: fab_add }
- assertVisible: Ada Byron
