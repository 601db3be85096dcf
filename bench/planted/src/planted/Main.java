package planted;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;

/** Plants bugs in an app's translated classes. It reads them, and never runs them. */
public final class Main {
    private static final String USAGE = "give `list JAR PACKAGE...`, or `plant JAR FILE_OF_SITES NEW_JAR`";

    private Main() {}

    public static void main(String[] arguments) {
        List<String> words = List.of(arguments);
        try {
            if (words.size() > 2 && words.get(0).equals("list")) {
                list(words.get(1), words.subList(2, words.size()));
            } else if (words.size() == 4 && words.get(0).equals("plant")) {
                plant(words.get(1), new TreeSet<>(Files.readAllLines(Path.of(words.get(2)))), Path.of(words.get(3)));
            } else {
                throw new IllegalArgumentException(USAGE);
            }
        } catch (IOException | IllegalArgumentException failure) {
            System.err.println(failure.getMessage());
            System.exit(2);
        }
    }

    /** Prints the sites in these packages and below. */
    private static void list(String path, List<String> packages) throws IOException {
        try (ZipFile jar = new ZipFile(path)) {
            for (ZipEntry entry : Collections.list(jar.entries())) {
                String name = entry.getName().replace('/', '.');
                if (name.endsWith(".class") && packages.stream().anyMatch(it -> name.startsWith(it + "."))) {
                    Site.allIn(parse(read(jar.getInputStream(entry)))).forEach(it -> System.out.println(it.name()));
                }
            }
        }
    }

    private static void plant(String path, Set<String> wanted, Path target) throws IOException {
        try (ZipFile jar = new ZipFile(path);
                ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(target))) {
            out.setLevel(Deflater.BEST_SPEED);
            for (ZipEntry entry : Collections.list(jar.entries())) {
                byte[] bytes = read(jar.getInputStream(entry));
                String prefix = ":" + entry.getName().replace('/', '.').replaceFirst("class$", "");
                out.putNextEntry(new ZipEntry(entry.getName()));
                out.write(wanted.stream().anyMatch(it -> it.contains(prefix)) ? changed(bytes, wanted) : bytes);
            }
            String name = Type.getInternalName(Switch.class) + ".class";
            out.putNextEntry(new ZipEntry(name));
            out.write(read(Main.class.getResourceAsStream("/" + name)));
        }
        if (!wanted.isEmpty()) {
            throw new IllegalArgumentException("the app has no site " + String.join(" or ", wanted));
        }
    }

    /** Takes the sites that it plants out of {@code wanted}. */
    private static byte[] changed(byte[] bytes, Set<String> wanted) {
        ClassNode type = parse(bytes);
        for (Site site : Site.allIn(type)) {
            if (wanted.remove(site.name())) {
                site.plant();
            }
        }
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.accept(writer);
        return writer.toByteArray();
    }

    private static ClassNode parse(byte[] bytes) {
        ClassNode type = new ClassNode();
        new ClassReader(bytes).accept(type, ClassReader.SKIP_FRAMES);
        return type;
    }

    private static byte[] read(InputStream stream) throws IOException {
        try (stream) {
            return stream.readAllBytes();
        }
    }
}
