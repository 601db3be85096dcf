package sidetrip.build;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** A jar that is not compressed, since every device reads it as it starts. The first entry of a name wins. */
final class StoredJar implements Closeable {
    private final ZipOutputStream out;
    private final Set<String> names = new HashSet<>();

    StoredJar(Path file) throws IOException {
        out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(file)));
    }

    void add(String name, byte[] data) throws IOException {
        if (names.add(name)) {
            CRC32 checksum = new CRC32();
            checksum.update(data);
            ZipEntry entry = new ZipEntry(name);
            entry.setMethod(ZipEntry.STORED);
            entry.setSize(data.length);
            entry.setCrc(checksum.getValue());
            out.putNextEntry(entry);
            out.write(data);
        }
    }

    @Override
    public void close() throws IOException {
        out.close();
    }
}
