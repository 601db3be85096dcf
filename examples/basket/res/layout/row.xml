<?xml version="1.0" encoding="utf-8"?>
<LinearLayout xmlns:android="http://schemas.android.com/apk/res/android" android:id="@+id/row"
    android:layout_width="match_parent" android:layout_height="wrap_content" android:minHeight="72dp"
    android:gravity="center_vertical" android:paddingStart="12dp" android:paddingEnd="4dp"
    android:background="?android:attr/selectableItemBackground" android:onClick="edit">

    <CheckBox android:id="@+id/checkbox" android:layout_width="48dp" android:layout_height="48dp"
        android:onClick="tick" />

    <LinearLayout android:layout_width="0dp" android:layout_height="wrap_content" android:layout_weight="1"
        android:orientation="vertical">

        <TextView android:id="@+id/name" android:layout_width="match_parent" android:layout_height="wrap_content"
            android:textAppearance="@android:style/TextAppearance.Material.Subhead" android:textSize="18sp" />

        <TextView android:id="@+id/amount" android:layout_width="match_parent" android:layout_height="wrap_content" />
    </LinearLayout>

    <ImageButton android:id="@+id/remove" android:layout_width="48dp" android:layout_height="48dp"
        android:background="?android:attr/selectableItemBackgroundBorderless" android:src="@drawable/remove"
        android:contentDescription="@string/remove" android:onClick="askToRemove" />
</LinearLayout>
