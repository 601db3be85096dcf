package sidetrip.jdk;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import java.util.List;

/**
 * The threads of the app's process: its main thread, and all that those start.
 *
 * <p>A JVM cannot kill a thread. So they end themselves, at a checkpoint: in each wait, and in each loop and method of
 * the app's code.
 */
public final class AppThreads {
    private static final int MOST = 400;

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
        Thread current = Thread.currentThread();
        for (Thread thread : threads) {
            if (thread == current) {
                return true;
            }
        }
        return false;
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
        started++;
    }

    public static void checkpoint() {
        if (isEnding) {
            endCurrent();
        }
    }

    private static void endCurrent() {
        if (includesCurrent()) {
            throw new Ended();
        }
    }

    public static boolean isEnding() {
        return isEnding;
    }

    /** Tells them all to end. Calling it again wakes those that have gone back to waiting. */
    public static void end() {
        isEnding = true;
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
