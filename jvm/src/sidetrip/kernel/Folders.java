package sidetrip.kernel;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import sidetrip.jdk.Clock;

/** Where things are. In the sandbox these are a phone's own paths, which some apps have written in. */
public final class Folders {
    private static final Path ROOT = Path.of(System.getProperty("sidetrip.root", "/"));

    public static final Path RUNTIME = ROOT.resolve("runtime");
    public static final Path APP = ROOT.resolve("app");
    public static final Path GATE = ROOT.resolve("gate");
    public static final Path DATA = ROOT.resolve("data");
    public static final Path TEMPORARY = DATA.resolve("tmp");
    public static final Path SHARED = (ROOT.getParent() == null ? ROOT : DATA).resolve("storage/emulated/0");

    private static final List<String> STANDARD = List.of(
            "Alarms",
            "DCIM",
            "Documents",
            "Download",
            "Movies",
            "Music",
            "Notifications",
            "Pictures",
            "Podcasts",
            "Ringtones");
    private static final int MOST_STAMPED = 2_000;
    private static final long REAL_START = System.currentTimeMillis() - 60_000;

    /** The dates that the app has been told since then. It may have flushed the file just after it asked. */
    private static final Map<Path, Long> TOLD = new ConcurrentHashMap<>();

    private Folders() {}

    /** Leaves what a new phone has. */
    public static void wipe() throws IOException {
        try (Stream<Path> all = Files.walk(DATA).skip(1).peek(it -> it.toFile().setWritable(true))) {
            for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
        for (String name : STANDARD) {
            Files.createDirectories(DATA.resolve("storage/emulated/0").resolve(name));
        }
        Files.createDirectories(TEMPORARY);
        Files.createDirectories(DATA.resolve("data"));
        Files.createSymbolicLink(Files.createDirectories(DATA.resolve("user")).resolve("0"), DATA.resolve("data"));
        Files.createSymbolicLink(Files.createDirectories(DATA.resolve("mnt")).resolve("sdcard"), SHARED);
    }

    /** The kernel dates files by the real time. This gives the device's time to those written since the last call. */
    public static void stampFiles() {
        try (Stream<Path> written = Files.find(
                DATA,
                Integer.MAX_VALUE,
                (path, it) ->
                        !it.isSymbolicLink() && isReal(it.lastModifiedTime().toMillis()))) {
            for (Path path : written.limit(MOST_STAMPED).toList()) {
                Files.setLastModifiedTime(path, FileTime.fromMillis(TOLD.getOrDefault(path, Clock.epochMillis())));
            }
        } catch (IOException | UncheckedIOException changing) {
            // The app is still at work there, and the next call will do.
        }
        TOLD.clear();
    }

    /** When a file was written, on the device's clock. */
    public static long dateOf(long millis) {
        return isReal(millis) ? Clock.epochMillis() : millis;
    }

    /** The same, for an app that asks. If it asks again, it must not find that the file has changed. */
    public static long tellDate(File file, long millis) {
        long date = dateOf(millis);
        if (date == millis || !file.setLastModified(date)) {
            return millis;
        }
        try {
            TOLD.put(file.toPath().toRealPath(), date);
        } catch (IOException | InvalidPathException gone) {
            // Then it will not be stamped either.
        }
        return date;
    }

    private static boolean isReal(long millis) {
        return millis >= REAL_START && millis <= System.currentTimeMillis();
    }
}
