package sidetrip.dex;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jf.dexlib2.iface.ClassDef;
import sidetrip.kernel.AppLoader;
import sidetrip.kernel.Methods;

/**
 * Translates an app's dex files into a jar, instruction by instruction.
 *
 * <p>The general translators rebuild each method from an optimized form, which is slow and silently changes what R8's
 * code does. The device also needs hooks in every method, to end threads and to start a process afresh.
 */
public final class Translator {
    private Translator() {}

    /** Gives a line for each method that it had to leave out. */
    public static List<String> translate(List<Path> apks, OutputStream out) throws IOException {
        Program program = new Program(Program.dexFilesOf(apks));
        Nesting nesting = new Nesting(program);
        List<String> failures = new ArrayList<>();
        try (ZipOutputStream jar = new ZipOutputStream(out)) {
            jar.setLevel(Deflater.BEST_SPEED);
            jar.putNextEntry(new ZipEntry(AppLoader.STATICS));
            jar.write(program.statics.table().getBytes(StandardCharsets.UTF_8));
            for (ClassDef type : program.classes()) {
                ClassFile file = new ClassFile(type, program, nesting);
                jar.putNextEntry(new ZipEntry(Program.nameOf(type.getType()) + ".class"));
                jar.write(file.bytes());
                failures.addAll(file.failures);
            }
            jar.putNextEntry(new ZipEntry(Methods.TABLE));
            jar.write(program.probes.table().getBytes(StandardCharsets.UTF_8));
        }
        return failures;
    }
}
