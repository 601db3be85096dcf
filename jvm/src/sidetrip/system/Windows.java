package sidetrip.system;

import android.app.WindowConfiguration;
import android.graphics.Rect;
import android.os.Bundle;
import android.os.IBinder;
import android.os.RemoteException;
import android.util.MergedConfiguration;
import android.view.IWindow;
import android.view.IWindowSession;
import android.view.InputChannel;
import android.view.InsetsSourceControl;
import android.view.InsetsState;
import android.view.SurfaceControl;
import android.view.View;
import android.view.ViewRootImpl;
import android.view.WindowLayout;
import android.view.WindowManager.LayoutParams;
import android.view.WindowManagerGlobal;
import android.window.ClientWindowFrames;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import sidetrip.kernel.Reflect;

/** The window manager: each window's frame, their order, and which has the focus. */
public final class Windows extends IWindowSession.Default {
    /** The activity is null for an overlay, and the parent for all but a panel or popup. */
    public record Window(IWindow client, ViewRootImpl root, ActivityRecord activity, Window parent) {
        public LayoutParams attributes() {
            return root.mWindowAttributes;
        }

        public boolean has(int flag) {
            return (attributes().flags & flag) != 0;
        }

        public Rect frame() {
            return new Rect(Reflect.<Rect>get(root, "mWinFrame"));
        }

        Window base() {
            return parent == null ? this : parent.base();
        }
    }

    private static final int FAR = 100_000;

    private final SystemServer server;
    /** The oldest first. */
    private final List<Window> all = new ArrayList<>();

    private Window focused;

    Windows(SystemServer server) {
        this.server = server;
    }

    private Window find(IBinder client) {
        return all.stream()
                .filter(it -> it.client.asBinder() == client)
                .findFirst()
                .orElse(null);
    }

    @Override
    public int addToDisplayAsUser(
            IWindow client,
            LayoutParams attributes,
            int visibility,
            int display,
            int user,
            int visibleTypes,
            InputChannel input,
            InsetsState insets,
            InsetsSourceControl.Array controls,
            Rect parentFrame,
            float[] scale) {
        boolean isAttached =
                attributes.type >= LayoutParams.FIRST_SUB_WINDOW && attributes.type <= LayoutParams.LAST_SUB_WINDOW;
        Window parent = isAttached ? find(attributes.token) : null;
        ActivityRecord activity = parent == null ? server.task.find(attributes.token) : parent.activity;
        if (isAttached && (parent == null || parent.parent != null)) {
            return WindowManagerGlobal.ADD_BAD_SUBWINDOW_TOKEN;
        } else if (activity == null && attributes.type <= LayoutParams.LAST_APPLICATION_WINDOW) {
            return WindowManagerGlobal.ADD_BAD_APP_TOKEN;
        }
        all.add(new Window(
                client,
                Reflect.<WeakReference<ViewRootImpl>>get(client, "mViewAncestor")
                        .get(),
                activity,
                parent));
        insets.set(server.display.insets(visibleTypes));
        parentFrame.set(parent == null ? new Rect(0, 0, -1, -1) : parent.frame());
        boolean isVisible = activity == null || activity.state != ActivityRecord.State.STOPPED;
        return WindowManagerGlobal.ADD_FLAG_IN_TOUCH_MODE | (isVisible ? WindowManagerGlobal.ADD_FLAG_APP_VISIBLE : 0);
    }

    @Override
    public void remove(IWindow client) {
        all.removeIf(it -> it.client == client || it.base().client == client);
    }

    @Override
    public int relayout(
            IWindow client,
            LayoutParams attributes,
            int width,
            int height,
            int visibility,
            int flags,
            int sequence,
            int sync,
            ClientWindowFrames frames,
            MergedConfiguration configuration,
            SurfaceControl surface,
            InsetsState insets,
            InsetsSourceControl.Array controls,
            Bundle extras) {
        Window window = find(client.asBinder());
        if (window != null) {
            insets.set(place(window, width, height, frames));
            configuration.setTo(Reflect.get(window.root, "mLastReportedMergedConfiguration"));
        }
        return 0;
    }

    private InsetsState place(Window window, int width, int height, ClientWindowFrames frames) {
        int visibleTypes = window.root.getInsetsController().getRequestedVisibleTypes();
        InsetsState insets = server.display.insets(visibleTypes);
        Rect noCutout = new Rect(-FAR, -FAR, FAR, FAR);
        frames.attachedFrame = window.parent == null ? null : window.parent.frame();
        new WindowLayout()
                .computeFrames(
                        window.attributes(),
                        insets,
                        noCutout,
                        server.display.bounds(),
                        WindowConfiguration.WINDOWING_MODE_FULLSCREEN,
                        width,
                        height,
                        visibleTypes,
                        1,
                        frames);
        return insets;
    }

    /** For an activity that handles a change of configuration itself. */
    void resize(ActivityRecord activity) throws RemoteException {
        for (Window window : all) {
            View view = window.root.getView();
            if (window.activity == activity && view != null) {
                ClientWindowFrames frames = new ClientWindowFrames();
                InsetsState insets = place(window, view.getMeasuredWidth(), view.getMeasuredHeight(), frames);
                MergedConfiguration configuration =
                        new MergedConfiguration(server.display.configuration(), server.display.configuration());
                window.client.resized(frames, false, configuration, insets, true, false, 0, 0, false);
            }
        }
    }

    void setVisible(ActivityRecord activity, boolean isVisible) throws RemoteException {
        for (Window window : all) {
            if (window.activity == activity) {
                window.client.dispatchAppVisibility(isVisible);
            }
        }
    }

    /** The lowest first. A dialog that is shown in `onCreate` is added before its activity's window, yet lies above it. */
    public List<Window> shown() {
        synchronized (SystemServer.LOCK) {
            Comparator<Window> order = Comparator.<Window>comparingInt(
                            it -> it.activity == null ? Integer.MAX_VALUE : server.task.stack.indexOf(it.activity))
                    .thenComparing(it -> it.base().attributes().type != LayoutParams.TYPE_BASE_APPLICATION)
                    .thenComparingInt(it -> all.indexOf(it.base()));
            return all.stream().filter(this::isShown).sorted(order).toList();
        }
    }

    private boolean isShown(Window window) {
        View view = window.root.getView();
        boolean isDrawn =
                view != null && view.getVisibility() == View.VISIBLE && !Reflect.<Boolean>get(window.root, "mFirst");
        return isDrawn
                && (window.activity == null || server.lifecycle.isVisible(window.activity))
                && (window.parent == null || isShown(window.parent));
    }

    /** Null if none has it. */
    public Window focused() {
        return focused;
    }

    /** Says whether it has moved. */
    boolean updateFocus() {
        List<Window> candidates = server.lifecycle.isCovered() ? List.of() : shown();
        Window wanted = candidates.stream()
                .filter(it -> !it.has(LayoutParams.FLAG_NOT_FOCUSABLE))
                .reduce((lower, upper) -> upper)
                .orElse(null);
        if (wanted == focused) {
            return false;
        }
        if (focused != null && all.contains(focused)) {
            focused.root.windowFocusChanged(false);
        }
        if (wanted != null) {
            wanted.root.windowFocusChanged(true);
        }
        focused = wanted;
        return true;
    }

    void forgetProcess() {
        all.clear();
        focused = null;
    }
}
