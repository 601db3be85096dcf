package example.probe;

import android.app.AlarmManager;
import android.app.PendingIntent;
import android.app.job.JobInfo;
import android.app.job.JobParameters;
import android.app.job.JobScheduler;
import android.app.job.JobService;
import android.content.ComponentName;
import android.os.AsyncTask;
import android.os.Handler;
import android.os.Looper;
import android.os.SystemClock;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

public final class Schedules {
    private static final long MINUTE = 60_000;

    public static final class Job extends JobService {
        @Override
        public boolean onStartJob(JobParameters job) {
            App.note("job " + job.getJobId());
            return false;
        }

        @Override
        public boolean onStopJob(JobParameters job) {
            return false;
        }
    }

    /** Notes how long after its making it is run. */
    private static final class Stopwatch extends TimerTask {
        private final long start = SystemClock.elapsedRealtime();
        private final String name;

        Stopwatch(String name) {
            this.name = name;
        }

        @Override
        public void run() {
            App.note(name + " after " + (SystemClock.elapsedRealtime() - start));
        }
    }

    private static PendingIntent ping(Page page) {
        return PendingIntent.getBroadcast(page, 0, Broadcasts.ping(page), PendingIntent.FLAG_IMMUTABLE);
    }

    static void alarm(Page page) {
        page.getSystemService(AlarmManager.class)
                .setExact(AlarmManager.RTC_WAKEUP, System.currentTimeMillis() + MINUTE, ping(page));
    }

    static void cancel(Page page) {
        page.getSystemService(AlarmManager.class).cancel(ping(page));
    }

    static void job(Page page) {
        JobInfo.Builder job = new JobInfo.Builder(7, new ComponentName(page, Job.class));
        page.getSystemService(JobScheduler.class)
                .schedule(job.setMinimumLatency(MINUTE)
                        .setOverrideDeadline(MINUTE)
                        .build());
    }

    static void waits(Page page) {
        new Timer().schedule(new Stopwatch("timer"), 3 * MINUTE);
        Executors.newScheduledThreadPool(1).schedule(new Stopwatch("executor"), 2, TimeUnit.MINUTES);
        new Handler(Looper.getMainLooper()).postDelayed(new Stopwatch("handler"), MINUTE);
        new Thread() {
            @Override
            public void run() {
                try {
                    Runnable sleep = new Stopwatch("sleep");
                    Thread.sleep(4 * MINUTE);
                    sleep.run();
                    Runnable latch = new Stopwatch("latch");
                    new CountDownLatch(1).await(1, TimeUnit.MINUTES);
                    latch.run();
                } catch (InterruptedException interrupted) {
                    App.note("interrupted");
                }
            }
        }.start();
    }

    static void task(Page page) {
        new AsyncTask<Void, Void, Boolean>() {
            @Override
            protected Boolean doInBackground(Void... nothing) {
                return Looper.getMainLooper().isCurrentThread();
            }

            @Override
            protected void onPostExecute(Boolean wasOnMain) {
                App.note("work on main: " + wasOnMain + ", result on main: "
                        + Looper.getMainLooper().isCurrentThread());
            }
        }.execute();
    }
}
