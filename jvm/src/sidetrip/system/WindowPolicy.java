package sidetrip.system;

import android.content.res.Configuration;
import android.os.Bundle;
import android.os.IBinder;
import android.view.IRotationWatcher;
import android.view.IWindowManager;
import android.view.IWindowSession;
import android.view.IWindowSessionCallback;
import android.view.InsetsState;
import android.view.WindowInsets;

/** What holds for all windows. Its animation scale is the default, 0, as on a phone that Sidetrip has set up. */
final class WindowPolicy extends IWindowManager.Default {
    private final Display display;

    WindowPolicy(SystemServer server) {
        display = server.display;
    }

    @Override
    public IWindowSession openSession(IWindowSessionCallback callback) {
        return Binders.of(IWindowSession.class);
    }

    @Override
    public boolean isInTouchMode(int id) {
        return true;
    }

    @Override
    public boolean hasNavigationBar(int id) {
        return true;
    }

    @Override
    public int getDefaultDisplayRotation() {
        return display.rotation();
    }

    @Override
    public int watchRotation(IRotationWatcher watcher, int id) {
        return display.rotation();
    }

    @Override
    public boolean getWindowInsets(int id, IBinder token, InsetsState insets) {
        insets.set(display.insets(WindowInsets.Type.defaultVisible()));
        return false;
    }

    @Override
    public Configuration attachWindowContextToDisplayArea(IBinder token, int type, int id, Bundle options) {
        return display.configuration();
    }

    @Override
    public Configuration attachToDisplayContent(IBinder token, int id) {
        return display.configuration();
    }
}
