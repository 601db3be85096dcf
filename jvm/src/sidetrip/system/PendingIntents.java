package sidetrip.system;

import android.app.ActivityManager;
import android.app.IActivityManager;
import android.app.IApplicationThread;
import android.app.PendingIntent;
import android.content.IIntentReceiver;
import android.content.IIntentSender;
import android.content.Intent;
import android.os.Bundle;
import android.os.IBinder;
import android.os.RemoteException;
import java.util.HashMap;
import java.util.Map;
import sidetrip.patches.Processes;

/** Intents that the app has left with the system, for later. */
final class PendingIntents extends IActivityManager.Default {
    private static final int COMMANDS =
            PendingIntent.FLAG_NO_CREATE | PendingIntent.FLAG_CANCEL_CURRENT | PendingIntent.FLAG_UPDATE_CURRENT;

    private record Key(int kind, int request, Intent.FilterComparison intent, int flags) {}

    private static final class Pending extends IIntentSender.Stub {
        Key key;
        Intent[] intents;
        String[] types;
        ActivityRecord.Caller caller;

        @Override
        public void send(
                int code,
                Intent intent,
                String type,
                IBinder allowance,
                IIntentReceiver last,
                String permission,
                Bundle options) {
            throw new UnsupportedOperationException("the activity manager sends it");
        }
    }

    private final SystemServer server;
    private final Map<Key, Pending> all = new HashMap<>();

    PendingIntents(SystemServer server) {
        this.server = server;
    }

    @Override
    public IIntentSender getIntentSenderWithFeature(
            int kind,
            String name,
            String feature,
            IBinder activity,
            String who,
            int request,
            Intent[] intents,
            String[] types,
            int flags,
            Bundle options,
            int user) {
        Key key = new Key(kind, request, new Intent.FilterComparison(intents[intents.length - 1]), flags & ~COMMANDS);
        if ((flags & PendingIntent.FLAG_CANCEL_CURRENT) != 0) {
            all.remove(key);
        }
        Pending pending = (flags & PendingIntent.FLAG_NO_CREATE) != 0
                ? all.get(key)
                : all.computeIfAbsent(key, it -> new Pending());
        if (pending != null && (pending.key == null || (flags & PendingIntent.FLAG_UPDATE_CURRENT) != 0)) {
            pending.key = key;
            pending.intents = intents;
            pending.types = types == null ? new String[intents.length] : types;
            pending.caller = server.task.find(activity) == null
                    ? null
                    : new ActivityRecord.Caller(server.task.find(activity), who, request);
        }
        return pending;
    }

    @Override
    public void cancelIntentSender(IIntentSender sender) {
        all.values().remove(sender);
    }

    @Override
    public ActivityManager.PendingIntentInfo getInfoForIntentSender(IIntentSender sender) {
        Key key = ((Pending) sender).key;
        return new ActivityManager.PendingIntentInfo(
                server.app.name, Processes.UID, (key.flags & PendingIntent.FLAG_IMMUTABLE) != 0, key.kind);
    }

    @Override
    public int sendIntentSender(
            IApplicationThread client,
            IIntentSender sender,
            IBinder allowance,
            int code,
            Intent fillIn,
            String type,
            IIntentReceiver last,
            String permission,
            Bundle options)
            throws RemoteException {
        if (sender instanceof Pending pending && pending.caller != null) {
            pending.caller.answer(code, filled(pending, 0, fillIn));
            return ActivityManager.START_SUCCESS;
        }
        return send(sender, fillIn, null, last);
    }

    /** Gives one of `ActivityManager`'s results of a start. */
    int send(IIntentSender sender, Intent fillIn, ActivityRecord.Caller caller, IIntentReceiver last)
            throws RemoteException {
        if (!(sender instanceof Pending pending) || all.get(pending.key) != pending) {
            return ActivityManager.START_CANCELED;
        }
        for (int i = 0; i < pending.intents.length; i++) {
            Intent intent = filled(pending, i, fillIn);
            switch (pending.key.kind) {
                case ActivityManager.INTENT_SENDER_ACTIVITY ->
                    server.task.start(intent, pending.types[i], null, caller);
                case ActivityManager.INTENT_SENDER_BROADCAST -> server.broadcasts.send(intent, pending.types[i], last);
                default -> server.services.startService(null, intent, pending.types[i], false, null, null, 0);
            }
        }
        if ((pending.key.flags & PendingIntent.FLAG_ONE_SHOT) != 0) {
            cancelIntentSender(pending);
        }
        return ActivityManager.START_SUCCESS;
    }

    private static Intent filled(Pending pending, int place, Intent fillIn) {
        Intent intent = Binders.copy(pending.intents[place]);
        if (fillIn != null && (pending.key.flags & PendingIntent.FLAG_IMMUTABLE) == 0) {
            intent.fillIn(fillIn, pending.key.flags);
        }
        return intent;
    }

    void clear() {
        all.clear();
    }
}
