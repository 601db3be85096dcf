# Saving an entry with a period of 9999 seconds crashes.
appId: com.beemdevelopment.aegis
---
- launchApp: { clearState: true }
- tapOn: Next
- tapOn: None
- tapOn: Next
- tapOn: { id: done }
- tapOn: { id: fab_expand_menu_button }
- tapOn: { id: fab_enter }
- tapOn: { id: text_name }
- inputText: Mail
- tapOn: { id: text_period, point: "95%,50%" }
- eraseText
- inputText: "9999"
- tapOn: { id: text_secret }
- inputText: JBSWY3DP
- tapOn: Save
- assertVisible: .*Mail.*
