package sidetrip.patches;

import android.graphics.Matrix;
import android.view.KeyCharacterMap;
import android.view.MotionEvent;
import java.util.ArrayDeque;
import java.util.Deque;
import org.robolectric.shadows.ShadowMotionEvent;
import sidetrip.build.Patch;
import sidetrip.kernel.Handles;
import sidetrip.kernel.Reflect;

/** The native arithmetic of input. There is only ever one finger, and it moves in a straight line. */
public final class Touches {
    /** Only so much of a stroke's end counts for its speed. */
    private static final int HORIZON_MILLIS = 100;

    private static final Handles<Stroke> STROKES = new Handles<>();

    private record Sample(long millis, float x, float y) {}

    private static final class Stroke {
        final Deque<Sample> samples = new ArrayDeque<>();
        float x;
        float y;
    }

    private Touches() {}

    @Patch(value = "android.view.VelocityTracker", skipsNatives = true)
    public interface Velocities {
        static long nativeInitialize(int strategy) {
            return STROKES.add(new Stroke());
        }

        static void nativeDispose(long handle) {
            STROKES.remove(handle);
        }

        static void nativeClear(long handle) {
            STROKES.get(handle).samples.clear();
            nativeComputeCurrentVelocity(handle, 0, 0);
        }

        static void nativeAddMovement(long handle, MotionEvent event) {
            Deque<Sample> samples = STROKES.get(handle).samples;
            int action = event.getActionMasked();
            samples.removeIf(
                    it -> action == MotionEvent.ACTION_DOWN || it.millis < event.getEventTime() - HORIZON_MILLIS);
            if (action == MotionEvent.ACTION_DOWN || action == MotionEvent.ACTION_MOVE) {
                samples.add(new Sample(event.getEventTime(), event.getX(), event.getY()));
            }
        }

        static void nativeComputeCurrentVelocity(long handle, int unitMillis, float most) {
            Stroke stroke = STROKES.get(handle);
            Sample first = stroke.samples.peekFirst();
            Sample last = stroke.samples.peekLast();
            boolean hasMoved = first != null && last.millis > first.millis;
            stroke.x = hasMoved
                    ? Math.max(-most, Math.min(most, (last.x - first.x) * unitMillis / (last.millis - first.millis)))
                    : 0;
            stroke.y = hasMoved
                    ? Math.max(-most, Math.min(most, (last.y - first.y) * unitMillis / (last.millis - first.millis)))
                    : 0;
        }

        static float nativeGetVelocity(long handle, int axis, int pointer) {
            return axis == MotionEvent.AXIS_X
                    ? STROKES.get(handle).x
                    : axis == MotionEvent.AXIS_Y ? STROKES.get(handle).y : 0;
        }
    }

    @Patch(value = "android.view.MotionEvent", skipsNatives = true)
    public interface Motions {
        static void nativeTransform(long handle, Matrix matrix) {
            float[] values = new float[9];
            matrix.getValues(values);
            Object event = Reflect.call(ShadowMotionEvent.class, "getNativeMotionEvent", handle);
            Reflect.call(event, "transform", (Object) values);
        }
    }

    @Patch(value = "android.view.KeyCharacterMap", skipsNatives = true)
    public interface Keys {
        static KeyCharacterMap nativeObtainEmptyKeyCharacterMap(int device) {
            return Reflect.make(KeyCharacterMap.class, 1L);
        }
    }

    /** Its one other native method numbers events, for tracing. */
    @Patch(value = "android.view.KeyEvent", skipsNatives = true)
    public interface KeyEvents {}
}
