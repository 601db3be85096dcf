package sidetrip.jdk;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * The threads of the app's process: its main thread, and all that those start.
 *
 * <p>A JVM cannot kill a thread. So they end themselves, at a checkpoint: in each wait, and in each loop and method of
 * the app's code.
 */
public final class AppThreads {
    private static final int MOST = 400;

    /** Those that have not had their first turn. */
    private static final Set<Thread> NEWBORN = Collections.newSetFromMap(new IdentityHashMap<>());

    private static volatile boolean mustCheck;
    private static volatile Thread[] threads = new Thread[0];
    private static volatile boolean isEnding;
    private static volatile int started;
    private static MethodHandle interrupt;
    static Host host;

    /** Unwinds a thread whose process has ended. */
    public static final class Ended extends Error {
        private static final long serialVersionUID = 1;

        Ended() {
            super("the process has ended", null, false, false);
        }
    }

    private AppThreads() {}

    public static void install(Host device) throws ReflectiveOperationException {
        host = device;
        MethodHandles.Lookup lookup = MethodHandles.privateLookupIn(Thread.class, MethodHandles.lookup());
        interrupt = lookup.findSpecial(Thread.class, "interrupt", MethodType.methodType(void.class), Thread.class);
    }

    public static boolean includesCurrent() {
        return placeOf(Thread.currentThread()) >= 0;
    }

    /** Among all, the oldest first. It is -1 for a thread that is not the app's. */
    static int placeOf(Thread thread) {
        Thread[] all = threads;
        int place = all.length - 1;
        while (place >= 0 && all[place] != thread) {
            place--;
        }
        return place;
    }

    public static List<Thread> all() {
        return List.of(threads);
    }

    /** It changes whenever there is a new one. */
    public static int started() {
        return started;
    }

    public static void startMain(Thread main) {
        threads = new Thread[0];
        isEnding = false;
        NEWBORN.clear();
        Sleepers.forget();
        add(main);
        main.start();
    }

    static synchronized void add(Thread thread) {
        Thread[] live = Arrays.stream(threads)
                .filter(it -> it.isAlive() || it.getState() == Thread.State.NEW)
                .toArray(Thread[]::new);
        if (live.length >= MOST) {
            host.needsNativeCode("more than " + MOST + " threads");
            throw new OutOfMemoryError("the device allows no more threads");
        }
        Thread[] grown = Arrays.copyOf(live, live.length + 1);
        grown[live.length] = thread;
        threads = grown;
        if (live.length > 0) {
            NEWBORN.add(thread);
        }
        mustCheck = isEnding || !NEWBORN.isEmpty();
        started++;
    }

    public static void checkpoint() {
        if (mustCheck) {
            check();
        }
    }

    private static void check() {
        if (isNewborn()) {
            Turns.await();
        }
        if (isEnding && includesCurrent()) {
            throw new Ended();
        }
    }

    private static synchronized boolean isNewborn() {
        boolean isNew = NEWBORN.remove(Thread.currentThread());
        NEWBORN.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
        mustCheck = isEnding || !NEWBORN.isEmpty();
        return isNew;
    }

    public static boolean isEnding() {
        return isEnding;
    }

    /** Tells them all to end. Calling it again wakes those that have gone back to waiting. */
    public static synchronized void end() {
        isEnding = true;
        mustCheck = true;
        for (Thread thread : threads) {
            interrupt(thread);
        }
    }

    /** Whatever a subclass has made of that method. */
    static void interrupt(Thread thread) {
        try {
            interrupt.invokeExact(thread);
        } catch (Throwable failure) {
            throw new IllegalStateException(failure);
        }
    }
}
