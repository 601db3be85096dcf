package sidetrip.system;

import android.content.IContentService;
import android.database.IContentObserver;
import android.net.Uri;
import android.os.RemoteException;
import android.util.Log;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The content service: it tells observers of changes. With no account, it has nothing to sync. */
final class Observers extends IContentService.Default {
    private record Observer(Uri uri, boolean seesDescendants, IContentObserver target) {
        /** A change concerns what lies below it, and what watches from above. */
        boolean sees(Uri changed) {
            List<String> path = changed.getPathSegments();
            List<String> watched = uri.getPathSegments();
            int shared = Math.min(path.size(), watched.size());
            return Objects.equals(changed.getAuthority(), uri.getAuthority())
                    && path.subList(0, shared).equals(watched.subList(0, shared))
                    && (seesDescendants || path.size() <= watched.size());
        }
    }

    private final SystemServer server;
    private final List<Observer> all = new ArrayList<>();

    Observers(SystemServer server) {
        this.server = server;
    }

    @Override
    public void registerContentObserver(
            Uri uri, boolean seesDescendants, IContentObserver observer, int user, int target) {
        all.add(new Observer(uri, seesDescendants, observer));
    }

    @Override
    public void unregisterContentObserver(IContentObserver observer) {
        all.removeIf(it -> it.target == observer);
    }

    @Override
    public void notifyChange(
            Uri[] uris, IContentObserver source, boolean tellsSource, int flags, int user, int target, String name) {
        for (Uri uri : uris) {
            for (Observer observer : all) {
                boolean isSource = observer.target == source;
                if (observer.sees(uri) && (!isSource || tellsSource)) {
                    server.onBinderThread(() -> tell(observer.target, isSource, uri, flags, user));
                }
            }
        }
    }

    /** Binder only logs what a one-way call throws, and an observer with no handler runs inside that call. */
    private static void tell(IContentObserver observer, boolean isSource, Uri uri, int flags, int user)
            throws RemoteException {
        try {
            observer.onChangeEtc(isSource, new Uri[] {uri}, flags, user);
        } catch (RuntimeException thrown) {
            Log.w("Binder", "An observer has thrown", thrown);
        }
    }

    void forgetProcess() {
        all.clear();
    }
}
