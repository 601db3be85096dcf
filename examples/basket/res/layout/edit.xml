<?xml version="1.0" encoding="utf-8"?>
<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="match_parent" android:layout_height="match_parent" android:orientation="vertical"
    android:padding="24dp">

    <TextView style="@style/Label" android:text="@string/name" android:labelFor="@+id/name" />

    <EditText android:id="@id/name" android:layout_width="match_parent" android:layout_height="wrap_content"
        android:layout_marginBottom="16dp" android:inputType="textCapSentences" />

    <TextView style="@style/Label" android:text="@string/amount" android:labelFor="@+id/amount" />

    <EditText android:id="@id/amount" android:layout_width="match_parent" android:layout_height="wrap_content"
        android:layout_marginBottom="16dp" android:inputType="text" />

    <Button android:id="@+id/save" style="@android:style/Widget.Material.Button.Colored"
        android:layout_width="wrap_content" android:layout_height="wrap_content" android:layout_gravity="end"
        android:text="@string/save" android:onClick="save" />
</LinearLayout>
