package sidetrip;

import android.content.pm.PackageParser;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import sidetrip.build.RuntimeFolder;
import sidetrip.device.Device;
import sidetrip.dex.Translator;
import sidetrip.system.Display;

/** The three commands of the folder's README. */
public final class Main {
    private static final int BAD_INPUT = 2;
    private static final int FAILED = 3;

    private Main() {}

    public static void main(String[] arguments) {
        OutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
        // Whatever the app or a library prints belongs in the log.
        System.setOut(System.err);
        int status = 0;
        try {
            switch (arguments.length == 0 ? "" : arguments[0]) {
                case "build" ->
                    RuntimeFolder.build(Path.of(arguments[1]), Path.of(arguments[2]), Path.of(arguments[3]));
                case "translate" -> translate(paths(arguments, 1), out);
                case "device" -> Device.serve(size(arguments), paths(arguments, 4), out);
                default -> refuse("give `build`, `translate` or `device`");
            }
        } catch (PackageParser.PackageParserException unreadable) {
            refuse("Android cannot install the APK: " + unreadable.getMessage()
                    + (unreadable.getCause() == null ? "" : " (" + unreadable.getCause() + ")"));
        } catch (Throwable failure) {
            failure.printStackTrace();
            status = FAILED;
        }
        // The app's threads would keep the JVM alive.
        Runtime.getRuntime().halt(status);
    }

    private static void translate(List<Path> apks, OutputStream out) {
        try {
            Translator.translate(apks, out).forEach(System.err::println);
        } catch (IOException | RuntimeException | StackOverflowError damaged) {
            refuse("the APK's code cannot be read (" + damaged + "); check that `adb install` takes it");
        }
    }

    private static Display.Size size(String[] arguments) {
        return new Display.Size(
                Integer.parseInt(arguments[1]), Integer.parseInt(arguments[2]), Integer.parseInt(arguments[3]));
    }

    private static List<Path> paths(String[] arguments, int from) {
        return Arrays.stream(arguments).skip(from).map(Path::of).toList();
    }

    private static void refuse(String why) {
        System.err.println(why.replace('\n', ' '));
        Runtime.getRuntime().halt(BAD_INPUT);
    }
}
