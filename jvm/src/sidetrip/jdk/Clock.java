package sidetrip.jdk;

import java.util.TreeSet;

/** The device's time. It stands still while the app runs, and then jumps to the next thing that is due. */
public final class Clock {
    public static final long NANOS_PER_MILLI = 1_000_000;
    /** Every test begins an hour after boot, at 10:00 UTC on Wednesday, 11 June 2025. */
    private static final long START_MILLIS = 3_600_000;

    private static final long BOOT_EPOCH_MILLIS = 1_749_636_000_000L - START_MILLIS;
    /** Code that waits by reading the time in a loop gets a millisecond for so many reads. */
    private static final int READS_PER_MILLI = 20_000;

    private static final TreeSet<Timer> TIMERS = new TreeSet<>();
    private static volatile long nanos = START_MILLIS * NANOS_PER_MILLI;
    private static long timersMade;
    private static int reads;

    /** Something due at a time. Those due together fire one by one, in the order in which they were set. */
    public static final class Timer implements Comparable<Timer> {
        private final long due;
        private final long number = timersMade++;
        private final Runnable action;

        private Timer(long due, Runnable action) {
            this.due = due;
            this.action = action;
        }

        public void cancel() {
            synchronized (TIMERS) {
                TIMERS.remove(this);
            }
        }

        @Override
        public int compareTo(Timer other) {
            return due == other.due ? Long.compare(number, other.number) : Long.compare(due, other.due);
        }
    }

    private Clock() {}

    /** Since boot. */
    public static long nanos() {
        return nanos;
    }

    public static long millis() {
        return nanos / NANOS_PER_MILLI;
    }

    public static long millisSinceReset() {
        return millis() - START_MILLIS;
    }

    public static long epochMillis() {
        return BOOT_EPOCH_MILLIS + millis();
    }

    /** The time since boot, for code that may be spinning until it has passed. */
    public static long read() {
        if (++reads >= READS_PER_MILLI) {
            tick();
        }
        return nanos;
    }

    /** Lets a millisecond pass. What falls due fires at the next {@link #advance}. */
    public static void tick() {
        synchronized (TIMERS) {
            moveTo(nanos + NANOS_PER_MILLI);
        }
    }

    /** Delays are rounded up to a millisecond, so that whoever waits for less does not keep time from passing. */
    public static Timer afterNanos(long delay, Runnable action) {
        return after(delay <= 0 ? 0 : (delay - 1) / NANOS_PER_MILLI + 1, action);
    }

    public static Timer after(long millis, Runnable action) {
        synchronized (TIMERS) {
            long longest = (Long.MAX_VALUE - nanos) / NANOS_PER_MILLI;
            Timer timer = new Timer(nanos + Math.min(Math.max(0, millis), longest) * NANOS_PER_MILLI, action);
            TIMERS.add(timer);
            return timer;
        }
    }

    /** Fires the next timer that is due by this time. If there is none it moves on to that time, and gives false. */
    public static boolean advance(long untilMillis) {
        Timer next;
        synchronized (TIMERS) {
            long until = untilMillis * NANOS_PER_MILLI;
            next = TIMERS.isEmpty() || TIMERS.first().due > until ? null : TIMERS.pollFirst();
            moveTo(next == null ? until : next.due);
        }
        if (next != null) {
            next.action.run();
        }
        return next != null;
    }

    public static boolean hasTimerBy(long millis) {
        synchronized (TIMERS) {
            return !TIMERS.isEmpty() && TIMERS.first().due <= millis * NANOS_PER_MILLI;
        }
    }

    private static void moveTo(long time) {
        nanos = Math.max(nanos, time);
        reads = 0;
    }

    public static void reset() {
        synchronized (TIMERS) {
            TIMERS.clear();
            nanos = 0;
            moveTo(START_MILLIS * NANOS_PER_MILLI);
        }
        Dice.reset();
    }
}
