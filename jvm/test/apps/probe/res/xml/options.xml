<PreferenceScreen xmlns:android="http://schemas.android.com/apk/res/android">
    <CheckBoxPreference android:key="sound" android:title="Sound" />
    <EditTextPreference android:key="name" android:title="Name" />
</PreferenceScreen>
