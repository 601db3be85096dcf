package sidetrip.system;

import android.app.ActivityManager;
import android.app.IActivityManager;
import android.app.IApplicationThread;
import android.content.pm.IPackageDataObserver;
import android.content.pm.PackageManager;
import android.content.pm.ProviderInfoList;
import android.content.pm.UserInfo;
import android.content.res.CompatibilityInfo;
import android.content.res.Configuration;
import android.net.Uri;
import android.os.Bundle;
import android.os.Debug;
import android.os.IBinder;
import android.os.RemoteException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import sidetrip.jdk.Clock;
import sidetrip.kernel.Limits;
import sidetrip.patches.Processes;

/** The part of the activity manager that concerns the process as a whole. */
final class ProcessCalls extends IActivityManager.Default {
    private static final long MEMORY = 4L << 30;

    private final SystemServer server;

    ProcessCalls(SystemServer server) {
        this.server = server;
    }

    @Override
    public void attachApplication(IApplicationThread client, long start) throws RemoteException {
        InstalledApp app = server.app;
        client.bindApplication(
                app.name,
                app.info(0),
                null,
                null,
                ProviderInfoList.fromList(server.providers.own()),
                null,
                null,
                null,
                null,
                null,
                0,
                false,
                false,
                false,
                false,
                server.display.configuration(),
                CompatibilityInfo.DEFAULT_COMPATIBILITY_INFO,
                null,
                new Bundle(),
                "unknown",
                null,
                null,
                app.disabledChanges,
                null,
                Clock.millis(),
                Clock.millis());
        server.process().attach(client);
    }

    @Override
    public Configuration getConfiguration() {
        return server.display.configuration();
    }

    @Override
    public int checkPermission(String permission, int pid, int uid) {
        return server.packages.checkUidPermission(permission, uid);
    }

    @Override
    public int checkUriPermission(Uri uri, int pid, int uid, int mode, int user, IBinder caller) {
        return PackageManager.PERMISSION_GRANTED;
    }

    @Override
    public List<ActivityManager.RunningAppProcessInfo> getRunningAppProcesses() {
        var process = new ActivityManager.RunningAppProcessInfo(
                server.app.name, SystemServer.pid(), new String[] {server.app.name});
        getMyMemoryState(process);
        return new ArrayList<>(List.of(process));
    }

    @Override
    public void getMyMemoryState(ActivityManager.RunningAppProcessInfo process) {
        process.pid = SystemServer.pid();
        process.uid = Processes.UID;
        process.importance = server.task.isInFront
                ? ActivityManager.RunningAppProcessInfo.IMPORTANCE_FOREGROUND
                : ActivityManager.RunningAppProcessInfo.IMPORTANCE_CACHED;
    }

    @Override
    public void getMemoryInfo(ActivityManager.MemoryInfo memory) {
        memory.totalMem = MEMORY;
        memory.availMem = MEMORY / 2;
    }

    @Override
    public Debug.MemoryInfo[] getProcessMemoryInfo(int[] pids) {
        return Arrays.stream(pids).mapToObj(pid -> new Debug.MemoryInfo()).toArray(Debug.MemoryInfo[]::new);
    }

    @Override
    public UserInfo getCurrentUser() {
        return new UserInfo(0, "Owner", UserInfo.FLAG_PRIMARY | UserInfo.FLAG_ADMIN | UserInfo.FLAG_FULL);
    }

    @Override
    public boolean clearApplicationUserData(String name, boolean keepsState, IPackageDataObserver observer, int user) {
        Limits.note(Limits.Kind.SERVICE, "an app that clears its own data");
        return false;
    }
}
