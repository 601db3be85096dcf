package example.probe;

import android.os.Handler;
import android.os.Looper;
import android.os.SystemClock;
import android.widget.TextView;
import java.security.SecureRandom;
import java.text.DateFormat;
import java.time.Instant;
import java.util.Date;
import java.util.Locale;
import java.util.Random;
import java.util.TimeZone;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;

/** What must be the same in each run, and what must end with a process. */
final class State {
    private static int count;

    static void chance(Page page) {
        page.add(new TextView(page), "random").setText("" + new Random().nextLong());
        page.add(new TextView(page), "another").setText("" + new Random().nextLong());
        page.add(new TextView(page), "uuid").setText(UUID.randomUUID().toString());
        page.add(new TextView(page), "others")
                .setText(Math.random() + " " + new SecureRandom().nextInt() + " "
                        + ThreadLocalRandom.current().nextInt());
        page.add(new TextView(page), "times")
                .setText(Instant.now() + " " + System.nanoTime() + " " + SystemClock.uptimeMillis());
        page.add(new TextView(page), "date")
                .setText(DateFormat.getDateInstance(DateFormat.FULL).format(new Date()));
    }

    static void change(Page page) {
        count++;
        Locale.setDefault(Locale.FRANCE);
        TimeZone.setDefault(TimeZone.getTimeZone("Asia/Tokyo"));
        System.setProperty("probe", "set");
        Thread.setDefaultUncaughtExceptionHandler(new Reporter(Thread.getDefaultUncaughtExceptionHandler()));
    }

    static void report(Page page) {
        App.note(count + " " + Locale.getDefault() + " " + TimeZone.getDefault().getRawOffset() + " "
                + System.getProperty("probe") + " "
                + (Thread.getDefaultUncaughtExceptionHandler() instanceof Reporter));
    }

    /** As a library for crash reports has. */
    private static final class Reporter implements Thread.UncaughtExceptionHandler {
        private final Thread.UncaughtExceptionHandler next;

        Reporter(Thread.UncaughtExceptionHandler next) {
            this.next = next;
        }

        @Override
        public void uncaughtException(Thread thread, Throwable failure) {
            App.note("reported " + failure.getMessage());
            next.uncaughtException(thread, failure);
        }
    }

    /** The thread swallows whatever is thrown at it, as careless ones do. */
    static void tick(Page page) {
        new Handler(Looper.getMainLooper())
                .postDelayed(
                        new Runnable() {
                            @Override
                            public void run() {
                                App.note("message");
                            }
                        },
                        90_000);
        new Thread() {
            @Override
            public void run() {
                while (true) {
                    try {
                        Thread.sleep(60_000);
                        App.note("tick");
                    } catch (Throwable ignored) {
                        // It goes on.
                    }
                }
            }
        }.start();
    }
}
