package sidetrip.system;

import android.app.ActivityManager;
import android.app.IActivityManager;
import android.app.IApplicationThread;
import android.content.IIntentReceiver;
import android.content.Intent;
import android.content.IntentFilter;
import android.content.pm.ResolveInfo;
import android.content.res.CompatibilityInfo;
import android.os.BatteryManager;
import android.os.Build;
import android.os.Bundle;
import android.os.IBinder;
import android.os.RemoteException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import sidetrip.jdk.Clock;
import sidetrip.patches.Processes;

/** Broadcasts within the app, and those of the phone's that come by themselves: the battery's, and the minute's tick. */
final class Broadcasts extends IActivityManager.Default {
    private static final int MINUTE = 60_000;

    private record Registered(IIntentReceiver receiver, IntentFilter filter) {}

    private record Result(int code, String data, Bundle extras) {}

    private interface Delivery {
        void to(Result result, boolean isOrdered) throws RemoteException;
    }

    private record Receiver(int priority, Delivery delivery) {}

    /** An ordered broadcast, and the receivers that have not had it yet. */
    private record Ordered(Intent intent, Result first, Deque<Receiver> receivers, IIntentReceiver last) {}

    private final SystemServer server;
    private final List<Registered> registered = new ArrayList<>();
    private final List<Intent> sticky = new ArrayList<>(List.of(new Intent(Intent.ACTION_BATTERY_CHANGED)
            .putExtra(BatteryManager.EXTRA_PRESENT, true)
            .putExtra(BatteryManager.EXTRA_STATUS, BatteryManager.BATTERY_STATUS_DISCHARGING)
            .putExtra(BatteryManager.EXTRA_PLUGGED, 0)
            .putExtra(BatteryManager.EXTRA_LEVEL, 100)
            .putExtra(BatteryManager.EXTRA_SCALE, 100)));
    private final Deque<Ordered> queue = new ArrayDeque<>();

    Broadcasts(SystemServer server) {
        this.server = server;
        tickAtNextMinute();
    }

    private void tickAtNextMinute() {
        SystemServer.after(MINUTE - Clock.epochMillis() % MINUTE, () -> {
            send(new Intent(Intent.ACTION_TIME_TICK).addFlags(Intent.FLAG_RECEIVER_REGISTERED_ONLY), null, null);
            tickAtNextMinute();
        });
    }

    @Override
    public Intent registerReceiverWithFeature(
            IApplicationThread client,
            String name,
            String feature,
            String id,
            IIntentReceiver receiver,
            IntentFilter filter,
            String permission,
            int user,
            int flags)
            throws RemoteException {
        List<Intent> current = sticky.stream()
                .filter(it -> Packages.accepts(filter, it, it.getType(), 0))
                .toList();
        if (receiver != null) {
            registered.add(new Registered(receiver, new IntentFilter(filter)));
            for (Intent intent : current) {
                receiver.performReceive(Binders.copy(intent), 0, null, null, false, true, 0);
            }
        }
        return current.isEmpty() ? null : Binders.copy(current.get(0));
    }

    @Override
    public void unregisterReceiver(IIntentReceiver receiver) {
        registered.removeIf(it -> it.receiver == receiver);
    }

    @Override
    public int broadcastIntentWithFeature(
            IApplicationThread client,
            String feature,
            Intent intent,
            String type,
            IIntentReceiver last,
            int code,
            String data,
            Bundle extras,
            String[] permissions,
            String[] excluded,
            String[] excludedApps,
            int operation,
            Bundle options,
            boolean isOrdered,
            boolean isSticky,
            int user)
            throws RemoteException {
        if (isSticky) {
            sticky.removeIf(intent::filterEquals);
            sticky.add(intent);
        }
        Result first = new Result(code, data, extras);
        if (isOrdered || last != null) {
            queue.add(new Ordered(intent, first, receiversOf(intent, type), last));
            if (queue.size() == 1) {
                passOn(first);
            }
        } else {
            for (Receiver receiver : receiversOf(intent, type)) {
                receiver.delivery.to(first, false);
            }
        }
        return ActivityManager.BROADCAST_SUCCESS;
    }

    void send(Intent intent, String type, IIntentReceiver last) throws RemoteException {
        broadcastIntentWithFeature(
                null, null, intent, type, last, 0, null, null, null, null, null, 0, null, false, false, 0);
    }

    private Deque<Receiver> receiversOf(Intent intent, String type) {
        List<Receiver> receivers = new ArrayList<>();
        boolean isForApp = intent.getComponent() == null
                && (intent.getPackage() == null || intent.getPackage().equals(server.app.name));
        for (Registered it : registered) {
            if (isForApp && Packages.accepts(it.filter, intent, type, 0)) {
                receivers.add(new Receiver(
                        it.filter.getPriority(),
                        (result, isOrdered) -> it.receiver.performReceive(
                                Binders.copy(intent), result.code, result.data, result.extras, isOrdered, false, 0)));
            }
        }
        // Since Android 8, a manifest's receivers get only what is addressed to their app.
        boolean isAddressed = intent.getComponent() != null
                || intent.getPackage() != null
                || server.app.target() < Build.VERSION_CODES.O;
        if (isAddressed && (intent.getFlags() & Intent.FLAG_RECEIVER_REGISTERED_ONLY) == 0) {
            for (ResolveInfo it :
                    server.packages.queryIntentReceivers(intent, type, 0, 0).getList()) {
                receivers.add(new Receiver(it.priority, (result, isOrdered) -> server.client()
                        .scheduleReceiver(
                                Binders.copy(intent).setComponent(it.activityInfo.getComponentName()),
                                it.activityInfo,
                                CompatibilityInfo.DEFAULT_COMPATIBILITY_INFO,
                                result.code,
                                result.data,
                                result.extras,
                                isOrdered,
                                !isOrdered,
                                0,
                                ActivityManager.PROCESS_STATE_TOP,
                                Processes.UID,
                                server.app.name)));
            }
        }
        receivers.sort(Comparator.comparingInt(it -> -it.priority));
        return new ArrayDeque<>(receivers);
    }

    /** Only the receivers of an ordered broadcast call this. */
    @Override
    public void finishReceiver(IBinder receiver, int code, String data, Bundle extras, boolean isAborted, int flags)
            throws RemoteException {
        if (!queue.isEmpty()) {
            queue.peek().receivers.removeIf(it -> isAborted);
            passOn(new Result(code, data, extras));
        }
    }

    private void passOn(Result result) throws RemoteException {
        Ordered broadcast = queue.peek();
        if (!broadcast.receivers.isEmpty()) {
            broadcast.receivers.poll().delivery.to(result, true);
            return;
        }
        queue.poll();
        if (broadcast.last != null) {
            broadcast.last.performReceive(broadcast.intent, result.code, result.data, result.extras, false, false, 0);
        }
        if (!queue.isEmpty()) {
            passOn(queue.peek().first);
        }
    }

    void forgetProcess() {
        registered.clear();
        queue.clear();
    }
}
