package sidetrip.patches;

import android.system.ErrnoException;
import android.system.OsConstants;
import android.system.StructStat;
import android.system.StructStatVfs;
import android.system.StructTimespec;
import com.google.common.net.InetAddresses;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import sidetrip.build.Patch;
import sidetrip.kernel.Folders;
import sidetrip.kernel.Limits;
import sidetrip.kernel.Reflect;

/** The system calls behind `android.system.Os`. There is one user and the disk is memory, so some have nothing to do. */
@Patch(
        value = "libcore.io.Linux",
        skips = {
            "chmod",
            "fchmod",
            "chown",
            "fchown",
            "fsync",
            "fdatasync",
            "setxattr",
            "posix_fallocate",
            "munmap",
            "getenv"
        })
public final class SystemCalls {
    private static final int BLOCK = 4_096;
    /** Storage looks the same on every host: 64 GB, of which half is free. */
    private static final long BLOCKS = 16L << 20;

    /** Linux's, which are the same on x86-64 and ARM64. The calls that take any other are limits. */
    private static final String CONSTANTS =
            """
            O_WRONLY 1 O_RDWR 2 O_ACCMODE 3 O_CREAT 0100 O_EXCL 0200 O_TRUNC 01000 O_APPEND 02000 O_CLOEXEC 02000000
            S_IFMT 0170000 S_IFSOCK 0140000 S_IFLNK 0120000 S_IFREG 0100000 S_IFBLK 060000 S_IFDIR 040000 S_IFCHR 020000
            S_IFIFO 010000 S_IRWXU 0700 S_IRUSR 0400 S_IWUSR 0200 S_IXUSR 0100 S_IRWXG 070 S_IRWXO 07 S_IROTH 04 S_IWOTH 02
            SEEK_CUR 1 SEEK_END 2 R_OK 4 W_OK 2 X_OK 1 F_GETFD 1 F_SETFD 2 F_GETFL 3 F_SETFL 4 F_DUPFD_CLOEXEC 1030
            EPERM 1 ENOENT 2 EINTR 4 EIO 5 EBADF 9 EAGAIN 11 EACCES 13 EEXIST 17 EXDEV 18 ENOTDIR 20 EISDIR 21 EINVAL 22
            ENOSPC 28 ESPIPE 29 EROFS 30 ENOSYS 38 ENOTEMPTY 39 ENODATA 61 ENOTSUP 95 AF_UNIX 1 AF_INET 2 AF_INET6 10
            PROT_READ 1 MAP_SHARED 1 _SC_CLK_TCK 6 _SC_PAGESIZE 39 _SC_PAGE_SIZE 39 _SC_NPROCESSORS_CONF 96
            _SC_NPROCESSORS_ONLN 97""";

    @Patch("android.system.OsConstants")
    public interface Constants {
        static void initConstants() {
            String[] words = CONSTANTS.split("\\s+");
            for (int i = 0; i < words.length; i += 2) {
                Reflect.set(OsConstants.class, words[i], Integer.decode(words[i + 1]));
            }
        }
    }

    private SystemCalls() {}

    public static FileDescriptor open(Object os, String path, int flags, int mode) throws ErrnoException {
        return Descriptors.open(path, flags, mode);
    }

    public static void close(Object os, FileDescriptor descriptor) throws ErrnoException {
        Descriptors.call("close", () -> {
            new FileInputStream(descriptor).close();
            return null;
        });
    }

    public static FileDescriptor dup(Object os, FileDescriptor descriptor) throws ErrnoException {
        return Descriptors.duplicate(descriptor);
    }

    public static FileDescriptor[] pipe2(Object os, int flags) throws ErrnoException {
        return Descriptors.pipe();
    }

    public static int fcntlInt(Object os, FileDescriptor descriptor, int command, int argument) throws ErrnoException {
        boolean duplicates = command == OsConstants.F_DUPFD || command == OsConstants.F_DUPFD_CLOEXEC;
        return duplicates ? Descriptors.numberOf(Descriptors.duplicate(descriptor)) : 0;
    }

    public static int readBytes(Object os, FileDescriptor descriptor, Object buffer, int start, int length)
            throws ErrnoException {
        return Math.max(
                0, Descriptors.call("read", () -> Descriptors.reader(descriptor).read(window(buffer, start, length))));
    }

    public static int preadBytes(Object os, FileDescriptor descriptor, Object buffer, int start, int length, long at)
            throws ErrnoException {
        return Math.max(0, Descriptors.call("pread", () -> Descriptors.reader(descriptor)
                .read(window(buffer, start, length), at)));
    }

    public static int writeBytes(Object os, FileDescriptor descriptor, Object buffer, int start, int length)
            throws ErrnoException {
        return Descriptors.call("write", () -> Descriptors.writer(descriptor).write(window(buffer, start, length)));
    }

    private static ByteBuffer window(Object buffer, int start, int length) {
        return buffer instanceof byte[] bytes
                ? ByteBuffer.wrap(bytes, start, length)
                : ((ByteBuffer) buffer).slice(start, length);
    }

    public static long lseek(Object os, FileDescriptor descriptor, long offset, int whence) throws ErrnoException {
        FileChannel file = Descriptors.reader(descriptor);
        return Descriptors.call("lseek", () -> {
            long base =
                    whence == OsConstants.SEEK_END ? file.size() : whence == OsConstants.SEEK_CUR ? file.position() : 0;
            return file.position(base + offset).position();
        });
    }

    public static void ftruncate(Object os, FileDescriptor descriptor, long size) throws ErrnoException {
        Descriptors.call("ftruncate", () -> Descriptors.writer(descriptor).truncate(size));
    }

    /** Only the table of time zones is mapped, and only to be read. */
    public static long mmap(
            Object os, long address, long size, int protection, int flags, FileDescriptor descriptor, long offset)
            throws ErrnoException {
        if (protection != OsConstants.PROT_READ) {
            throw Limits.stop(Limits.Kind.NATIVE, "memory that is mapped for writing");
        }
        return Dates.addressOf(Descriptors.call(
                "mmap", () -> Descriptors.reader(descriptor).map(FileChannel.MapMode.READ_ONLY, offset, size)));
    }

    public static StructStat stat(Object os, String path) throws ErrnoException {
        return describe(Path.of(path));
    }

    public static StructStat lstat(Object os, String path) throws ErrnoException {
        return describe(Path.of(path), LinkOption.NOFOLLOW_LINKS);
    }

    public static StructStat fstat(Object os, FileDescriptor descriptor) throws ErrnoException {
        return describe(Descriptors.pathOf(descriptor));
    }

    private static StructStat describe(Path path, LinkOption... options) throws ErrnoException {
        Map<String, Object> facts = Descriptors.call(
                "stat", () -> Files.readAttributes(path, "unix:ino,mode,size,lastModifiedTime", options));
        long size = (long) facts.get("size");
        long millis = Folders.dateOf(((FileTime) facts.get("lastModifiedTime")).toMillis());
        StructTimespec time = new StructTimespec(millis / 1_000, millis % 1_000 * 1_000_000);
        return new StructStat(
                1,
                (long) facts.get("ino"),
                (int) facts.get("mode"),
                1,
                Processes.UID,
                Processes.UID,
                0,
                size,
                time,
                time,
                time,
                BLOCK,
                size / 512);
    }

    public static StructStatVfs statvfs(Object os, String path) {
        return new StructStatVfs(
                BLOCK, BLOCK, BLOCKS, BLOCKS / 2, BLOCKS / 2, BLOCKS, BLOCKS / 2, BLOCKS / 2, 0, 0, 255);
    }

    public static boolean access(Object os, String path, int mode) throws ErrnoException {
        return stat(os, path) != null;
    }

    public static void mkdir(Object os, String path, int mode) throws ErrnoException {
        Descriptors.call("mkdir", () -> Files.createDirectory(Path.of(path)));
    }

    public static void remove(Object os, String path) throws ErrnoException {
        Descriptors.call("remove", () -> {
            Files.delete(Path.of(path));
            return null;
        });
    }

    public static void rename(Object os, String from, String to) throws ErrnoException {
        Descriptors.call("rename", () -> Files.move(Path.of(from), Path.of(to), StandardCopyOption.ATOMIC_MOVE));
    }

    public static String readlink(Object os, String path) throws ErrnoException {
        return Descriptors.call(
                "readlink", () -> Files.readSymbolicLink(Path.of(path)).toString());
    }

    public static byte[] getxattr(Object os, String path, String name) throws ErrnoException {
        throw new ErrnoException("getxattr", OsConstants.ENODATA);
    }

    public static String strerror(Object os, int error) {
        return error == OsConstants.ENOENT ? "No such file or directory" : "error " + error;
    }

    public static long sysconf(Object os, int name) {
        return name == OsConstants._SC_PAGESIZE
                ? BLOCK
                : name == OsConstants._SC_CLK_TCK ? 100 : Runtime.getRuntime().availableProcessors();
    }

    public static InetAddress inet_pton(Object os, int family, String address) {
        boolean isOfFamily =
                InetAddresses.isInetAddress(address) && address.contains(":") == (family == OsConstants.AF_INET6);
        return isOfFamily ? InetAddresses.forString(address) : null;
    }

    public static int getpid(Object os) {
        return Processes.pid();
    }

    public static int gettid(Object os) {
        return Processes.pid();
    }

    public static int getuid(Object os) {
        return Processes.UID;
    }

    public static int getgid(Object os) {
        return Processes.UID;
    }
}
