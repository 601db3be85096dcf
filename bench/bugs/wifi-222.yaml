# The search for a vendor finds no MAC address that is written in lower case.
appId: com.vrem.wifianalyzer
---
- launchApp: { clearState: true }
- tapOn: Open navigation drawer
- scrollUntilVisible: { element: Vendors }
- tapOn: Vendors
- tapOn: { id: search_src_text }
- inputText: 00:16:3E
- assertVisible: { id: vendor_name, text: Xensource.* }
- eraseText
- inputText: 00:16:3e
- assertVisible: { id: vendor_name, text: Xensource.* }
