package sidetrip.kernel;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import sidetrip.jdk.AppStatics;

/**
 * Gives each process the framework as a zygote would: every class that has been initialized is so again, in order.
 *
 * <p>A list of caches to clear would miss some, and then one test would leak into the next.
 */
public final class FrameworkStatics {
    /** These hold what is costly and the same in all processes, or what native code points to. */
    private static final Pattern SHARED = Pattern.compile("android/(graphics|icu|system|content/res|database/sqlite)/.*"
            + "|android/(R|os/Build|os/Looper|net/Uri|text/TextDirectionHeuristics|text/Hyphenator|database/CursorWindow)(\\$.*)?"
            + "|com/android/internal/R(\\$.*)?");

    private static final List<MethodHandle> STEPS = new CopyOnWriteArrayList<>();

    private FrameworkStatics() {}

    public static boolean belongsToProcess(String name) {
        return (name.startsWith("android/") || name.startsWith("com/android/internal/"))
                && !SHARED.matcher(name).matches();
    }

    /** Each class calls this when the JVM has initialized it. */
    public static void note(Class<?> type) throws ReflectiveOperationException {
        MethodHandles.Lookup inside = MethodHandles.privateLookupIn(type, MethodHandles.lookup());
        MethodType plain = MethodType.methodType(void.class);
        STEPS.addAll(List.of(
                inside.findStatic(type, AppStatics.CLEAR, plain),
                inside.findStatic(type, AppStatics.INITIALIZE, plain)));
    }

    /** It runs on the new main thread, which has its looper, and before any other thread of the process. */
    public static void renew() throws Throwable {
        for (MethodHandle step : STEPS) {
            step.invokeExact();
        }
    }
}
