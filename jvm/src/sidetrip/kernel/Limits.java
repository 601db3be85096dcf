package sidetrip.kernel;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import sidetrip.jdk.AppThreads;

/** What the app has reached and the device cannot do, and what it has asked of the world outside. */
public final class Limits {
    public enum Kind {
        NATIVE,
        WEB_VIEW,
        SERVICE,
        /** A failure of our own. */
        DEVICE,
        /** The rest are no limits: the world outside has answered as it could on a phone. */
        INTENT,
        HOST,
        PAGE,
        TOAST;

        public boolean isLimit() {
            return compareTo(DEVICE) <= 0;
        }

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public record Note(Kind kind, String what) {}

    private static final int MOST_NOTES = 32;
    private static final int LONGEST_NOTE = 300;
    private static final Set<Note> NEW = new LinkedHashSet<>();
    private static boolean isReached;

    private Limits() {}

    public static synchronized void note(Kind kind, String what) {
        // What a thread does as it unwinds is not the app's doing, and neither is what the collector does.
        if (AppThreads.includesCurrent()
                ? AppThreads.isEnding()
                : Thread.currentThread().getName().equals("Finalizer")) {
            return;
        }
        if (NEW.size() < MOST_NOTES || kind.isLimit() && !isReached) {
            NEW.add(new Note(kind, what.substring(0, Math.min(what.length(), LONGEST_NOTE))));
        }
        isReached |= kind.isLimit();
    }

    /** Notes a limit that leaves no way on, and gives the error to throw. */
    public static Error stop(Kind kind, String what) {
        note(kind, what);
        return new UnsatisfiedLinkError(what);
    }

    /** Once one is, nothing that the app does is its own fault. */
    public static synchronized boolean isReached() {
        return isReached;
    }

    public static synchronized List<Note> takeNew() {
        List<Note> notes = new ArrayList<>(NEW);
        NEW.clear();
        return notes;
    }

    public static synchronized void reset() {
        NEW.clear();
        isReached = false;
    }
}
