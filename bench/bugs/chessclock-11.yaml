# Leaving a changed time control with Back crashes.
appId: com.chess.clock
---
- launchApp: { clearState: true }
- tapOn: { id: settings }
- tapOn: { id: action_new }
- tapOn: Stage 1
- tapOn: "06"
- tapOn: Set
- back
