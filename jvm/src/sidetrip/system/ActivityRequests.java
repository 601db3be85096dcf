package sidetrip.system;

import android.app.Activity;
import android.app.IActivityClientController;
import android.app.IRequestFinishCallback;
import android.content.ComponentName;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.os.Bundle;
import android.os.IBinder;
import android.os.PersistableBundle;
import android.os.RemoteException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** What one activity tells the system, or asks of it. */
final class ActivityRequests extends IActivityClientController.Default {
    private final Task task;

    ActivityRequests(SystemServer server) {
        task = server.task;
    }

    private Optional<ActivityRecord> find(IBinder token) {
        return Optional.ofNullable(task.find(token));
    }

    private boolean isRoot(IBinder token) {
        return task.stack.indexOf(task.find(token)) == 0;
    }

    @Override
    public void activityStopped(IBinder token, Bundle state, PersistableBundle persistent, CharSequence description) {
        find(token).filter(it -> state != null).ifPresent(it -> it.savedState = state);
    }

    @Override
    public boolean finishActivity(IBinder token, int code, Intent data, int scope) {
        find(token).ifPresent(it -> task.finish(it, code, data));
        if (scope == Activity.FINISH_TASK_WITH_ACTIVITY) {
            task.finishAbove(null);
        }
        return true;
    }

    @Override
    public boolean finishActivityAffinity(IBinder token) {
        List<ActivityRecord> below = List.copyOf(task.stack.subList(0, task.stack.indexOf(task.find(token)) + 1));
        below.forEach(it -> task.finish(it, Activity.RESULT_CANCELED, null));
        return true;
    }

    @Override
    public void finishSubActivity(IBinder token, String who, int request) {
        ActivityRecord.Caller caller = new ActivityRecord.Caller(task.find(token), who, request);
        task.stack.stream()
                .filter(it -> caller.equals(it.caller))
                .toList()
                .forEach(it -> task.finish(it, Activity.RESULT_CANCELED, null));
    }

    @Override
    public boolean moveActivityTaskToBack(IBinder token, boolean mayBeAnyActivity) {
        if (mayBeAnyActivity || isRoot(token)) {
            task.goHome();
        }
        return mayBeAnyActivity || isRoot(token);
    }

    /** Since Android 12, Back leaves a launcher's activity alive. */
    @Override
    public void onBackPressed(IBinder token, IRequestFinishCallback callback) throws RemoteException {
        if (isRoot(token) && task.stack.size() == 1 && task.top().intent.hasCategory(Intent.CATEGORY_LAUNCHER)) {
            task.goHome();
        } else {
            callback.requestFinish();
        }
    }

    @Override
    public boolean navigateUpTo(IBinder token, Intent up, String type, int code, Intent data) {
        int place = task.stack.indexOf(task.find(token));
        if (place < 0) {
            return false;
        }
        ActivityRecord parent = task.stack.subList(0, place).stream()
                .filter(it -> Objects.equals(it.info.getComponentName(), up.getComponent()))
                .reduce((lower, upper) -> upper)
                .orElse(null);
        task.finish(task.stack.get(place), code, data);
        if (parent == null) {
            return false;
        }
        task.finishAbove(parent);
        if (parent.info.launchMode != ActivityInfo.LAUNCH_MULTIPLE
                || (up.getFlags() & Intent.FLAG_ACTIVITY_CLEAR_TOP) != 0) {
            task.deliver(parent, up);
        } else {
            task.start(up, type, null, null);
            task.finish(parent, Activity.RESULT_CANCELED, null);
        }
        return true;
    }

    @Override
    public int getTaskForActivity(IBinder token, boolean onlyIfRoot) {
        return task.find(token) == null || onlyIfRoot && task.stack.indexOf(task.find(token)) > 0 ? -1 : 1;
    }

    @Override
    public boolean isTopOfTask(IBinder token) {
        return task.top() == token;
    }

    @Override
    public boolean willActivityBeVisible(IBinder token) {
        int place = task.stack.indexOf(task.find(token));
        return place >= 0 && task.stack.stream().skip(place + 1).noneMatch(it -> it.isOpaque);
    }

    @Override
    public ComponentName getCallingActivity(IBinder token) {
        return find(token)
                .map(it -> it.caller)
                .map(it -> it.activity().intent.getComponent())
                .orElse(null);
    }

    @Override
    public String getCallingPackage(IBinder token) {
        return Optional.ofNullable(getCallingActivity(token))
                .map(ComponentName::getPackageName)
                .orElse(null);
    }

    @Override
    public void setRequestedOrientation(IBinder token, int orientation) {
        find(token).ifPresent(it -> it.orientation = orientation);
    }

    @Override
    public int getRequestedOrientation(IBinder token) {
        return find(token).map(it -> it.orientation).orElse(ActivityInfo.SCREEN_ORIENTATION_UNSPECIFIED);
    }
}
