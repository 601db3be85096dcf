package sidetrip.build;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Security;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.objectweb.asm.tree.ClassNode;
import sidetrip.system.KeyStores;

/** Builds all that a device needs from the pinned jars and from the JVM that runs this, once for each machine. */
public final class RuntimeFolder {
    public static final int API_LEVEL = 34;

    /** The phone's own processes are in Android's jar too, as are classes that the JVM has itself. */
    private static final Pattern NOT_FOR_APPS =
            Pattern.compile("(java|javax/xml|org/w3c|org/xml|com/android/(server|car|ims|phone|settingslib|x))/.*");

    private static final Pattern RESOURCES =
            Pattern.compile("(res|assets)/.*(?<!mime\\.types)|resources\\.arsc|AndroidManifest\\.xml");

    private final Path classes;
    private final Path out;
    private final List<ZipFile> jars = new ArrayList<>();
    private final Linker linker;

    private RuntimeFolder(Path classes, Path jarFolder, Path out) throws IOException, ClassNotFoundException {
        this.classes = classes;
        this.out = out;
        for (Path jar : filesIn(jarFolder, ".jar")) {
            jars.add(new ZipFile(jar.toFile()));
        }
        List<Class<?>> own = new ArrayList<>();
        for (Path file : filesIn(classes, ".class")) {
            String name =
                    classes.relativize(file).toString().replace(".class", "").replace('/', '.');
            if (name.matches("sidetrip\\.(jdk|patches)\\..*")) {
                own.add(Class.forName(name, false, getClass().getClassLoader()));
            }
        }
        Map<String, ClassNode> known = new HashMap<>();
        linker = new Linker(new Patcher(own), new Shadows(name -> known.computeIfAbsent(name, this::find)));
    }

    public static void build(Path classes, Path jarFolder, Path out) throws IOException, ClassNotFoundException {
        Files.createDirectories(out);
        new RuntimeFolder(classes, jarFolder, out).write();
    }

    private void write() throws IOException {
        try (StoredJar framework = new StoredJar(out.resolve("framework.jar"));
                StoredJar resources = new StoredJar(out.resolve("framework-res.apk"));
                StoredJar jdk = new StoredJar(out.resolve("jdk.jar"));
                StoredJar device = new StoredJar(out.resolve("device.jar"))) {
            for (ZipFile jar : jars) {
                if (jar.getEntry("resources.arsc") != null) {
                    addAndroid(jar, framework, resources);
                } else if (jar.getEntry("fonts/fonts.xml") != null) {
                    addNativeRuntime(jar);
                } else {
                    addLibrary(jar, framework);
                }
            }
            addJdk(jdk);
            linker.patcher().checkAllApplied();
            for (Path file : filesIn(classes, ".class")) {
                String name = classes.relativize(file).toString();
                (name.startsWith("sidetrip/jdk/") ? jdk : device).add(name, linker.linkOwn(Files.readAllBytes(file)));
            }
        }
        // Android's providers are Bouncy Castle and Conscrypt, so apps ask for paddings that the JVM's lack.
        int place = Security.getProviders().length + 1;
        Files.writeString(
                out.resolve("java.security"),
                "security.provider.%d=%s%nsecurity.provider.%d=%s%n"
                        .formatted(place, BouncyCastleProvider.class.getName(), place + 1, KeyStores.class.getName()));
        Files.write(out.resolve("java.args"), JavaArguments.all());
    }

    private void addAndroid(ZipFile jar, StoredJar framework, StoredJar resources) throws IOException {
        StringBuilder changes = new StringBuilder();
        for (ZipEntry entry : Collections.list(jar.entries())) {
            String name = entry.getName();
            if (entry.isDirectory() || name.endsWith(".uau")) {
                continue;
            } else if (name.endsWith("_compat_config.xml")) {
                changes.append(new String(read(jar, entry), StandardCharsets.UTF_8))
                        .append('\n');
            } else if (RESOURCES.matcher(name).matches()) {
                resources.add(name, read(jar, entry));
            } else if (name.startsWith("usr/share/zoneinfo/")) {
                save(name.replace("usr/share/", ""), read(jar, entry));
            } else if (!NOT_FOR_APPS.matcher(name).matches() && !name.startsWith("META-INF/")) {
                framework.add(
                        name, name.endsWith(".class") ? linker.linkFramework(read(jar, entry)) : read(jar, entry));
            }
        }
        Files.writeString(out.resolve("compat-changes.xml"), changes);
    }

    private void addNativeRuntime(ZipFile jar) throws IOException {
        String library = "native/linux/" + System.getProperty("os.arch").replace("amd64", "x86_64") + "/";
        for (ZipEntry entry : Collections.list(jar.entries())) {
            if (!entry.isDirectory() && entry.getName().matches("(fonts|hyphen-data|icu)/.*|" + library + ".*")) {
                save(entry.getName().replace(library, "native/"), read(jar, entry));
            }
        }
        if (!Files.isDirectory(out.resolve("native"))) {
            throw new IOException(
                    "Android's graphics are not built for this processor; use x86-64 or ARM64, or an emulator");
        }
    }

    private void addLibrary(ZipFile jar, StoredJar framework) throws IOException {
        for (ZipEntry entry : Collections.list(jar.entries())) {
            String name = entry.getName();
            if (name.endsWith(".class") && name.contains("/") && !name.startsWith("META-INF/")) {
                framework.add(name, linker.linkLibrary(name, read(jar, entry)));
            } else if (name.endsWith(".properties") && !name.startsWith("META-INF/")) {
                framework.add(name, read(jar, entry));
            }
        }
    }

    private void addJdk(StoredJar jdk) throws IOException {
        Path base = FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules/java.base");
        for (Path file : filesIn(base, ".class")) {
            String name = base.relativize(file).toString();
            byte[] linked = linker.linkJdk(name.replace(".class", ""), Files.readAllBytes(file));
            if (linked != null) {
                jdk.add(name, linked);
            }
        }
    }

    /** Null if no jar has it. */
    private ClassNode find(String name) {
        try {
            for (ZipFile jar : jars) {
                if (jar.getEntry(name + ".class") != null) {
                    return Linker.read(read(jar, jar.getEntry(name + ".class")));
                }
            }
            return null;
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void save(String name, byte[] data) throws IOException {
        Files.createDirectories(out.resolve(name).getParent());
        Files.write(out.resolve(name), data);
    }

    private static byte[] read(ZipFile jar, ZipEntry entry) throws IOException {
        return jar.getInputStream(entry).readAllBytes();
    }

    private static List<Path> filesIn(Path folder, String suffix) throws IOException {
        try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            return files.filter(file -> file.toString().endsWith(suffix))
                    .sorted()
                    .toList();
        }
    }
}
