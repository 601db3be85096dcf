<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="example.probe">
    <uses-permission android:name="android.permission.CAMERA" />
    <uses-permission android:name="android.permission.POST_NOTIFICATIONS" />
    <uses-permission android:name="android.permission.READ_CONTACTS" />
    <uses-permission android:name="android.permission.USE_EXACT_ALARM" />

    <application android:name=".App" android:label="Probe" android:theme="@android:style/Theme.Material.Light">
        <activity android:name=".Pages$Main" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
        <activity android:name=".Pages$Second" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.VIEW" />
                <category android:name="android.intent.category.DEFAULT" />
                <category android:name="android.intent.category.BROWSABLE" />
                <data android:scheme="probe" />
            </intent-filter>
        </activity>
        <activity android:name=".Pages$Top" android:launchMode="singleTop" />
        <activity android:name=".Pages$Single" android:launchMode="singleTask" />
        <activity android:name=".Pages$Floating" android:theme="@android:style/Theme.Material.Light.Dialog" />
        <activity android:name=".Pages$Flexible" android:configChanges="orientation|screenSize|screenLayout" />
        <activity android:name=".Pages$Upright" android:screenOrientation="portrait" />
        <activity android:name=".Pages$Splash" />
        <activity android:name=".Pages$Options" />

        <provider android:name=".Notes" android:authorities="example.probe.notes" android:exported="false" />
        <service android:name=".Services$Plain" />
        <service android:name=".Services$Queued" />
        <service android:name=".Schedules$Job" android:permission="android.permission.BIND_JOB_SERVICE" />
        <receiver android:name=".Broadcasts$Declared" android:exported="false">
            <intent-filter android:priority="5">
                <action android:name="example.probe.PING" />
            </intent-filter>
        </receiver>
    </application>
</manifest>
