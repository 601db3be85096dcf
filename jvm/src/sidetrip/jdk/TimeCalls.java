package sidetrip.jdk;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import jdk.internal.misc.Unsafe;

/** The JVM's ways to read the time and to wait, on the device's {@link Clock}. Only the app's threads wait on it. */
public final class TimeCalls {
    private TimeCalls() {}

    public static long nanoTime() {
        return Clock.read();
    }

    public static long currentTimeMillis() {
        Clock.read();
        return Clock.epochMillis();
    }

    public static long getNanoTimeAdjustment(long epochSecond) {
        return (currentTimeMillis() - TimeUnit.SECONDS.toMillis(epochSecond)) * Clock.NANOS_PER_MILLI;
    }

    /** As `Unsafe.park`: until an epoch millisecond, or else for so many nanoseconds, where 0 is for good. */
    public static void park(Object unsafe, boolean isAbsolute, long time) {
        if (!AppThreads.includesCurrent()) {
            Unsafe.getUnsafe().park(isAbsolute, time);
            return;
        }
        long nanos = isAbsolute ? TimeUnit.MILLISECONDS.toNanos(time - Clock.epochMillis()) : time;
        if (nanos > 0 || !isAbsolute && time == 0) {
            parkOutOfTurn(nanos);
            Turns.await();
        }
        AppThreads.checkpoint();
    }

    public static void unpark(Object unsafe, Object thread) {
        if (thread != null) {
            Sleepers.unpark((Thread) thread);
        }
    }

    /** For a thread of the app that sees to its own turn. With 0 it parks for good. */
    public static void parkOutOfTurn(long nanos) {
        AppThreads.checkpoint();
        Thread thread = Thread.currentThread();
        Clock.Timer timer = nanos == 0 ? null : Clock.afterNanos(nanos, () -> Sleepers.unpark(thread));
        Turns.wakeGiver();
        Sleepers.park();
        if (timer != null) {
            timer.cancel();
        }
        AppThreads.checkpoint();
    }

    public static void sleep(long millis, int nanos) throws InterruptedException {
        sleep(nanos > 0 && millis < Long.MAX_VALUE ? millis + 1 : millis);
    }

    public static void sleep(long millis) throws InterruptedException {
        if (millis <= 0 || !AppThreads.includesCurrent()) {
            Thread.sleep(millis);
            return;
        }
        Object lock = new Object();
        synchronized (lock) {
            waitOn(lock, millis);
        }
    }

    public static void waitOn(Object lock) throws InterruptedException {
        waitOn(lock, 0);
    }

    public static void waitOn(Object lock, long millis, int nanos) throws InterruptedException {
        waitOn(lock, nanos > 0 && millis < Long.MAX_VALUE ? millis + 1 : millis);
    }

    public static void notifyOn(Object lock) {
        Sleepers.notifies(lock);
        lock.notify();
    }

    public static void notifyAllOn(Object lock) {
        Sleepers.notifies(lock);
        lock.notifyAll();
    }

    /** The clock wakes it with an interrupt, since a notification would need the lock, and wake others too. */
    public static void waitOn(Object lock, long millis) throws InterruptedException {
        if (millis < 0 || !AppThreads.includesCurrent()) {
            lock.wait(millis);
            return;
        }
        AppThreads.checkpoint();
        Thread thread = Thread.currentThread();
        AtomicBoolean isOver = new AtomicBoolean();
        Clock.Timer timer = millis == 0
                ? null
                : Clock.after(millis, () -> {
                    if (!isOver.getAndSet(true)) {
                        AppThreads.interrupt(thread);
                    }
                });
        try {
            Turns.wakeGiver();
            awaitNotification(lock);
            if (isOver.getAndSet(true)) {
                Thread.interrupted();
            }
        } catch (InterruptedException interruption) {
            AppThreads.checkpoint();
            if (!isOver.getAndSet(true)) {
                throw interruption;
            }
        } finally {
            if (timer != null) {
                timer.cancel();
            }
            Turns.await();
            AppThreads.checkpoint();
        }
    }

    private static void awaitNotification(Object lock) throws InterruptedException {
        Sleepers.fallsAsleep(lock);
        try {
            lock.wait();
        } finally {
            Sleepers.wakes(Thread.currentThread());
        }
    }
}
