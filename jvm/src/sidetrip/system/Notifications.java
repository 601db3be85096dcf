package sidetrip.system;

import android.app.INotificationManager;
import android.app.ITransientNotification;
import android.app.ITransientNotificationCallback;
import android.app.Notification;
import android.app.NotificationChannel;
import android.app.NotificationManager;
import android.content.pm.ParceledListSlice;
import android.os.IBinder;
import android.os.UserHandle;
import android.service.notification.StatusBarNotification;
import android.view.View;
import android.view.ViewGroup;
import android.widget.TextView;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.Map;
import sidetrip.jdk.Clock;
import sidetrip.kernel.Limits;
import sidetrip.kernel.Reflect;
import sidetrip.patches.Processes;

/** Notifications are allowed and kept. Neither they nor toasts are shown, since no layout holds them. A toast is noted. */
final class Notifications extends INotificationManager.Default {
    private final Map<String, NotificationChannel> channels = new LinkedHashMap<>();
    private final Map<String, StatusBarNotification> posted = new LinkedHashMap<>();

    @Override
    public boolean areNotificationsEnabled(String name) {
        return true;
    }

    @Override
    public int getPackageImportance(String name) {
        return NotificationManager.IMPORTANCE_DEFAULT;
    }

    @Override
    @SuppressWarnings("rawtypes") // The interface has it so.
    public void createNotificationChannels(String name, ParceledListSlice created) {
        for (Object channel : created.getList()) {
            channels.putIfAbsent(((NotificationChannel) channel).getId(), (NotificationChannel) channel);
        }
    }

    @Override
    public NotificationChannel getNotificationChannel(String caller, int user, String name, String id) {
        return channels.get(id);
    }

    @Override
    public ParceledListSlice<NotificationChannel> getNotificationChannels(String caller, String name, int user) {
        return new ParceledListSlice<>(new ArrayList<>(channels.values()));
    }

    @Override
    public void deleteNotificationChannel(String name, String id) {
        channels.remove(id);
    }

    @Override
    public void enqueueNotificationWithTag(String name, String caller, String tag, int id, Notification it, int user) {
        posted.put(
                id + " " + tag,
                new StatusBarNotification(
                        name, caller, id, tag, Processes.UID, 0, it, UserHandle.SYSTEM, null, Clock.epochMillis()));
    }

    @Override
    public void enqueueTextToast(
            String name,
            IBinder token,
            CharSequence text,
            int duration,
            boolean isUi,
            int display,
            ITransientNotificationCallback callback) {
        Limits.note(Limits.Kind.TOAST, String.valueOf(text));
    }

    /** An app that targets Android 10 or earlier draws its toasts itself. */
    @Override
    public void enqueueToast(
            String name, IBinder token, ITransientNotification toast, int duration, boolean isUi, int display) {
        WeakReference<View> view = Reflect.get(toast, "mNextView");
        Limits.note(Limits.Kind.TOAST, wordsIn(view == null ? null : view.get()).strip());
    }

    private static String wordsIn(View view) {
        StringBuilder words = new StringBuilder(view instanceof TextView label ? label.getText() + " " : "");
        for (int i = 0; view instanceof ViewGroup group && i < group.getChildCount(); i++) {
            words.append(wordsIn(group.getChildAt(i)));
        }
        return words.toString();
    }

    @Override
    public void cancelNotificationWithTag(String name, String caller, String tag, int id, int user) {
        posted.remove(id + " " + tag);
    }

    @Override
    public void cancelAllNotifications(String name, int user) {
        posted.clear();
    }

    @Override
    public ParceledListSlice<StatusBarNotification> getAppActiveNotifications(String name, int user) {
        return new ParceledListSlice<>(new ArrayList<>(posted.values()));
    }
}
