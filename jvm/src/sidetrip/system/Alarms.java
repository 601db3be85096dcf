package sidetrip.system;

import android.app.AlarmManager;
import android.app.IAlarmCompleteListener;
import android.app.IAlarmListener;
import android.app.IAlarmManager;
import android.app.PendingIntent;
import android.os.WorkSource;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import sidetrip.jdk.Clock;

/** Alarms, which go off on the device's time. */
final class Alarms extends IAlarmManager.Default {
    /** A phone lets none go off sooner, or repeat faster. */
    private static final long SOONEST_MILLIS = 5_000;

    private static final long SHORTEST_PERIOD_MILLIS = 60_000;

    private record Alarm(Clock.Timer timer, AlarmManager.AlarmClockInfo shown) {}

    private final SystemServer server;
    /** By the pending intent's sender, or by the listener. */
    private final Map<Object, Alarm> all = new HashMap<>();

    Alarms(SystemServer server) {
        this.server = server;
    }

    @Override
    public void set(
            String name,
            int type,
            long at,
            long window,
            long period,
            int flags,
            PendingIntent intent,
            IAlarmListener listener,
            String tag,
            WorkSource source,
            AlarmManager.AlarmClockInfo shown) {
        remove(intent, listener);
        boolean isByDate = type == AlarmManager.RTC || type == AlarmManager.RTC_WAKEUP;
        long delay = Math.max(SOONEST_MILLIS, at - (isByDate ? Clock.epochMillis() : Clock.millis()));
        Clock.Timer timer = SystemServer.after(delay, () -> {
            remove(intent, listener);
            if (intent == null) {
                listener.doAlarm(new IAlarmCompleteListener.Default());
            } else if (server.pendingIntents.send(intent.getTarget(), null, null, null) >= 0 && period > 0) {
                long next = Clock.millis() + Math.max(SHORTEST_PERIOD_MILLIS, period);
                set(name, AlarmManager.ELAPSED_REALTIME, next, window, period, flags, intent, null, tag, source, null);
            }
        });
        all.put(intent == null ? listener : intent.getTarget(), new Alarm(timer, shown));
    }

    @Override
    public void remove(PendingIntent intent, IAlarmListener listener) {
        cancel(intent == null ? listener : intent.getTarget());
    }

    private void cancel(Object key) {
        Alarm alarm = all.remove(key);
        if (alarm != null) {
            alarm.timer.cancel();
        }
    }

    @Override
    public void removeAll(String name) {
        all.keySet().stream().toList().forEach(this::cancel);
    }

    @Override
    public AlarmManager.AlarmClockInfo getNextAlarmClock(int user) {
        return all.values().stream()
                .map(Alarm::shown)
                .filter(Objects::nonNull)
                .min(Comparator.comparingLong(AlarmManager.AlarmClockInfo::getTriggerTime))
                .orElse(null);
    }

    @Override
    public boolean canScheduleExactAlarms(String name) {
        return true;
    }

    void forgetProcess() {
        all.keySet().stream().filter(IAlarmListener.class::isInstance).toList().forEach(this::cancel);
    }
}
