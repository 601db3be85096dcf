# Rotating closes the Sort & Style dialog.
appId: com.eleybourn.bookcatalogue
---
- launchApp: { clearState: true }
- tapOn: OK
- tapOn: OK
- tapOn: My Books
- repeat:
    times: 4
    commands:
      - tapOn: { id: confirm, optional: true }
- tapOn: Sort & Style…
- tapOn: OK
- assertVisible: Select Style
- setOrientation: LANDSCAPE_LEFT
- assertVisible: Select Style
