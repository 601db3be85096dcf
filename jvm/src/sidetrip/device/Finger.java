package sidetrip.device;

import android.graphics.Point;
import android.graphics.Rect;
import android.view.InputDevice;
import android.view.MotionEvent;
import android.view.WindowManager.LayoutParams;
import java.util.List;
import sidetrip.jdk.Clock;
import sidetrip.system.SystemServer;
import sidetrip.system.Windows.Window;

/** Touches the screen. The times are those of the same gestures over adb. */
record Finger(SystemServer server, Pacer pacer) {
    private static final int TAP_MILLIS = 32;
    private static final int LONG_TAP_MILLIS = 1_000;
    /** Compose takes a finger to have stopped after 40 ms with no move. */
    private static final int MOVE_MILLIS = 32;

    private static final int MOVES = 16;

    void tap(Point at, boolean isLong) {
        stroke(at, at, 0, isLong ? LONG_TAP_MILLIS : TAP_MILLIS);
    }

    void swipe(Point from, Point to) {
        stroke(from, to, MOVES, 0);
    }

    private void stroke(Point from, Point to, int moves, int holdMillis) {
        long down = Clock.millis();
        Window window = windowAt(from, down);
        send(window, down, MotionEvent.ACTION_DOWN, from);
        for (int move = 1; move <= moves; move++) {
            pacer.pass(MOVE_MILLIS);
            send(
                    window,
                    down,
                    MotionEvent.ACTION_MOVE,
                    new Point(from.x + (to.x - from.x) * move / moves, from.y + (to.y - from.y) * move / moves));
        }
        pacer.pass(holdMillis);
        send(window, down, MotionEvent.ACTION_UP, to);
    }

    /** A modal window takes touches outside itself too. Of the others, those that watch are told. Null if none takes it. */
    private Window windowAt(Point point, long down) {
        List<Window> shown = server.windows.shown();
        for (int i = shown.size() - 1; i >= 0; i--) {
            Window window = shown.get(i);
            boolean isModal = !window.has(LayoutParams.FLAG_NOT_TOUCH_MODAL | LayoutParams.FLAG_NOT_FOCUSABLE);
            if (!window.has(LayoutParams.FLAG_NOT_TOUCHABLE)
                    && (isModal || window.frame().contains(point.x, point.y))) {
                return window;
            } else if (window.has(LayoutParams.FLAG_WATCH_OUTSIDE_TOUCH)) {
                send(window, down, MotionEvent.ACTION_OUTSIDE, point);
            }
        }
        return null;
    }

    private void send(Window window, long down, int action, Point at) {
        if (window == null || server.process() == null || window.root().getView() == null) {
            return;
        }
        MotionEvent.PointerProperties[] fingers = MotionEvent.PointerProperties.createArray(1);
        fingers[0].id = 0;
        fingers[0].toolType = MotionEvent.TOOL_TYPE_FINGER;
        MotionEvent.PointerCoords[] places = MotionEvent.PointerCoords.createArray(1);
        places[0].x = at.x;
        places[0].y = at.y;
        places[0].pressure = 1;
        places[0].size = 1;
        MotionEvent event = MotionEvent.obtain(
                down, Clock.millis(), action, 1, fingers, places, 0, 0, 1, 1, 0, 0, InputDevice.SOURCE_TOUCHSCREEN, 0);
        Rect frame = window.frame();
        event.offsetLocation(-frame.left, -frame.top);
        window.root().dispatchInputEvent(event);
    }
}
