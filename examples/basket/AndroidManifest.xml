<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android"
    package="org.example.basket" android:versionCode="1" android:versionName="1.0">
    <application android:label="@string/app" android:icon="@drawable/icon" android:theme="@style/Basket"
        android:allowBackup="false">
        <activity android:name=".ListActivity" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
        <activity android:name=".EditActivity" android:exported="false" />
    </application>
</manifest>
