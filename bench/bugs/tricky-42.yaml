# Creating a payment for a long-pressed traveler crashes after a swipe to the Report tab.
appId: de.koelle.christian.trickytripper
---
- launchApp: { clearState: true }
- tapOn: OK
- tapOn: { id: option_add_participant }
- tapOn: { id: editParticipantView_autocomplete_name }
- inputText: Ann
- tapOn: { id: option_accept }
- back
- longPressOn: Ann
- swipe: { start: "90%,60%", end: "10%,60%" }
- swipe: { start: "90%,60%", end: "10%,60%" }
- tapOn: More options
- tapOn: Create payment
- assertVisible: Paid by
