package sidetrip.system;

import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.content.pm.PackageManager;
import android.content.pm.PackageParser;
import android.content.pm.Signature;
import android.content.pm.pkg.FrameworkPackageUserState;
import android.content.res.ApkAssets;
import android.content.res.AssetManager;
import android.content.res.Resources;
import android.content.res.TypedArray;
import android.os.storage.StorageManager;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import sidetrip.kernel.AppLoader;
import sidetrip.kernel.Folders;
import sidetrip.patches.Processes;

/** The app as the package manager holds it. It is the same from one reset to the next. */
public final class InstalledApp {
    static final FrameworkPackageUserState USER = FrameworkPackageUserState.DEFAULT;

    private static final Pattern CHANGE = Pattern.compile("<compat-change [^>]*>");
    /** Up to three parts of a package's name. A build's flavour may have added more. */
    private static final Pattern HOME = Pattern.compile("((?:[^.]+\\.){1,3}).*");

    public final String name;
    public final ClassLoader loader;

    final PackageParser.Package parsed;
    /** The changes of Android's behaviour that an app with this target is spared. */
    final long[] disabledChanges;

    private final Resources resources;

    public InstalledApp(List<Path> apks) throws IOException, PackageParser.PackageParserException {
        parsed = parse(apks);
        name = parsed.packageName;
        loader = new AppLoader(Folders.APP.resolve("code.jar"), apks);
        disabledChanges = CHANGE.matcher(Files.readString(Folders.RUNTIME.resolve("compat-changes.xml")))
                .results()
                .map(MatchResult::group)
                .filter(this::isDisabled)
                .mapToLong(change -> Long.parseLong(attribute(change, "id", "0")))
                .sorted()
                .toArray();
        place(parsed.applicationInfo);
        AssetManager.Builder assets = new AssetManager.Builder();
        for (Path apk : apks) {
            assets.addApkAssets(ApkAssets.loadFromPath(apk.toString()));
        }
        resources = new Resources(
                assets.build(),
                Resources.getSystem().getDisplayMetrics(),
                Resources.getSystem().getConfiguration());
        // No signature is checked, but apps read theirs.
        parsed.mSigningDetails = new PackageParser.SigningDetails(
                new Signature[] {new Signature(name.getBytes(StandardCharsets.UTF_8))}, 1, null, null);
    }

    /** Android reads a base and its splits only as a folder that holds nothing else. */
    private static PackageParser.Package parse(List<Path> apks) throws PackageParser.PackageParserException {
        return new PackageParser()
                .parsePackage((apks.size() == 1 ? apks.get(0) : apks.get(0).getParent()).toFile(), 0);
    }

    private void place(ApplicationInfo info) {
        info.uid = Processes.UID;
        info.setCodePath(parsed.codePath);
        info.setBaseCodePath(parsed.baseCodePath);
        info.setBaseResourcePath(parsed.baseCodePath);
        info.setSplitCodePaths(parsed.splitCodePaths);
        info.setSplitResourcePaths(parsed.splitCodePaths);
        info.splitNames = parsed.splitNames;
        info.nativeLibraryDir = Folders.APP.resolve("lib").toString();
        info.processName = name;
        info.storageUuid = StorageManager.UUID_DEFAULT;
        // A phone would scale the windows of an app from before densities. Here it gets the real one.
        info.flags |= ApplicationInfo.FLAG_SUPPORTS_SCREEN_DENSITIES
                | ApplicationInfo.FLAG_RESIZEABLE_FOR_SCREENS
                | ApplicationInfo.FLAG_INSTALLED;
        info.initForUser(0);
    }

    private boolean isDisabled(String change) {
        int after = Integer.parseInt(attribute(change, "enableAfterTargetSdk", "-1"));
        int since = Integer.parseInt(attribute(change, "enableSinceTargetSdk", "0"));
        return attribute(change, "disabled", "").equals("true") || target() <= after || target() < since;
    }

    private static String attribute(String element, String name, String otherwise) {
        return Pattern.compile(" " + name + "=\"([^\"]*)\"")
                .matcher(element)
                .results()
                .map(it -> it.group(1))
                .findFirst()
                .orElse(otherwise);
    }

    int target() {
        return parsed.applicationInfo.targetSdkVersion;
    }

    ApplicationInfo info(long flags) {
        return new ApplicationInfo(
                PackageParser.generateApplicationInfo(parsed, (int) flags & PackageManager.GET_META_DATA, USER, 0));
    }

    /** Whether an activity's theme hides what lies below it. */
    boolean isOpaque(ActivityInfo activity) {
        Resources.Theme theme = resources.newTheme();
        theme.applyStyle(activity.getThemeResource(), true);
        TypedArray window = theme.obtainStyledAttributes(com.android.internal.R.styleable.Window);
        boolean isOpaque = !ActivityInfo.isTranslucentOrFloating(window);
        window.recycle();
        return isOpaque;
    }

    /** Whether a class is named as the app is, or as the activity that it starts with. The rest count as libraries. */
    public Predicate<String> ownClasses(String launcher) {
        List<String> homes = Stream.of(name + ".", launcher)
                .map(it -> HOME.matcher(it).replaceFirst("$1"))
                .toList();
        return type -> homes.stream().anyMatch(type::startsWith);
    }

    public void makeFolders() throws IOException {
        for (String folder : List.of(parsed.applicationInfo.dataDir, parsed.applicationInfo.deviceProtectedDataDir)) {
            Files.createDirectories(Path.of(folder, "cache"));
        }
    }
}
