appId: "de.koelle.christian.trickytripper"
name: "Pressing Home and returning loses the text “12” that was typed into the currencyCalculatorView_editText_inputExchangeRate"
tags: [sidetrip]
---
- launchApp: { clearState: true }
- tapOn: { id: "button1" }
- tapOn: { id: "option_add_participant" }
- tapOn: { id: "editParticipantView_autocomplete_name" }
- eraseText: 50
- inputText: "Mirzo"
- hideKeyboard
- tapOn: { id: "option_accept" }
- tapOn: { text: "Navigate up" }
- tapOn: { id: "participantTabRowView_output_participantName", text: "Mirzo" }
- tapOn: { id: "payment_edit_payer_row_view_button_currency" }
- tapOn: { id: "currencyCalculatorView_editText_inputExchangeRate" }
- eraseText: 50
- inputText: "12"
- hideKeyboard
# What holds here must still hold at the end.
- runFlow:
    when: { visible: { text: "12" } }
    commands:
      - pressKey: Home
      - launchApp: { stopApp: false }
      - assertVisible: { text: "12" }
