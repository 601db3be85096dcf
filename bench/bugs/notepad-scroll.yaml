# The list of notes is back at its top after a note was opened.
appId: com.farmerbb.notepad
---
- launchApp: { clearState: true }
- tapOn: Close
- tapOn: { point: "88%,93%" }
- inputText: Oldest
- tapOn: Save
- tapOn: Close
- back
- repeat:
    times: 20
    commands:
      - tapOn: { point: "88%,93%" }
      - inputText: Newer
      - tapOn: Save
      - back
- assertNotVisible: Oldest
- scrollUntilVisible: { element: Oldest }
- tapOn: Oldest
- assertVisible: Edit
- back
- assertVisible: Select notes
- assertVisible: Oldest
