package sidetrip.jdk;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import jdk.internal.misc.Unsafe;

/**
 * Lets the app's threads run one at a time. A thread that starts or wakes waits until all others are at rest.
 *
 * <p>Otherwise the JVM would decide their races, differently in each run, and would lose some that a phone never does.
 */
public final class Turns {
    /** A thread may be spinning until this one has run, so after so long it goes ahead out of turn. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** Since the last turn was given, in whatever order the kernel ran them. */
    private static final List<Turn> ARRIVED = new ArrayList<>();

    private static final Deque<Turn> QUEUE = new ArrayDeque<>();
    private static volatile long givenAt;
    private static volatile Thread giver;

    private static final class Turn {
        final Thread thread = Thread.currentThread();
        final int age = AppThreads.placeOf(thread);
        boolean isGiven;
    }

    private Turns() {}

    /** That thread is woken whenever there may be a turn to give. */
    public static synchronized void begin(Thread driver) {
        giver = driver;
        ARRIVED.clear();
        QUEUE.clear();
    }

    static void await() {
        Turn turn = new Turn();
        long since = System.nanoTime();
        boolean wasInterrupted = false;
        synchronized (Turns.class) {
            ARRIVED.add(turn);
            Sleepers.fallsAsleep(turn);
        }
        wakeGiver();
        synchronized (turn) {
            while (!turn.isGiven
                    && !AppThreads.isEnding()
                    && System.nanoTime() - Math.max(since, givenAt) < PATIENCE_NANOS) {
                try {
                    turn.wait(TimeUnit.NANOSECONDS.toMillis(PATIENCE_NANOS));
                } catch (InterruptedException interruption) {
                    wasInterrupted = true;
                }
            }
        }
        Sleepers.wakes(turn.thread);
        if (wasInterrupted) {
            AppThreads.interrupt(Thread.currentThread());
        }
    }

    static void wakeGiver() {
        if (isAwaited()) {
            Unsafe.getUnsafe().unpark(giver);
        }
    }

    public static synchronized boolean isAwaited() {
        return !ARRIVED.isEmpty() || !QUEUE.isEmpty();
    }

    /** To the thread that has waited longest, and of those to the oldest. The app must be at rest. */
    public static void giveNext() {
        Turn next;
        synchronized (Turns.class) {
            ARRIVED.sort(Comparator.comparingInt(turn -> turn.age));
            QUEUE.addAll(ARRIVED);
            ARRIVED.clear();
            next = QUEUE.poll();
            if (next != null) {
                Sleepers.stirs(next.thread, next);
            }
        }
        if (next != null) {
            givenAt = System.nanoTime();
            synchronized (next) {
                next.isGiven = true;
                next.notifyAll();
            }
        }
    }
}
