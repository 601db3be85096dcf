appId: "com.evancharlton.mileage"
name: "The save_btn shows “Save changes” before pressing Home and returning, and “Add new vehicle” after; one of them is wrong"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { text: "Vehicles" }
- pressKey: Remote Menu
- tapOn: { text: "Add new vehicle" }
- tapOn: { text: "Title" }
- eraseText: 50
- inputText: "Mirzo"
- hideKeyboard
- tapOn: { id: "year" }
- eraseText: 50
- inputText: "11"
- hideKeyboard
- tapOn: { id: "make" }
- eraseText: 50
- inputText: "Dulpa"
- hideKeyboard
- tapOn: { id: "model" }
- eraseText: 50
- inputText: "Tovik's & Co"
- hideKeyboard
- tapOn: { id: "save_btn" }
- tapOn: { id: "text1", text: "Mirzo" }
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { text: "Save changes" } }
    commands:
      - pressKey: Home
      - launchApp: { stopApp: false }
      - assertVisible: { text: "Save changes" }
