package sidetrip.kernel;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import sidetrip.jdk.AppThreads;
import sidetrip.jdk.Sleepers;

/**
 * Tells whether the app's threads are at rest, so that nothing will happen until time passes or an event comes.
 *
 * <p>The JVM still calls a thread waiting when it has been woken but has not run yet. The kernel knows better.
 */
public final class Rest {
    /** A thread that computes for this long without a pause is no longer waited for. */
    private static final long RESTLESS_NANOS = TimeUnit.SECONDS.toNanos(12);
    /** A thread may be held up by the JVM's own. It is really blocked once none at all has run at so many looks. */
    private static final int LOOKS_AT_BLOCKED = 20;
    /** Such a look is costly, and a thread that has stood still for less than this mostly waits for a core. */
    private static final long SCHEDULING_NANOS = TimeUnit.MILLISECONDS.toNanos(3);

    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();
    private static final File TASKS = new File("/proc/self/task");
    private static final Map<String, RandomAccessFile> STATES = new HashMap<>();
    private static final Map<Thread, Run> RUNS = new IdentityHashMap<>();
    private static final byte[] LINE = new byte[64];
    private static Set<String> ofTheJvm = Set.of();
    private static int listedAt = -1;

    /** A stretch in which a thread was runnable, or waited for a monitor, at every look. */
    private static final class Run {
        long cpuAtStart;
        long cpu;
        long movedAt = System.nanoTime();
        int idleLooks;
    }

    private Rest() {}

    /** No thread of the app may be running. */
    public static synchronized void beginProcess() {
        STATES.values().forEach(Rest::close);
        STATES.clear();
        RUNS.clear();
        ofTheJvm = Set.of(TASKS.list());
        listedAt = -1;
    }

    /** The kernel's name for the current thread. */
    public static String currentTask() throws IOException {
        return Files.readSymbolicLink(Path.of("/proc/thread-self"))
                .getFileName()
                .toString();
    }

    /** Of all but the caller. If that is a thread of the app, this is its task. */
    public static synchronized boolean isReached(String ownTask, boolean mayBeBlocked) {
        if (Sleepers.areAllAsleepBut(Thread.currentThread())) {
            RUNS.keySet().removeIf(thread -> thread != Thread.currentThread());
            return true;
        } else if (Sleepers.isOneStirring()) {
            return false;
        }
        List<Thread> threads = AppThreads.all();
        int restless = 0;
        for (Thread thread : threads) {
            if (thread == Thread.currentThread()) {
                continue;
            }
            Thread.State state = thread.getState();
            if (state != Thread.State.RUNNABLE && (mayBeBlocked || state != Thread.State.BLOCKED)) {
                RUNS.remove(thread);
            } else if (runOf(thread, cpuOf(thread)).idleLooks < LOOKS_AT_BLOCKED) {
                if (!isRestless(thread)) {
                    return false;
                }
                restless++;
            }
        }
        if (threads.size() == 1 && ownTask != null) {
            return true;
        }
        // One thread may wake another and go to sleep between two reads, but not without using the processor.
        long cpu = cpuOfOthers();
        return runningTasks(ownTask) <= restless && (restless > 0 || cpu == cpuOfOthers());
    }

    public static synchronized boolean isRestless(Thread thread) {
        Run run = RUNS.get(thread);
        return run != null && run.cpu - run.cpuAtStart > RESTLESS_NANOS;
    }

    /** The thread has shown that it is getting on. */
    public static synchronized void noteProgress(Thread thread) {
        RUNS.remove(thread);
    }

    private static Run runOf(Thread thread, long cpu) {
        Run run = RUNS.get(thread);
        if (run == null) {
            run = new Run();
            run.cpuAtStart = cpu;
            RUNS.put(thread, run);
        }
        if (run.cpu != cpu) {
            run.idleLooks = 0;
            run.movedAt = System.nanoTime();
        } else if (run.idleLooks < LOOKS_AT_BLOCKED && System.nanoTime() - run.movedAt > SCHEDULING_NANOS) {
            run.idleLooks = runsAlone() ? run.idleLooks + 1 : 0;
        }
        run.cpu = cpu;
        return run;
    }

    /** Whether the caller is the only thread of the whole JVM that runs. */
    static synchronized boolean runsAlone() {
        int running = 0;
        for (String task : TASKS.list()) {
            RandomAccessFile stat = open(task);
            if (stat != null) {
                running += isRunning(stateOf(stat)) ? 1 : 0;
                close(stat);
            }
        }
        return running <= 1;
    }

    private static boolean isRunning(char state) {
        return state == 'R' || state == 'D';
    }

    /** The JVM wakes a thread that waits for a monitor every second, though it gets nowhere. */
    static long cpuOfUnblocked() {
        return AppThreads.all().stream()
                .filter(thread -> thread.getState() != Thread.State.BLOCKED)
                .mapToLong(Rest::cpuOf)
                .sum();
    }

    private static long cpuOfOthers() {
        long cpu = 0;
        for (Thread thread : AppThreads.all()) {
            cpu += thread == Thread.currentThread() ? 0 : cpuOf(thread);
        }
        return cpu;
    }

    /** In nanoseconds, or -1 if it has ended. */
    @SuppressWarnings("deprecation") // Its successor needs Java 19.
    public static long cpuOf(Thread thread) {
        return THREADS.getThreadCpuTime(thread.getId());
    }

    private static int runningTasks(String except) {
        if (listedAt != AppThreads.started()
                || STATES.size()
                        < AppThreads.all().stream().filter(Thread::isAlive).count()) {
            listedAt = AppThreads.started();
            for (String task : TASKS.list()) {
                if (!ofTheJvm.contains(task)) {
                    STATES.computeIfAbsent(task, Rest::open);
                }
            }
        }
        int running = 0;
        for (var tasks = STATES.entrySet().iterator(); tasks.hasNext(); ) {
            Map.Entry<String, RandomAccessFile> task = tasks.next();
            char state = task.getKey().equals(except) ? 'S' : stateOf(task.getValue());
            running += isRunning(state) ? 1 : 0;
            if (state == 0) {
                close(task.getValue());
                tasks.remove();
            }
        }
        return running;
    }

    /** The letter after the name in `stat`, or 0 for a task that has ended. */
    private static char stateOf(RandomAccessFile stat) {
        try {
            stat.seek(0);
            for (int i = stat.read(LINE) - 3; i > 0; i--) {
                if (LINE[i] == ')') {
                    return (char) LINE[i + 2];
                }
            }
            return 0;
        } catch (IOException ended) {
            return 0;
        }
    }

    private static RandomAccessFile open(String task) {
        try {
            return new RandomAccessFile(new File(TASKS, task + "/stat"), "r");
        } catch (IOException ended) {
            return null;
        }
    }

    private static void close(RandomAccessFile stat) {
        try {
            stat.close();
        } catch (IOException ended) {
            // Nothing was written.
        }
    }
}
