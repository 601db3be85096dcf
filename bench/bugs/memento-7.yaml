# The birthday dialog opens again with its year picker, although the year is not included.
appId: com.alexstyl.specialdates
---
- launchApp: { clearState: true }
- tapOn: { id: fab_add }
- tapOn: Birthday
# The pickers are in no layout, on a phone neither. A tap where the year before would be shows whether one is there.
- tapOn: { id: include_year_checkbox }
- tapOn: { point: "78%,40%" }
- tapOn: { id: include_year_checkbox }
- tapOn: Set
- assertVisible: { id: birthdaypicker_label, text: .*2025 }
- tapOn: { id: birthdaypicker_label }
- tapOn: { id: include_year_checkbox }
- tapOn: Set
- tapOn: { id: birthdaypicker_label }
- assertVisible: { id: include_year_checkbox, checked: false }
- tapOn: { point: "78%,40%" }
- tapOn: { id: include_year_checkbox }
- tapOn: Set
- assertVisible: { id: birthdaypicker_label, text: .*2025 }
