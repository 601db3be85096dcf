package sidetrip.device;

import android.graphics.Rect;
import android.view.SurfaceView;
import android.view.TextureView;
import android.view.View;
import android.view.ViewGroup;
import android.view.WindowManager.LayoutParams;
import android.view.accessibility.AccessibilityNodeIdManager;
import android.view.accessibility.AccessibilityNodeInfo;
import android.view.accessibility.AccessibilityNodeProvider;
import android.webkit.WebView;
import android.widget.Button;
import android.widget.CompoundButton;
import android.widget.ImageButton;
import android.widget.ProgressBar;
import java.util.List;
import java.util.stream.Stream;
import sidetrip.kernel.Limits;
import sidetrip.kernel.Reflect;
import sidetrip.patches.WebViews;
import sidetrip.system.SystemServer;
import sidetrip.system.Windows.Window;

/** The screen as `uiautomator` reads it: from each view's `AccessibilityNodeInfo`. It is made on the main thread. */
final class LayoutDump {
    private static final int FETCH_ALL = AccessibilityNodeInfo.FLAG_SERVICE_REQUESTS_INCLUDE_NOT_IMPORTANT_VIEWS
            | AccessibilityNodeInfo.FLAG_SERVICE_REQUESTS_REPORT_VIEW_IDS;
    private static final int DEEPEST = 400;
    private static final int USUAL_LENGTH = 1 << 15;

    private final StringBuilder out = new StringBuilder(USUAL_LENGTH);
    private final Rect screen;
    private final String xml;
    private boolean hasControl;
    private boolean hasSpinner;
    private boolean hasWords;

    LayoutDump(SystemServer server) {
        screen = server.display.bounds();
        out.append("<?xml version='1.0' encoding='UTF-8' standalone='yes' ?><hierarchy rotation=\"")
                .append(server.display.rotation())
                .append("\">");
        List<Window> shown = server.windows.shown();
        int focused = shown.indexOf(server.windows.focused());
        for (int i = Math.max(0, focused); i < shown.size(); i++) {
            int start = out.length();
            hasWords = false;
            addWindow(shown.get(i));
            // Above the focus lie lists of suggestions, but also the handles of a text's cursor.
            if (i != focused && (!hasWords || shown.get(i).has(LayoutParams.FLAG_NOT_TOUCHABLE))) {
                out.setLength(start);
            }
        }
        xml = out.append("</hierarchy>").toString();
    }

    String xml() {
        return xml;
    }

    /** A splash screen, or one that says that more is to come. */
    boolean seemsToLoad() {
        return hasSpinner || !hasControl;
    }

    private void addWindow(Window window) {
        Object attachment = Reflect.get(window.root(), "mAttachInfo");
        Reflect.set(attachment, "mAccessibilityFetchFlags", FETCH_ALL);
        try {
            View root = window.root().getView();
            add(root, root.createAccessibilityNodeInfo(), 0, 0);
        } finally {
            Reflect.set(attachment, "mAccessibilityFetchFlags", 0);
        }
    }

    private void add(View host, AccessibilityNodeInfo node, int index, int depth) {
        hasControl |= node.isClickable() || node.isCheckable() || node.isScrollable() || node.isEditable();
        hasWords |= node.getText() != null || node.getContentDescription() != null;
        out.append("<node");
        describe(node, index);
        if (isUnwired(host)) {
            attribute("unwired", true);
        }
        out.append('>');
        for (int i = 0; i < node.getChildCount() && depth < DEEPEST; i++) {
            long id = node.getChildId(i);
            View view = find(host, AccessibilityNodeInfo.getAccessibilityViewId(id));
            AccessibilityNodeInfo child = view == null || !view.isShown()
                    ? null
                    : nodeOf(view, AccessibilityNodeInfo.getVirtualDescendantId(id));
            if (child != null && child.isVisibleToUser()) {
                notice(view);
                add(view, child, i, depth + 1);
            }
        }
        out.append("</node>");
    }

    /** Android 14 has lost track of two kinds of view that earlier ones list: an activity in a tab, and an old scroller. */
    private static View find(View parent, int id) {
        View known = AccessibilityNodeIdManager.getInstance().findView(id);
        if (known != null && id != AccessibilityNodeInfo.ROOT_ITEM_ID) {
            return known;
        }
        for (int i = 0; parent instanceof ViewGroup group && i < group.getChildCount(); i++) {
            if (group.getChildAt(i).isShown() && group.getChildAt(i).getAccessibilityViewId() == id) {
                return group.getChildAt(i);
            }
        }
        return null;
    }

    private static AccessibilityNodeInfo nodeOf(View view, int virtualId) {
        AccessibilityNodeProvider provider = view.getAccessibilityNodeProvider();
        return provider == null ? view.createAccessibilityNodeInfo() : provider.createAccessibilityNodeInfo(virtualId);
    }

    /** A plain button that nothing listens to. One of the app's own classes may handle its touches itself. */
    private static boolean isUnwired(View view) {
        String type = view.getClass().getName();
        boolean isPlain = type.startsWith("android") || type.startsWith("com.google.android.material.");
        if (!isPlain || view instanceof CompoundButton || !(view instanceof Button || view instanceof ImageButton)) {
            return false;
        }
        Object listeners = Reflect.get(view, "mListenerInfo");
        return listeners == null
                || Stream.of("mOnClickListener", "mOnTouchListener", "mOnLongClickListener")
                        .allMatch(name -> Reflect.get(listeners, name) == null);
    }

    private void notice(View view) {
        hasSpinner |= view instanceof ProgressBar bar && bar.isIndeterminate();
        if (view instanceof WebView page && WebViews.isBlank(page)) {
            Limits.note(Limits.Kind.WEB_VIEW, "the content of a WebView");
        } else if (view instanceof SurfaceView || view instanceof TextureView) {
            Limits.note(
                    Limits.Kind.NATIVE,
                    "the content of a " + (view instanceof SurfaceView ? "SurfaceView" : "TextureView"));
        }
    }

    private void describe(AccessibilityNodeInfo node, int index) {
        Rect bounds = new Rect();
        node.getBoundsInScreen(bounds);
        if (!bounds.intersect(screen)) {
            bounds.setEmpty();
        }
        attribute("index", index);
        attribute("text", node.getText());
        attribute("resource-id", node.getViewIdResourceName());
        attribute("class", node.getClassName());
        attribute("package", node.getPackageName());
        attribute("content-desc", node.getContentDescription());
        attribute("checkable", node.isCheckable());
        attribute("checked", node.isChecked());
        attribute("clickable", node.isClickable());
        attribute("enabled", node.isEnabled());
        attribute("focusable", node.isFocusable());
        attribute("focused", node.isFocused());
        attribute("scrollable", node.isScrollable());
        attribute("long-clickable", node.isLongClickable());
        attribute("password", node.isPassword());
        attribute("selected", node.isSelected());
        attribute("bounds", bounds.toShortString());
        if (node.isEditable()) {
            attribute("hint", node.getHintText());
            attribute("input-type", node.getInputType());
        }
    }

    private void attribute(String name, boolean value) {
        out.append(' ').append(name).append(value ? "=\"true\"" : "=\"false\"");
    }

    private void attribute(String name, Object value) {
        out.append(' ').append(name).append("=\"");
        String text = value == null ? "" : value.toString();
        for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
            int c = text.codePointAt(i);
            if (c > '>' && c < 0x7f) {
                out.append((char) c);
            } else if ("&<>\"\n\r\t".indexOf(c) >= 0) {
                out.append("&#").append(c).append(';');
            } else {
                boolean isForbidden =
                        c < ' ' || Character.getType(c) == Character.SURROGATE || c == 0xfffe || c == 0xffff;
                out.appendCodePoint(isForbidden ? '.' : c);
            }
        }
        out.append('"');
    }
}
