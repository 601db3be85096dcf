# The editor shows an empty amount for a payment of more than 1000.
appId: de.koelle.christian.trickytripper
---
- launchApp: { clearState: true }
- tapOn: OK
- pressKey: Remote Menu
- tapOn: Create
- inputText: Ann
- tapOn: { id: createParticipantView_button_positive }
# The rows of the tabs are tapped by their place.
- longPressOn: { point: "30%,18%" }
- tapOn: Create payment
- tapOn: { point: "25%,14%" }
- inputText: "1500"
- tapOn: { id: paymentView_buttonCreate }
- tapOn: Payments
- longPressOn: { point: "30%,18%" }
- tapOn: Edit.*
- assertVisible: { id: paymentView_createPaymentPayerTableLayout_total_sum_value, text: ".*1,?500.*" }
- assertVisible: { text: '1,?500(\.0*)?', above: "Total:" }
