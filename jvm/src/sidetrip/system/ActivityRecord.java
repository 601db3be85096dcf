package sidetrip.system;

import android.app.ResultInfo;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.res.Configuration;
import android.os.Binder;
import android.os.Bundle;
import com.android.internal.content.ReferrerIntent;
import java.util.ArrayList;
import java.util.List;

/** The system's side of one activity. It is its own token. */
final class ActivityRecord extends Binder {
    /** What its process was last told. */
    enum State {
        NONE,
        RESUMED,
        PAUSED,
        STOPPED
    }

    /** Who waits for an activity's result. */
    record Caller(ActivityRecord activity, String who, int request) {
        void answer(int code, Intent data) {
            activity.results.add(new ResultInfo(who, request, code, data));
        }
    }

    final Intent intent;
    final ActivityInfo info;
    final List<ResultInfo> results = new ArrayList<>();
    final List<ReferrerIntent> newIntents = new ArrayList<>();
    State state = State.NONE;
    Caller caller;
    Bundle savedState;
    Configuration configuration;
    int orientation;
    boolean isOpaque;
    boolean missesPlayServices;

    ActivityRecord(Intent intent, ActivityInfo info, Caller caller) {
        this.intent = intent;
        this.info = info;
        this.caller = caller;
        orientation = info.screenOrientation;
    }

    /** An alias is the activity that it names. */
    String className() {
        return info.targetActivity == null ? info.name : info.targetActivity;
    }

    boolean has(int intentFlag) {
        return (intent.getFlags() & intentFlag) != 0;
    }
}
