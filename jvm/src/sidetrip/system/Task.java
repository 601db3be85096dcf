package sidetrip.system;

import android.app.Activity;
import android.app.ActivityManager;
import android.content.ComponentName;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.pm.PackageManager;
import android.content.pm.ResolveInfo;
import android.os.IBinder;
import com.android.internal.content.ReferrerIntent;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import sidetrip.system.ActivityRecord.Caller;
import sidetrip.system.ActivityRecord.State;

/** The app's back stack, and what starting and finishing do to it. There is one, whatever affinities the app declares. */
public final class Task {
    /** The lowest first. */
    final List<ActivityRecord> stack = new ArrayList<>();
    /** Finished, and not yet destroyed. */
    final List<ActivityRecord> finishing = new ArrayList<>();

    boolean isInFront;
    private final SystemServer server;

    Task(SystemServer server) {
        this.server = server;
    }

    /** Null if there is none. */
    ActivityRecord top() {
        return stack.isEmpty() ? null : stack.get(stack.size() - 1);
    }

    Stream<ActivityRecord> all() {
        return Stream.concat(stack.stream(), finishing.stream());
    }

    /** Null if that activity is gone, or this is no activity's token. */
    ActivityRecord find(IBinder token) {
        return all().filter(it -> it == token).findFirst().orElse(null);
    }

    /** As `package/class`, or null if the app is not in front. */
    public String activityInFront() {
        return isInFront && top() != null ? server.app.name + "/" + top().info.name : null;
    }

    /** Whether the activity in front has looked for them. It may then wait for a map, say, that never comes. */
    public boolean missesPlayServices() {
        return top() != null && top().missesPlayServices;
    }

    public void goHome() {
        isInFront = false;
        if (top() != null && keepsNoHistory(top())) {
            finish(top(), Activity.RESULT_CANCELED, null);
        }
    }

    /** As a launcher does. Says whether the app has such an activity. */
    public boolean launch(String className) {
        isInFront = true;
        Intent intent = Intent.makeMainActivity(new ComponentName(server.app.name, className))
                .addFlags(Intent.FLAG_ACTIVITY_NEW_TASK | Intent.FLAG_ACTIVITY_RESET_TASK_IF_NEEDED);
        if (stack.isEmpty()) {
            // An app that changes its icon disables one launcher entry, and enables another.
            boolean isDeclared =
                    server.packages.getActivityInfo(intent.getComponent(), PackageManager.MATCH_DISABLED_COMPONENTS, 0)
                            != null;
            return isDeclared && (open(intent) || open(intent.setComponent(null).setPackage(server.app.name), 0));
        }
        ActivityInfo root = stack.get(0).info;
        boolean clears = root.launchMode == ActivityInfo.LAUNCH_SINGLE_TASK && root.name.equals(className)
                || (root.flags & ActivityInfo.FLAG_CLEAR_TASK_ON_LAUNCH) != 0;
        if (clears) {
            finishAbove(stack.get(0));
        }
        return true;
    }

    /** As another app does. Says whether one of the app's activities takes it. */
    public boolean open(Intent intent) {
        return open(
                intent.setPackage(intent.getComponent() == null ? server.app.name : null),
                PackageManager.MATCH_DEFAULT_ONLY);
    }

    private boolean open(Intent intent, int flags) {
        ResolveInfo resolved = server.packages.resolveIntent(intent, intent.getType(), flags, 0);
        boolean isOwn = resolved != null && resolved.activityInfo.packageName.equals(server.app.name);
        return isOwn && start(intent.setComponent(resolved.activityInfo.getComponentName()), null, null, null) >= 0;
    }

    /** Gives one of `ActivityManager`'s results of a start. */
    int start(Intent intent, String type, ActivityRecord source, Caller asking) {
        Caller caller = asking;
        if (source != null && (intent.getFlags() & Intent.FLAG_ACTIVITY_FORWARD_RESULT) != 0) {
            caller = source.caller;
            source.caller = null;
        }
        ResolveInfo resolved = server.packages.resolveIntent(intent, type, PackageManager.MATCH_DEFAULT_ONLY, 0);
        if (caller != null && (resolved == null || (intent.getFlags() & Intent.FLAG_ACTIVITY_NEW_TASK) != 0)) {
            caller.answer(Activity.RESULT_CANCELED, null);
            caller = null;
        }
        if (resolved == null) {
            return ActivityManager.START_INTENT_NOT_RESOLVED;
        } else if (!resolved.activityInfo.packageName.equals(server.app.name)) {
            server.otherApps.visit(intent, caller);
        } else {
            push(new ActivityRecord(
                    intent.setComponent(resolved.activityInfo.getComponentName()), resolved.activityInfo, caller));
        }
        return ActivityManager.START_SUCCESS;
    }

    private void push(ActivityRecord started) {
        isInFront = true;
        int mode = started.info.launchMode;
        boolean isAlone = mode >= ActivityInfo.LAUNCH_SINGLE_TASK;
        if (started.has(Intent.FLAG_ACTIVITY_CLEAR_TASK) && (started.has(Intent.FLAG_ACTIVITY_NEW_TASK) || isAlone)) {
            finishAbove(null);
        }
        ActivityRecord same = stack.stream()
                .filter(it -> it.className().equals(started.className()))
                .reduce((lower, upper) -> upper)
                .orElse(null);
        boolean isSingle = mode != ActivityInfo.LAUNCH_MULTIPLE || started.has(Intent.FLAG_ACTIVITY_SINGLE_TOP);
        if (same != null && (started.has(Intent.FLAG_ACTIVITY_CLEAR_TOP) || mode == ActivityInfo.LAUNCH_SINGLE_TASK)) {
            finishAbove(same);
            if (!isSingle) {
                finish(same, Activity.RESULT_CANCELED, null);
            }
        } else if (same != null && (started.has(Intent.FLAG_ACTIVITY_REORDER_TO_FRONT) || isAlone)) {
            stack.remove(same);
            stack.add(same);
            isSingle = true;
        }
        if (isSingle && same != null && same == top() && (started.caller == null || isAlone)) {
            deliver(same, started.intent);
            return;
        }
        if (top() != null && keepsNoHistory(top())) {
            finish(top(), Activity.RESULT_CANCELED, null);
        }
        started.isOpaque = server.app.isOpaque(started.info);
        stack.add(started);
    }

    private static boolean keepsNoHistory(ActivityRecord activity) {
        return (activity.info.flags & ActivityInfo.FLAG_NO_HISTORY) != 0
                || activity.has(Intent.FLAG_ACTIVITY_NO_HISTORY);
    }

    void deliver(ActivityRecord activity, Intent intent) {
        activity.newIntents.add(new ReferrerIntent(intent, server.app.name));
    }

    /** With null, all. */
    void finishAbove(ActivityRecord kept) {
        while (top() != null && top() != kept) {
            finish(top(), Activity.RESULT_CANCELED, null);
        }
    }

    void finish(ActivityRecord activity, int code, Intent data) {
        if (stack.remove(activity)) {
            if (activity.caller != null) {
                activity.caller.answer(code, data);
            }
            if (activity.state != State.NONE) {
                finishing.add(activity);
            }
        }
    }

    /** Only an activity that had saved its state, or had not begun, outlives its process. */
    void forgetProcess() {
        stack.removeIf(it -> it.state == State.RESUMED || it.state == State.PAUSED);
        stack.forEach(it -> it.state = State.NONE);
        finishing.clear();
    }

    void clear() {
        stack.clear();
        isInFront = false;
    }
}
