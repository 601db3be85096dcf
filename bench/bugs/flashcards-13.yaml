# Creating a course crashes.
appId: com.example.terin.asu_flashcardapp
---
- launchApp: { clearState: true }
- tapOn: { id: email }
- inputText: ada@example.org
- tapOn: { id: password }
- inputText: horse99
- tapOn: { id: email_sign_in_button }
- tapOn: Create new
- tapOn: { id: newCourseName }
- inputText: Algebra
- tapOn: { id: courseAcceptButton }
- assertVisible: .*Algebra.*
