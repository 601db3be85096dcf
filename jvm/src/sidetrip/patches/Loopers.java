package sidetrip.patches;

import android.os.Looper;
import android.os.MessageQueue;
import android.view.DisplayEventReceiver;
import java.lang.ref.WeakReference;
import java.util.concurrent.locks.LockSupport;
import sidetrip.build.Patch;
import sidetrip.jdk.AppThreads;
import sidetrip.jdk.Clock;
import sidetrip.jdk.TimeCalls;
import sidetrip.kernel.Handles;
import sidetrip.kernel.Limits;
import sidetrip.kernel.MainLoop;
import sidetrip.kernel.Reflect;

/** Message queues, frames and `SystemClock`, on the device's time. */
public final class Loopers {
    /** A queue that never runs dry would stop time. So after this many messages in a row, each takes a while. */
    private static final int FREE_MESSAGES = 2_000;

    private static final int MESSAGE_MILLIS = 8;
    private static final int FRAME_MILLIS = 16;
    /** A long animation gets fewer frames, as on a slow phone. It ends at the same time, in the same place. */
    private static final int SMOOTH_FRAMES = 4;

    private static final int SLOW_FRAME_MILLIS = 4 * FRAME_MILLIS;

    private static final Handles<Queue> QUEUES = new Handles<>();
    private static final Handles<Vsync> VSYNCS = new Handles<>();

    private static final class Queue {
        final Thread thread = Thread.currentThread();
        volatile boolean isWoken;
        volatile boolean isPolling;
        int inARow;
    }

    private static final class Vsync {
        WeakReference<DisplayEventReceiver> receiver;
        boolean isAsked;
        long lastFrame;
        int inARow;
    }

    private Loopers() {}

    public static void forget() {
        QUEUES.clear();
        VSYNCS.clear();
    }

    @Patch("android.os.MessageQueue")
    public interface Queues {
        static long nativeInit() {
            return QUEUES.add(new Queue());
        }

        static void nativeDestroy(long handle) {
            QUEUES.remove(handle);
        }

        static void nativeWake(long handle) {
            Queue queue = QUEUES.get(handle);
            if (queue != null) {
                queue.isWoken = true;
                LockSupport.unpark(queue.thread);
            }
        }

        static boolean nativeIsPolling(long handle) {
            return QUEUES.get(handle).isPolling;
        }

        static void nativeSetFileDescriptorEvents(long handle, int descriptor, int events) {
            Limits.note(Limits.Kind.NATIVE, "a looper that watches a file descriptor");
        }

        static void nativePollOnce(MessageQueue messages, long handle, int timeout) {
            AppThreads.checkpoint();
            Queue queue = QUEUES.get(handle);
            boolean isMain = messages == Looper.getMainLooper().getQueue();
            if (timeout != 0) {
                queue.inARow = 0;
                sleep(queue, timeout, true, isMain);
            } else if (++queue.inARow > FREE_MESSAGES) {
                sleep(queue, MESSAGE_MILLIS, false, isMain);
            }
            if (isMain) {
                MainLoop.letOthersFinish();
            }
        }
    }

    private static void sleep(Queue queue, int millis, boolean canBeWoken, boolean isMain) {
        long end = Clock.millis() + millis;
        boolean wasInterrupted = false;
        queue.isPolling = true;
        while (!(canBeWoken && queue.isWoken) && (millis < 0 || Clock.millis() < end)) {
            wasInterrupted |= Thread.interrupted();
            long nanos = millis < 0 ? 0 : Math.max(1, end - Clock.millis()) * Clock.NANOS_PER_MILLI;
            if (isMain) {
                MainLoop.goIdle();
                TimeCalls.parkOutOfTurn(nanos);
            } else {
                TimeCalls.park(null, false, nanos);
            }
        }
        queue.isPolling = false;
        queue.isWoken = false;
        if (wasInterrupted) {
            queue.thread.interrupt();
        }
    }

    @Patch(value = "android.view.DisplayEventReceiver", skipsNatives = true)
    public interface Frames {
        static long nativeInit(
                WeakReference<DisplayEventReceiver> receiver,
                Object data,
                Object queue,
                int source,
                int events,
                long layer) {
            Vsync vsync = new Vsync();
            vsync.receiver = receiver;
            return VSYNCS.add(vsync);
        }

        static void nativeScheduleVsync(long handle) {
            Vsync vsync = VSYNCS.get(handle);
            if (!vsync.isAsked) {
                vsync.isAsked = true;
                vsync.inARow = vsync.lastFrame == Clock.millis() ? vsync.inARow + 1 : 0;
                Clock.after(
                        vsync.inARow < SMOOTH_FRAMES ? FRAME_MILLIS : SLOW_FRAME_MILLIS, () -> deliverFrame(handle));
            }
        }
    }

    private static void deliverFrame(long handle) {
        Vsync vsync = VSYNCS.get(handle);
        DisplayEventReceiver receiver = vsync == null ? null : vsync.receiver.get();
        if (receiver != null) {
            vsync.isAsked = false;
            vsync.lastFrame = Clock.millis();
            Object data = Reflect.get(receiver, "mVsyncEventData");
            Reflect.set(data, "frameInterval", FRAME_MILLIS * Clock.NANOS_PER_MILLI);
            Reflect.set(data, "frameTimelinesLength", 1);
            Reflect.call(receiver, "dispatchVsync", Clock.nanos(), 0L, 0);
        }
    }

    @Patch("android.os.SystemClock")
    public interface Clocks {
        static long uptimeNanos() {
            return Clock.read();
        }

        static long elapsedRealtimeNanos() {
            return Clock.read();
        }

        static long uptimeMillis() {
            return Clock.read() / Clock.NANOS_PER_MILLI;
        }

        static long elapsedRealtime() {
            return uptimeMillis();
        }

        static long currentThreadTimeMillis() {
            return Clock.millisSinceReset();
        }

        static long currentThreadTimeMicro() {
            return Clock.millisSinceReset() * 1_000;
        }

        static long currentTimeMicro() {
            return Clock.epochMillis() * 1_000;
        }
    }
}
