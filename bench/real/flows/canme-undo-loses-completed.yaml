appId: "com.canme.todo"
name: "The undo (tap “Undo”) leaves the View at “Todo: Mirzo. Tap to mark as complete. Long press…” instead of “Completed todo: Mirzo. Tap to mark as incomplete…”"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { text: "Add your first todo button\\. Tap to create your first todo item\\." }
- tapOn: { text: "Enter todo description\\. Current text: empty" }
- eraseText: 50
- inputText: "Mirzo"
- hideKeyboard
- tapOn: { text: "Add todo button, enabled" }
- tapOn: { text: "Mark as complete" }
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { text: "Completed todo: Mirzo\\. Tap to mark as incomplete\\. Long press to delete\\." } }
    commands:
      - longPressOn: { text: "Mirzo" }
      - tapOn: { text: "Delete button\\. Warning: This will permanently delete the todo item\\." }
      - tapOn: { text: "Undo" }
      - assertVisible: { text: "Completed todo: Mirzo\\. Tap to mark as incomplete\\. Long press to delete\\." }
