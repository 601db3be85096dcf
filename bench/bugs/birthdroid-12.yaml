# A foresight period that is too long for an int crashes the widget's service.
appId: com.rigid.birthdroid
---
- launchApp: { clearState: true }
- tapOn: More options
- tapOn: Settings
- tapOn: Foresight period
- eraseText
- inputText: "99999999999"
- tapOn: OK
- back
- assertVisible: More options
