package sidetrip.kernel;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import sidetrip.jdk.AppThreads;
import sidetrip.jdk.Sleepers;
import sidetrip.jdk.Turns;

/** What the app's main thread is doing, as the thread that drives the device needs to know it. */
public final class MainLoop {
    private static final long PAUSE_NANOS = 30_000;
    private static final long LONGEST_PAUSE_NANOS = 2_000_000;
    /** Threads that keep waking each other never rest, and are waited for only so long. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(20);

    private static final long WATCH_NANOS = TimeUnit.SECONDS.toNanos(1);

    private static String task;
    private static volatile long lastTurn;
    private static volatile boolean isIdle;
    private static volatile boolean hasGivenUp;
    /** Odd while it waits for the other threads, which looks like rest and is none. */
    private static volatile int turns;

    private MainLoop() {}

    /** Called by the main thread of a new process. */
    public static void begin(Thread drivenBy) throws IOException {
        Turns.begin(drivenBy);
        task = Rest.currentTask();
        isIdle = false;
        hasGivenUp = false;
        turns = 0;
    }

    public static void goIdle() {
        isIdle = true;
        lastTurn = System.nanoTime();
    }

    /** Before each message. The other threads always win a race with the next one, so the same steps give the same screens. */
    public static void letOthersFinish() {
        isIdle = false;
        turns++;
        long start = System.nanoTime();
        long since = start;
        while (!hasGivenUp && !areOthersDone(task)) {
            AppThreads.checkpoint();
            since = giveTurn(task) ? System.nanoTime() : since;
            pause(since);
            giveUpIfLate(start);
        }
        Rest.noteProgress(Thread.currentThread());
        turns++;
    }

    private static boolean areOthersDone(String ownTask) {
        return !Turns.isAwaited() && Rest.isReached(ownTask, false) && !Turns.isAwaited();
    }

    /** Says whether it has. A thread that waits for its turn may hold a monitor, so one that is blocked counts as at rest. */
    private static synchronized boolean giveTurn(String ownTask) {
        boolean isDue = Turns.isAwaited() && Rest.isReached(ownTask, true);
        if (isDue) {
            Turns.giveNext();
        }
        return isDue;
    }

    /** A short wait in real time, which grows with the time that has been waited. */
    public static void pause(long since) {
        long waited = System.nanoTime() - since;
        Sleepers.watch(Math.min(Math.max(PAUSE_NANOS, waited / 8), LONGEST_PAUSE_NANOS));
    }

    /** For the driver, which the main thread wakes as it goes idle. */
    public static void awaitChange(long idleSince) {
        if (turns % 2 == 0 && giveTurn(null)) {
            lastTurn = System.nanoTime();
        }
        if (isIdle || turns % 2 == 0 && Turns.isAwaited()) {
            pause(lastTurn);
            giveUpIfLate(idleSince);
        } else {
            Sleepers.watch(LONGEST_PAUSE_NANOS);
        }
    }

    private static void giveUpIfLate(long since) {
        if (System.nanoTime() - since > PATIENCE_NANOS) {
            hasGivenUp = true;
            Limits.note(Limits.Kind.DEVICE, "threads that never come to rest");
        }
    }

    /** It waits for its next message. Otherwise it runs, or is blocked in the app's code. */
    public static boolean isIdle() {
        return isIdle;
    }

    /** Before an app is accused of hanging, it is watched for a while in real time too. */
    public static boolean staysBlocked() {
        long start = System.nanoTime();
        int before = turns;
        long cpu = Rest.cpuOfUnblocked();
        while (!isIdle && turns == before && !AppThreads.isEnding() && Rest.cpuOfUnblocked() == cpu) {
            boolean isAtRest = isAtRest();
            if (System.nanoTime() - start > WATCH_NANOS) {
                return isAtRest;
            }
            pause(start);
        }
        return false;
    }

    /** Whether nothing will happen in the process until time passes or an event comes. */
    public static boolean isAtRest() {
        int before = turns;
        boolean isStill = before % 2 == 0 && areOthersDone(null) && (isIdle || Rest.runsAlone()) && turns == before;
        return (isStill || hasGivenUp && isIdle) && !Gate.awaitsAnswer();
    }
}
