package sidetrip.patches;

import android.graphics.Bitmap;
import android.graphics.Canvas;
import android.graphics.Rect;
import android.graphics.animation.RenderNodeAnimator;
import android.graphics.drawable.RippleDrawable;
import android.os.Handler;
import android.os.Looper;
import android.view.View;
import android.view.ViewRootImpl;
import sidetrip.build.Patch;
import sidetrip.jdk.Clock;
import sidetrip.kernel.Reflect;

/** Windows have no surface. They are drawn all the same, since scrollers, view animations and Compose move only then. */
public final class Drawing {
    /** Nobody sees these frames, so they are drawn this small. */
    private static final int SIDE = 32;

    private static Bitmap scrap;
    private static volatile long traversals;

    private Drawing() {}

    /** If this has not changed, neither has the screen. */
    public static long traversals() {
        return traversals;
    }

    @Patch(
            value = "android.view.ViewRootImpl",
            skips = {"createSyncIfNeeded", "enableHardwareAcceleration"})
    public interface Roots {
        @Patch.Before({"performTraversals", "dispatchDetachedFromWindow"})
        static void count() {
            traversals++;
        }

        static boolean draw(ViewRootImpl root, boolean isWhole, boolean mustDraw) {
            View view = root.getView();
            Object attachment = Reflect.get(root, "mAttachInfo");
            if (Reflect.<Boolean>get(attachment, "mViewScrollChanged")) {
                Reflect.set(attachment, "mViewScrollChanged", false);
                Reflect.call(view.getViewTreeObserver(), "dispatchOnScrollChanged");
            }
            Rect dirty = Reflect.get(root, "mDirty");
            Rect area = new Rect(dirty);
            if (isWhole || root.mIsAnimating) {
                area.set(0, 0, view.getWidth(), view.getHeight());
            }
            view.getViewTreeObserver().dispatchOnDraw();
            Reflect.set(attachment, "mDrawingTime", Clock.millis());
            dirty.setEmpty();
            root.mIsAnimating = false;
            if (!area.isEmpty()) {
                view.draw(scrapCanvas(view, area));
            }
            return false;
        }
    }

    private static Canvas scrapCanvas(View view, Rect area) {
        if (scrap == null) {
            scrap = Bitmap.createBitmap(SIDE, SIDE, Bitmap.Config.ARGB_8888);
        }
        Canvas canvas = new Canvas(scrap);
        float scale = SIDE / (float) Math.max(SIDE, Math.max(view.getWidth(), view.getHeight()));
        canvas.scale(scale, scale);
        // Less than one of its pixels would clip to nothing.
        int margin = (int) Math.ceil(1 / scale);
        area.inset(-margin, -margin);
        canvas.clipRect(area);
        return canvas;
    }

    /** There is no render thread to run these, and with animations off they end at once. */
    @Patch("android.graphics.animation.RenderNodeAnimator")
    public interface RenderThreadAnimations {
        static void moveToRunningState(RenderNodeAnimator animator) {
            Reflect.set(animator, "mState", Reflect.get(RenderNodeAnimator.class, "STATE_RUNNING"));
            Reflect.call(animator, "notifyStartListeners");
            new Handler(Looper.myLooper()).post(() -> Reflect.call(animator, "onFinished"));
        }
    }

    /** A ripple needs a newer shader compiler than the native library has, and is gone before any screenshot. */
    @Patch(
            value = "android.graphics.drawable.RippleDrawable",
            skips = {"setRippleActive", "setBackgroundActive"})
    public interface Ripples {
        static void draw(RippleDrawable ripple, Canvas canvas) {
            Reflect.call(ripple, "drawContent", canvas);
        }
    }

    /** A finger that is dragged over a field brings it up, on a surface of its own. */
    @Patch(value = "android.widget.Magnifier", skips = "show")
    public interface Lens {}

    /** The compositor, the render thread and the channel for input, none of which a window needs here. */
    @Patch(
            value = {
                "android.view.Surface",
                "android.view.SurfaceControl",
                "android.view.SurfaceSession",
                "android.view.InputChannel",
                "android.view.InputEventReceiver",
                "android.view.InputEventSender",
                "android.graphics.BLASTBufferQueue",
                "android.graphics.HardwareRenderer",
                "android.graphics.HardwareRendererObserver",
                "android.view.TextureView"
            },
            skipsNatives = true)
    public interface Compositor {}
}
