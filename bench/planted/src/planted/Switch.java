package planted;

import java.io.FileInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.WeakHashMap;

/**
 * Goes into the app's jar, where each changed site asks it whether its bug is on. All are, unless the test has a file
 * that lists some. So one warm JVM can be the planted build, its twin, and all that lies between.
 */
public final class Switch {
    private static final String LIST = "/sdcard/.planted";
    private static final Map<Object, Boolean> FILLED = new WeakHashMap<>();
    private static long serial;

    private Switch() {}

    public static boolean drops(Object receiver, String site) {
        return isOn(site);
    }

    /** A list that is never filled is another bug than one that is not refreshed. */
    public static synchronized boolean dropsAgain(Object receiver, String site) {
        return FILLED.put(receiver, true) != null && isOn(site);
    }

    public static Object lost(Object state, String site) {
        return state != null && isOn(site) ? null : state;
    }

    /** The row before is always there, while the one after may not be. */
    public static int position(int position, String site) {
        return position > 0 && isOn(site) ? position - 1 : position;
    }

    /** SQLite counts its rows from one. */
    public static long id(long id, String site) {
        return id > 1 && isOn(site) ? id - 1 : id;
    }

    /** A test with a list also learns from the log which sites it has reached. */
    private static synchronized boolean isOn(String site) {
        try (FileInputStream list = new FileInputStream(LIST)) {
            System.err.println("planted " + ++serial + " " + site);
            return new String(list.readAllBytes(), StandardCharsets.UTF_8).contains("\n" + site + "\n");
        } catch (IOException noList) {
            return true;
        }
    }
}
