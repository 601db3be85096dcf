package sidetrip.system;

import android.app.ActivityManager;
import android.app.IActivityClientController;
import android.app.IActivityTaskManager;
import android.app.IApplicationThread;
import android.app.ProfilerInfo;
import android.content.IIntentSender;
import android.content.Intent;
import android.content.pm.ConfigurationInfo;
import android.os.Bundle;
import android.os.IBinder;
import android.os.RemoteException;
import java.util.ArrayList;
import java.util.List;
import sidetrip.system.ActivityRecord.Caller;

/** The activity task manager: how the app starts activities. */
final class ActivityStarts extends IActivityTaskManager.Default {
    private static final int OPENGL_3_2 = 0x30002;

    private final SystemServer server;

    ActivityStarts(SystemServer server) {
        this.server = server;
    }

    @Override
    public int startActivity(
            IApplicationThread client,
            String name,
            String feature,
            Intent intent,
            String type,
            IBinder token,
            String who,
            int request,
            int flags,
            ProfilerInfo profiler,
            Bundle options) {
        ActivityRecord source = server.task.find(token);
        return server.task.start(
                intent, type, source, source == null || request < 0 ? null : new Caller(source, who, request));
    }

    @Override
    public int startActivityAsUser(
            IApplicationThread client,
            String name,
            String feature,
            Intent intent,
            String type,
            IBinder token,
            String who,
            int request,
            int flags,
            ProfilerInfo profiler,
            Bundle options,
            int user) {
        return startActivity(client, name, feature, intent, type, token, who, request, flags, profiler, options);
    }

    @Override
    public int startActivities(
            IApplicationThread client,
            String name,
            String feature,
            Intent[] intents,
            String[] types,
            IBinder token,
            Bundle options,
            int user) {
        int result = ActivityManager.START_SUCCESS;
        for (int i = 0; i < intents.length && result >= 0; i++) {
            result = server.task.start(intents[i], types[i], null, null);
        }
        return result;
    }

    @Override
    public int startActivityIntentSender(
            IApplicationThread client,
            IIntentSender sender,
            IBinder allowance,
            Intent fillIn,
            String type,
            IBinder token,
            String who,
            int request,
            int flagMask,
            int flagValues,
            Bundle options)
            throws RemoteException {
        ActivityRecord source = server.task.find(token);
        return server.pendingIntents.send(
                sender, fillIn, source == null || request < 0 ? null : new Caller(source, who, request), null);
    }

    @Override
    public IActivityClientController getActivityClientController() {
        return Binders.of(IActivityClientController.class);
    }

    @Override
    public List<ActivityManager.RunningTaskInfo> getTasks(
            int most, boolean onlyRecent, boolean keepsExtras, int display) {
        List<ActivityManager.RunningTaskInfo> tasks = new ArrayList<>();
        if (server.task.top() != null) {
            ActivityManager.RunningTaskInfo task = new ActivityManager.RunningTaskInfo();
            task.baseIntent = server.task.stack.get(0).intent;
            task.baseActivity = task.baseIntent.getComponent();
            task.topActivity = server.task.top().intent.getComponent();
            task.numActivities = server.task.stack.size();
            tasks.add(task);
        }
        return tasks;
    }

    @Override
    public ConfigurationInfo getDeviceConfigurationInfo() {
        ConfigurationInfo info = new ConfigurationInfo();
        info.reqGlEsVersion = OPENGL_3_2;
        return info;
    }
}
