appId: "ch.corten.aha.worldclock"
name: "The temp_text of “Ghazni” shows “--°C” before going to another page and back, and “--°F” after; one of them is wrong"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { id: "menu_add" }
- tapOn: { id: "city_text", text: "Ghazni" }
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { id: "temp_text", text: "--°C", childOf: { containsChild: "Ghazni" } } }
    commands:
      - tapOn: { id: "menu_preferences" }
      - back
      - assertVisible: { id: "temp_text", text: "--°C", childOf: { containsChild: "Ghazni" } }
