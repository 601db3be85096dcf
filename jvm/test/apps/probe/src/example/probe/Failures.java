package example.probe;

import android.app.usage.StorageStatsManager;
import android.content.Intent;
import android.graphics.Bitmap;
import android.os.Handler;
import android.os.Looper;
import android.os.Process;
import android.os.SystemClock;
import android.os.storage.StorageManager;
import android.webkit.WebView;
import android.widget.TextView;
import java.io.IOException;
import java.util.ArrayList;
import java.util.concurrent.CountDownLatch;

final class Failures {
    private static volatile long spins;

    static void crash(Page page) {
        throw new IllegalStateException("on purpose");
    }

    static void background(final Page page) {
        new Thread() {
            @Override
            public void run() {
                crash(page);
            }
        }.start();
    }

    static void wrongThread(final Page page) {
        new Thread() {
            @Override
            public void run() {
                page.add(new TextView(page), "late");
            }
        }.start();
    }

    static void recurse(Page page) {
        recurse(page);
    }

    static void block(Page page) throws InterruptedException {
        new CountDownLatch(1).await();
    }

    static void spin(Page page) {
        while (true) {
            spins++;
        }
    }

    static void sleep(Page page) {
        SystemClock.sleep(60_000);
    }

    static void nap(Page page) {
        SystemClock.sleep(2_000);
        App.note("awake");
    }

    static void exit(Page page) {
        try {
            System.exit(0);
        } finally {
            App.note("survived");
        }
    }

    static void killSelf(Page page) {
        Process.killProcess(Process.myPid());
        App.note("survived");
    }

    private static native void compute();

    static void callNative(Page page) {
        compute();
    }

    static void tryNative(Page page) {
        try {
            compute();
        } catch (UnsatisfiedLinkError missing) {
            App.note("went on");
        }
    }

    static void script(Page page) {
        WebView view = page.add(new WebView(page), "web");
        view.setMinimumHeight(200);
        view.getSettings().setJavaScriptEnabled(true);
        view.loadData("<script>document.write('Hello')</script>", "text/html", "UTF-8");
    }

    static void plainPage(Page page) {
        page.add(new WebView(page), "web").loadData("<p>Hello</p>", "text/html", "UTF-8");
    }

    static void service(Page page) throws IOException {
        page.getSystemService(StorageStatsManager.class).getTotalBytes(StorageManager.UUID_DEFAULT);
    }

    static void lateDialog(final Page page) {
        page.finish();
        new Handler(Looper.getMainLooper())
                .postDelayed(
                        new Runnable() {
                            @Override
                            public void run() {
                                Widgets.dialog(page);
                            }
                        },
                        500);
    }

    static void resource(Page page) {
        page.getString(42);
    }

    static void parcel(Page page) {
        ArrayList<Object> cargo = new ArrayList<>();
        cargo.add(new Object());
        page.startActivity(new Intent(page, Pages.Second.class).putExtra("cargo", cargo));
    }

    static void recycled(Page page) {
        Bitmap picture = Bitmap.createBitmap(1, 1, Bitmap.Config.ARGB_8888);
        picture.recycle();
        picture.getPixel(0, 0);
    }

    static void nothing(Page page) {
        page.getIntent().getStringExtra("absent").trim();
    }

    static void deadlock(final Page page) throws InterruptedException {
        Thread other = new Thread() {
            @Override
            public void run() {
                synchronized (Failures.class) {
                    synchronized (page) {
                        App.note("got both");
                    }
                }
            }
        };
        synchronized (page) {
            other.start();
            Thread.sleep(100);
            synchronized (Failures.class) {
                App.note("got both");
            }
        }
    }
}
