<?xml version="1.0" encoding="utf-8"?>
<RelativeLayout xmlns:android="http://schemas.android.com/apk/res/android"
    android:layout_width="match_parent" android:layout_height="match_parent">

    <TextView android:id="@+id/summary" style="@style/Label" android:padding="16dp"
        android:background="@color/pale_green" />

    <ListView android:id="@+id/items" android:layout_width="match_parent" android:layout_height="match_parent"
        android:layout_below="@id/summary" android:paddingBottom="88dp" android:clipToPadding="false" />

    <TextView android:id="@+id/empty" android:layout_width="wrap_content" android:layout_height="wrap_content"
        android:layout_centerInParent="true" android:text="@string/empty" android:textSize="18sp" />

    <ImageButton android:id="@+id/add" android:layout_width="56dp" android:layout_height="56dp"
        android:layout_alignParentBottom="true" android:layout_alignParentEnd="true" android:layout_margin="16dp"
        android:background="@drawable/round_button" android:elevation="6dp" android:src="@drawable/add"
        android:contentDescription="@string/add" android:onClick="add" />
</RelativeLayout>
