package sidetrip.jdk;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Initializes the app's classes once in each process, as a VM does once in its life.
 *
 * <p>So a new process needs no new class loader, and keeps the code that the JVM has loaded and compiled. Translated
 * code calls {@link #ensure} wherever Android would initialize a class.
 */
public final class AppStatics {
    /** The methods that each class with static state is given. */
    public static final String INITIALIZE = "$initialize";

    public static final String CLEAR = "$clear";

    private static final Map<String, Integer> NUMBERS = new HashMap<>();
    private static final List<Entry> TOUCHED = new ArrayList<>();
    private static boolean[] isReady;
    private static Entry[] entries;
    private static ClassLoader loader;
    private static MethodHandles.Lookup lookup;

    private static final class Entry {
        int number;
        int parent;
        String name;
        Class<?> type;
        MethodHandle initialize;
        MethodHandle clear;
        boolean hasBegun;
        boolean hasFailed;
    }

    private AppStatics() {}

    /** Each line of the table has the number of a class's parent, and its name. */
    public static void install(List<String> table, ClassLoader app, MethodHandles.Lookup access) {
        entries = new Entry[table.size()];
        isReady = new boolean[table.size()];
        for (int number = 0; number < entries.length; number++) {
            String[] line = table.get(number).split(" ", 2);
            Entry entry = new Entry();
            entry.number = number;
            entry.parent = Integer.parseInt(line[0]);
            entry.name = line[1];
            entries[number] = entry;
            NUMBERS.put(entry.name, number);
        }
        lookup = access;
        loader = app;
    }

    public static void ensure(int number) {
        if (!isReady[number]) {
            initialize(entries[number]);
        }
    }

    /** For what reflection reaches. */
    public static void ensureIf(Class<?> type, boolean isWanted) {
        for (Class<?> own = type;
                isWanted && loader != null && own != null && own.getClassLoader() == loader;
                own = own.getSuperclass()) {
            Integer number = NUMBERS.get(own.getName());
            if (number != null) {
                ensure(number);
                return;
            }
        }
    }

    private static void initialize(Entry entry) {
        synchronized (entry) {
            if (entry.hasFailed) {
                throw new NoClassDefFoundError(entry.name);
            } else if (entry.hasBegun) {
                return;
            }
            entry.hasBegun = true;
            synchronized (TOUCHED) {
                TOUCHED.add(entry);
            }
            try {
                if (entry.parent >= 0) {
                    ensure(entry.parent);
                }
                link(entry);
                entry.initialize.invokeExact();
                isReady[entry.number] = true;
            } catch (Throwable failure) {
                entry.hasFailed = true;
                throw failure instanceof Error error ? error : new ExceptionInInitializerError(failure);
            }
        }
    }

    private static void link(Entry entry) throws ReflectiveOperationException {
        if (entry.clear == null) {
            entry.type = Class.forName(entry.name, false, loader);
            MethodHandles.Lookup inside = MethodHandles.privateLookupIn(entry.type, lookup);
            entry.initialize = inside.findStatic(entry.type, INITIALIZE, MethodType.methodType(void.class));
            entry.clear = inside.findStatic(entry.type, CLEAR, MethodType.methodType(void.class));
        }
    }

    /** No thread of the app may be running. */
    public static void forget() throws Throwable {
        for (Entry entry : TOUCHED) {
            isReady[entry.number] = false;
            entry.hasBegun = false;
            entry.hasFailed = false;
            if (entry.clear != null) {
                entry.clear.invokeExact();
                forgetConstants(entry.type);
            }
        }
        TOUCHED.clear();
    }

    private static void forgetConstants(Class<?> type) throws ReflectiveOperationException {
        for (String name : type.isEnum() ? List.of("enumConstants", "enumConstantDirectory") : List.<String>of()) {
            Field cache = Class.class.getDeclaredField(name);
            cache.setAccessible(true);
            cache.set(type, null);
        }
    }
}
