package sidetrip.jdk;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import jdk.internal.misc.Unsafe;

/**
 * Knows which of the app's threads sleep with nothing about to wake them. That is most threads, most of the time, and
 * it spares asking the kernel about each before every message.
 */
public final class Sleepers {
    /** For a watcher that finds all asleep already, and so may be waiting for something else. */
    private static final long MOMENT_NANOS = 30_000;

    /** What a parked thread waits on. */
    private static final Object PERMIT = new Object();

    /** Each with the object that it waits on. */
    private static final Map<Thread, Object> ASLEEP = new IdentityHashMap<>();
    /** Those that have been unparked, and have yet to notice. */
    private static final Set<Thread> PERMITTED = threads();

    /** Those that have been woken for certain, and have yet to run. */
    private static final Set<Thread> STIRRING = threads();

    private static final Set<Thread> WATCHERS = threads();

    private Sleepers() {}

    private static Set<Thread> threads() {
        return Collections.newSetFromMap(new IdentityHashMap<>());
    }

    static synchronized void forget() {
        ASLEEP.clear();
        PERMITTED.clear();
        STIRRING.clear();
    }

    /** For a thread of the app, until it is unparked or interrupted. */
    static void park() {
        while (staysParked()) {
            Unsafe.getUnsafe().park(false, 0);
        }
    }

    private static synchronized boolean staysParked() {
        Thread thread = Thread.currentThread();
        boolean isWoken = PERMITTED.remove(thread) || thread.isInterrupted();
        if (isWoken) {
            wakes(thread);
        } else {
            fallsAsleep(PERMIT);
        }
        return !isWoken;
    }

    static void unpark(Thread thread) {
        if (AppThreads.placeOf(thread) >= 0) {
            synchronized (Sleepers.class) {
                PERMITTED.add(thread);
                stirs(thread, PERMIT);
            }
        }
        Unsafe.getUnsafe().unpark(thread);
    }

    static synchronized void fallsAsleep(Object lock) {
        // The JVM itself notifies those that join a thread.
        if (!(lock instanceof Thread)) {
            ASLEEP.put(Thread.currentThread(), lock);
        }
        for (Thread watcher : WATCHERS) {
            Unsafe.getUnsafe().unpark(watcher);
        }
    }

    /** Nothing tells which of several waiters a notification wakes. */
    static synchronized void notifies(Object lock) {
        while (lock != null && ASLEEP.containsValue(lock)) {
            ASLEEP.values().remove(lock);
        }
    }

    static synchronized void wakes(Thread thread) {
        ASLEEP.remove(thread);
        STIRRING.remove(thread);
    }

    /** The thread is about to run, if it waits on this. */
    static synchronized void stirs(Thread thread, Object lock) {
        if (ASLEEP.get(thread) == lock) {
            ASLEEP.remove(thread);
            STIRRING.add(thread);
        }
    }

    public static synchronized boolean isOneStirring() {
        return !STIRRING.isEmpty();
    }

    /** If not, some may still be at rest: blocked, or waiting in some other way. */
    public static synchronized boolean areAllAsleepBut(Thread one) {
        for (Thread thread : AppThreads.all()) {
            boolean isAsleep = ASLEEP.containsKey(thread) && !thread.isInterrupted();
            if (thread != one && !isAsleep && thread.getState() != Thread.State.TERMINATED) {
                return false;
            }
        }
        return true;
    }

    /** Waits for at most so long in real time, and no longer than until another thread falls asleep. */
    public static void watch(long nanos) {
        synchronized (Sleepers.class) {
            WATCHERS.add(Thread.currentThread());
        }
        Unsafe.getUnsafe().park(false, areAllAsleepBut(Thread.currentThread()) ? Math.min(nanos, MOMENT_NANOS) : nanos);
        synchronized (Sleepers.class) {
            WATCHERS.remove(Thread.currentThread());
        }
    }
}
