package example.probe;

import android.app.IntentService;
import android.app.Service;
import android.content.ComponentName;
import android.content.Context;
import android.content.Intent;
import android.content.ServiceConnection;
import android.os.Binder;
import android.os.IBinder;

public final class Services {
    private static final ServiceConnection CONNECTION = new ServiceConnection() {
        @Override
        public void onServiceConnected(ComponentName name, IBinder binder) {
            App.note("connected to " + binder.getClass().getSimpleName());
        }

        @Override
        public void onServiceDisconnected(ComponentName name) {
            App.note("disconnected");
        }
    };

    private static final class Local extends Binder {}

    public static final class Plain extends Service {
        @Override
        public void onCreate() {
            App.note("create");
        }

        @Override
        public int onStartCommand(Intent intent, int flags, int id) {
            App.note("command " + id);
            return START_NOT_STICKY;
        }

        @Override
        public IBinder onBind(Intent intent) {
            App.note("bind");
            return new Local();
        }

        @Override
        public boolean onUnbind(Intent intent) {
            App.note("unbind");
            return false;
        }

        @Override
        public void onDestroy() {
            App.note("destroy");
        }
    }

    public static final class Queued extends IntentService {
        public Queued() {
            super("queue");
        }

        @Override
        protected void onHandleIntent(Intent intent) {
            App.note(intent.getAction());
        }

        @Override
        public void onDestroy() {
            super.onDestroy();
            App.note("destroy");
        }
    }

    static void start(Page page) {
        page.startService(new Intent(page, Plain.class));
    }

    static void stop(Page page) {
        page.stopService(new Intent(page, Plain.class));
    }

    static void bind(Page page) {
        page.bindService(new Intent(page, Plain.class), CONNECTION, Context.BIND_AUTO_CREATE);
    }

    static void unbind(Page page) {
        page.unbindService(CONNECTION);
    }

    static void queue(Page page) {
        page.startService(new Intent(page, Queued.class).setAction("first"));
        page.startService(new Intent(page, Queued.class).setAction("second"));
    }
}
