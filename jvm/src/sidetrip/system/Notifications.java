package sidetrip.system;

import android.app.INotificationManager;
import android.app.NotificationChannel;
import android.app.NotificationManager;
import android.content.pm.ParceledListSlice;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.Map;

/** Notifications are allowed, and channels are kept. Neither they nor toasts are shown, since no layout holds them. */
final class Notifications extends INotificationManager.Default {
    private final Map<String, NotificationChannel> channels = new LinkedHashMap<>();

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
}
