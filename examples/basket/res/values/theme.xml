<?xml version="1.0" encoding="utf-8"?>
<resources>
    <color name="green">#1F6F54</color>
    <color name="dark_green">#15503C</color>
    <color name="pale_green">#E3F1EA</color>

    <style name="Basket" parent="android:Theme.Material.Light.DarkActionBar">
        <item name="android:colorPrimary">@color/green</item>
        <item name="android:colorPrimaryDark">@color/dark_green</item>
        <item name="android:colorAccent">@color/green</item>
    </style>

    <style name="Label" parent="android:TextAppearance.Material.Body2">
        <item name="android:layout_width">match_parent</item>
        <item name="android:layout_height">wrap_content</item>
        <item name="android:textColor">@color/green</item>
    </style>
</resources>
