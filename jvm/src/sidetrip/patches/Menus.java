package sidetrip.patches;

import sidetrip.build.Patch;
import sidetrip.kernel.Reflect;

/** Android 14 shows the menu of an app from before Android 3 only once: it forgets the content, and keeps the frame. */
@Patch("com.android.internal.policy.PhoneWindow")
public interface Menus {
    @Patch.Before
    static void onKeyDownPanel(Object window) {
        Object[] panels = Reflect.get(window, "mPanels");
        for (int i = 0; panels != null && i < panels.length; i++) {
            if (panels[i] != null && Reflect.get(panels[i], "shownPanelView") == null) {
                Reflect.set(panels[i], "refreshDecorView", true);
            }
        }
    }
}
