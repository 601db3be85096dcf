package sidetrip.jdk;

import java.io.File;
import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProtocolFamily;
import java.net.UnknownHostException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;
import sidetrip.build.Patch;

/** Makes the JVM a process of the device: its threads, its end, its randomness and its network. */
public final class JdkPatches {
    private JdkPatches() {}

    @Patch("java.lang.Thread")
    public interface Threads {
        @Patch.Before
        static void start(Thread thread) {
            // The JVM's own helpers are started by whoever needs them first, and serve all processes.
            if (AppThreads.includesCurrent() && !thread.getClass().getName().startsWith("jdk.internal.")) {
                AppThreads.checkpoint();
                AppThreads.add(thread);
            }
        }

        @Patch.Before
        static void run() {
            AppThreads.checkpoint();
        }

        /** A wait clears the flag before its thread can say that it is awake. */
        @Patch.Before
        static void interrupt(Thread thread) {
            Sleepers.wakes(thread);
        }

        static void dispatchUncaughtException(Thread thread, Throwable failure) {
            if (!AppThreads.includesCurrent()) {
                failure.printStackTrace();
            } else if (!AppThreads.isEnding()) {
                AppThreads.host.threadFails(failure);
            }
        }
    }

    @Patch(value = "java.lang.Runtime", skips = "addShutdownHook")
    public interface Process {
        @Patch.Before({"exit", "halt"})
        static void exit() {
            if (AppThreads.includesCurrent()) {
                AppThreads.host.exit();
                AppThreads.checkpoint();
            }
        }

        /** Loading a library is no limit yet: calling it is. */
        static void loadLibrary0(Runtime runtime, Class<?> caller, String name) {
            if (isJdk(caller)) {
                Original.loadLibrary0(runtime, caller, name);
            }
        }

        static void load0(Runtime runtime, Class<?> caller, String file) {
            if (isJdk(caller) || !AppThreads.includesCurrent()) {
                Original.load0(runtime, caller, file);
            }
        }

        private static boolean isJdk(Class<?> caller) {
            return caller == null || caller.getModule().isNamed();
        }

        final class Original {
            static native void loadLibrary0(Runtime runtime, Class<?> caller, String name);

            static native void load0(Runtime runtime, Class<?> caller, String file);
        }
    }

    @Patch("java.lang.ProcessBuilder")
    public interface Programs {
        @Patch.Before
        static void start(ProcessBuilder builder) throws IOException {
            AppThreads.host.needsNativeCode("the program " + builder.command().get(0));
            throw new IOException("the device runs no programs");
        }
    }

    @Patch("java.io.File")
    public interface Dates {
        static long lastModified(File file) {
            long millis = Original.lastModified(file);
            return AppThreads.includesCurrent() ? AppThreads.host.dateOf(file, millis) : millis;
        }

        final class Original {
            static native long lastModified(File file);
        }
    }

    @Patch("java.lang.reflect.Field")
    public interface Fields {
        @Patch.Before({
            "get", "getBoolean", "getByte", "getChar", "getShort", "getInt", "getLong", "getFloat", "getDouble",
            "set", "setBoolean", "setByte", "setChar", "setShort", "setInt", "setLong", "setFloat", "setDouble"
        })
        static void reach(Field field) {
            AppStatics.ensureIf(field.getDeclaringClass(), Modifier.isStatic(field.getModifiers()));
        }
    }

    /** An identity hash would order a set of constants differently in each run. */
    @Patch("java.lang.Enum")
    public interface Enums {
        static int hashCode(Enum<?> constant) {
            return constant.ordinal();
        }
    }

    @Patch("java.util.Random")
    public interface Seeds {
        static long seedUniquifier() {
            return Dice.next();
        }
    }

    @Patch("java.util.concurrent.ThreadLocalRandom")
    public interface ThreadSeeds {
        static long nextSeed(ThreadLocalRandom random) {
            return Dice.next();
        }
    }

    @Patch("java.lang.Math")
    public interface Fractions {
        static double random() {
            return new Random().nextDouble();
        }
    }

    @Patch("java.util.Collections")
    public interface Lists {
        static void shuffle(List<?> list) {
            Collections.shuffle(list, new Random());
        }

        /** Older apps may sort a list as they go through it, since for them Android does not count that as a change. */
        @SuppressWarnings("unchecked")
        static <T> void sort(List<T> list, Comparator<? super T> order) {
            if (list.getClass() != ArrayList.class) {
                list.sort(order);
                return;
            }
            T[] sorted = (T[]) list.toArray();
            Arrays.sort(sorted, order);
            for (int i = 0; i < sorted.length; i++) {
                list.set(i, sorted[i]);
            }
        }

        static <T> void sort(List<T> list) {
            sort(list, null);
        }
    }

    /** UUIDs and salts come from here. A real server's keys must still be secret. */
    @Patch("java.security.SecureRandom")
    public interface Secrets {
        static void nextBytes(SecureRandom random, byte[] bytes) {
            if (isForTls()) {
                Original.nextBytes(random, bytes);
            } else {
                new Random().nextBytes(bytes);
            }
        }

        final class Original {
            static native void nextBytes(SecureRandom random, byte[] bytes);
        }
    }

    private static boolean isForTls() {
        return StackWalker.getInstance()
                .walk(frames -> frames.anyMatch(it -> it.getClassName().startsWith("sun.security.ssl.")));
    }

    @Patch("java.net.Inet4AddressImpl")
    public interface Names {
        static InetAddress[] lookupAllHostAddr(Object resolver, String name) throws UnknownHostException {
            return new InetAddress[] {AppThreads.host.lookUp(name)};
        }
    }

    @Patch("sun.nio.ch.Net")
    public interface Connections {
        static int connect(ProtocolFamily family, FileDescriptor socket, InetAddress host, int port)
                throws IOException {
            InetSocketAddress way = AppThreads.host.route(new InetSocketAddress(host, port));
            return Original.connect(family, socket, way.getAddress(), way.getPort());
        }

        final class Original {
            static native int connect(ProtocolFamily family, FileDescriptor socket, InetAddress host, int port)
                    throws IOException;
        }
    }
}
