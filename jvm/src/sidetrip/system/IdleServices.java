package sidetrip.system;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The allow-list of services whose unmodelled calls may get an empty answer, each group with its reason. */
final class IdleServices {
    enum Kind {
        /** Null is what a phone answers too. */
        OFF,
        /** Null is a guess. A crash that may come of one is the device's. */
        IDLE,
        /** Any call is a limit. */
        MISSING
    }

    private static final Map<String, Kind> KINDS = new HashMap<>();

    /** The calls of those services whose effect an app would miss. */
    private static final Pattern READ_BACK = Pattern.compile(
            "IAccountManager\\.(?!getAccounts|getAuthenticatorTypes|(un)?registerAccountListener).*|IWindowSession\\.performDrag"
                    + "|IActivityClientController\\.enterPictureInPictureMode|IUiModeManager\\.set(Application)?NightMode");

    static {
        // Only the framework calls these, to tell the system what is on screen. No keyboard, reader or autofill is on.
        allow(
                Kind.OFF,
                """
                IWindowManager IWindowSession IDisplayManager IColorDisplayManager IInputManager IInputMethodManager IImeTracker
                IAccessibilityManager ITextServicesManager ITextClassifierService
                IVoiceInteractionManagerService IGraphicsStats IPlatformCompat IDeviceStateManager
                IVirtualDeviceManager IGameManagerService IActivityClientController IContentService IHintManager""");
        // The radios are off, and no account is signed in.
        allow(
                Kind.OFF,
                """
                IBluetoothManager INfcAdapter ILocationManager ITelephonyRegistry ISub IAccountManager IConnectivityManager
                INetworkManagementService INetworkPolicyManager INetworkStatsService IUsbManager IMediaRouterService""");
        // These take something to show or play outside the app's windows, and the app does not read it back.
        allow(
                Kind.IDLE,
                """
                INotificationManager IAudioService IVibratorManagerService IAppWidgetService IShortcutService IBackupManager
                IStatusBarService ISessionManager ISession IDropBoxManagerService IUriGrantsManager IWallpaperManager""");
        // These report on a phone with one user, no policy, no lock and nothing going on.
        allow(
                Kind.IDLE,
                """
                IActivityManager IActivityTaskManager IPackageManager IPackageInstaller IPermissionManager IPermissionChecker
                IUserManager IAppOpsService IPowerManager IThermalService IBatteryStats IBatteryPropertiesRegistrar
                IDeviceIdleController IUiModeManager ILocaleManager IStorageManager IDevicePolicyManager ITrustManager
                IRestrictionsManager IAlarmManager IJobScheduler IClipboard ISearchManager IUsageStatsManager IRoleManager
                IWifiManager ITelephony IPhoneSubInfo ITelecomService IFingerprintService IAuthService ILauncherApps
                ILegacyPermissionManager IGrammaticalInflectionManager IDreamManager""");
    }

    private IdleServices() {}

    private static void allow(Kind kind, String names) {
        for (String name : names.split("\\s+")) {
            KINDS.put(name, kind);
        }
    }

    /** Of a call that is named as `IService.method`. */
    static Kind kindOf(String call) {
        return READ_BACK.matcher(call).matches()
                ? Kind.MISSING
                : KINDS.getOrDefault(call.substring(0, call.indexOf('.')), Kind.MISSING);
    }
}
