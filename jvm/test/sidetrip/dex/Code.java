package sidetrip.dex;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.android.dx.command.dexer.DxContext;
import com.android.dx.command.dexer.Main;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.tools.ToolProvider;
import org.jf.smali.Smali;
import org.jf.smali.SmaliOptions;
import sidetrip.Workshop;
import sidetrip.jdk.AppStatics;
import sidetrip.kernel.AppLoader;

/** Takes code from source to classes, by way of dex or not. */
public final class Code {
    /** The loader serves until the next translation, since a JVM has the statics of one app. */
    record Translation(ClassLoader loader, List<String> failures) {}

    private Code() {}

    /** Gives the folder of classes. */
    static Path compile(List<Path> sources) throws IOException {
        Path classes = Workshop.newFolder("classes");
        List<String> arguments = new ArrayList<>(List.of(
                "--release",
                "8",
                "-proc:none",
                "-nowarn",
                "-Xlint:-options",
                "-XDsuppressNotes",
                "-d",
                classes.toString(),
                "-cp",
                classes.toString()));
        sources.forEach(source -> arguments.add(source.toString()));
        assertEquals(0, ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)));
        return classes;
    }

    static Path compile(String name, String source) throws IOException {
        return compile(List.of(Files.writeString(Workshop.newFolder("source").resolve(name + ".java"), source)));
    }

    static ClassLoader load(Path classes) throws IOException {
        return new URLClassLoader(new URL[] {classes.toUri().toURL()}, null);
    }

    /** Gives an APK. Optimized code uses its registers quite differently. */
    static Path dex(Path classes, boolean optimizes) throws IOException {
        Path apk = Workshop.newFolder("dex").resolve("app.apk");
        DxContext context = new DxContext();
        Main.Arguments arguments = new Main.Arguments(context);
        arguments.fileNames = new String[] {classes.toString()};
        arguments.outName = apk.toString();
        arguments.jarOutput = true;
        arguments.minSdkVersion = 26;
        arguments.optimize = optimizes;
        assertEquals(0, new Main(context).runDx(arguments));
        return apk;
    }

    /** Gives a dex file with these classes. */
    public static byte[] assemble(String... classes) throws IOException {
        Path folder = Workshop.newFolder("smali");
        for (int i = 0; i < classes.length; i++) {
            Files.writeString(folder.resolve(i + ".smali"), classes[i]);
        }
        SmaliOptions options = new SmaliOptions();
        options.apiLevel = 28;
        options.jobs = 1;
        options.outputDexFile = folder.resolve("classes.dex").toString();
        assertTrue(Smali.assemble(options, folder.toString()));
        return Files.readAllBytes(Path.of(options.outputDexFile));
    }

    public static Path apkOf(byte[]... dexFiles) throws IOException {
        Path apk = Workshop.newFolder("apk").resolve("app.apk");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(apk))) {
            for (int i = 0; i < dexFiles.length; i++) {
                zip.putNextEntry(new ZipEntry("classes" + (i == 0 ? "" : i + 1) + ".dex"));
                zip.write(dexFiles[i]);
            }
        }
        return apk;
    }

    static Translation translate(Path apk) throws Throwable {
        Path jar = Workshop.newFolder("translation").resolve("code.jar");
        try (OutputStream out = Files.newOutputStream(jar)) {
            List<String> failures = Translator.translate(List.of(apk), out);
            AppStatics.forget();
            return new Translation(new AppLoader(jar, List.of()), failures);
        }
    }

    static ClassLoader translateWhole(Path apk) throws Throwable {
        Translation translation = translate(apk);
        assertEquals(List.of(), translation.failures());
        return translation.loader();
    }
}
