<?xml version="1.0" encoding="utf-8"?>
<resources>
    <string name="app">Basket</string>
    <string name="summary">%1$d of %2$d bought</string>
    <string name="empty">Nothing to buy</string>
    <string name="add">Add an item</string>
    <string name="new_item">New item</string>
    <string name="edit_item">Edit item</string>
    <string name="name">Name</string>
    <string name="amount">Amount</string>
    <string name="name_needed">Give it a name</string>
    <string name="save">Save</string>
    <string name="remove">Remove</string>
    <string name="remove_title">Remove this item?</string>
    <string name="remove_message">%s will be taken off the list.</string>
</resources>
