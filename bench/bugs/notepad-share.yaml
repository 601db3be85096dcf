# Text that was shared to the app overwrites the edits when the app comes back from the background.
appId: com.farmerbb.notepad
---
- launchApp: { clearState: true }
- tapOn: Close
- openLink: intent:#Intent;action=android.intent.action.SEND;type=text/plain;S.android.intent.extra.TEXT=Shared;end
- assertVisible: Shared
- inputText: Edited
- assertVisible: .*Edited.*
- pressKey: Home
- launchApp: { stopApp: false }
- assertVisible: .*Shared.*
- assertVisible: .*Edited.*
