package example.probe;

import android.app.Notification;
import android.app.NotificationChannel;
import android.app.NotificationManager;
import android.content.BroadcastReceiver;
import android.content.Context;
import android.content.Intent;
import android.content.IntentFilter;
import android.os.BatteryManager;

public final class Broadcasts {
    private static final String PING = "example.probe.PING";

    /** Notes what the one before has passed on, and passes on its own name. */
    static class Named extends BroadcastReceiver {
        private final String name;

        Named(String name) {
            this.name = name;
        }

        @Override
        public void onReceive(Context context, Intent intent) {
            App.note(isOrderedBroadcast() || getResultData() != null ? name + " after " + getResultData() : name);
            if (isOrderedBroadcast()) {
                setResultData(name);
                if (name.equals(intent.getStringExtra("aborter"))) {
                    abortBroadcast();
                }
            }
        }
    }

    /** Its priority is 5. */
    public static final class Declared extends Named {
        public Declared() {
            super("declared");
        }
    }

    static void register(Page page) {
        register(page, "low", 1);
        register(page, "high", 9);
    }

    private static void register(Page page, String name, int priority) {
        IntentFilter filter = new IntentFilter(PING);
        filter.setPriority(priority);
        page.registerReceiver(new Named(name), filter, Context.RECEIVER_NOT_EXPORTED);
    }

    static Intent ping(Page page) {
        return new Intent(PING).setPackage(page.getPackageName());
    }

    static void send(Page page) {
        page.sendBroadcast(ping(page));
    }

    static void ordered(Page page) {
        sendInOrder(page, ping(page));
    }

    static void aborted(Page page) {
        sendInOrder(page, ping(page).putExtra("aborter", "high"));
    }

    private static void sendInOrder(Page page, Intent intent) {
        page.sendOrderedBroadcast(intent, null, new Named("last"), null, 0, "sender", null);
    }

    static void battery(Page page) {
        Intent state = page.registerReceiver(null, new IntentFilter(Intent.ACTION_BATTERY_CHANGED));
        App.note("scale " + state.getIntExtra(BatteryManager.EXTRA_SCALE, 0));
    }

    static void notification(Page page) {
        NotificationManager manager = page.getSystemService(NotificationManager.class);
        manager.createNotificationChannel(
                new NotificationChannel("news", "News", NotificationManager.IMPORTANCE_DEFAULT));
        manager.notify(
                1,
                new Notification.Builder(page, "news")
                        .setSmallIcon(android.R.drawable.ic_delete)
                        .build());
        App.note(manager.getNotificationChannel("news").getName() + " " + manager.getActiveNotifications().length);
    }
}
