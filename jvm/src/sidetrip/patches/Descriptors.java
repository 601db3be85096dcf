package sidetrip.patches;

import android.system.ErrnoException;
import android.system.OsConstants;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import sidetrip.kernel.Reflect;

/** Real file descriptors, through the system calls that the JVM itself uses. */
final class Descriptors {
    private static final Class<?> CALLS = Reflect.type("sun.nio.fs.UnixNativeDispatcher");

    interface Call<T> {
        T run() throws IOException;
    }

    private Descriptors() {}

    static FileDescriptor open(String path, int flags, int mode) throws ErrnoException {
        return of(call("open", () -> Reflect.call(CALLS, "open", Path.of(path), flags, mode)));
    }

    static FileDescriptor duplicate(FileDescriptor descriptor) throws ErrnoException {
        return of(call("dup", () -> Reflect.call(CALLS, "dup", numberOf(descriptor))));
    }

    static FileDescriptor[] pipe() throws ErrnoException {
        long both = call("pipe", () -> Reflect.call(Reflect.type("sun.nio.ch.IOUtil"), "makePipe", true));
        return new FileDescriptor[] {of((int) (both >>> Integer.SIZE)), of((int) both)};
    }

    static FileChannel reader(FileDescriptor descriptor) {
        return new FileInputStream(of(numberOf(descriptor))).getChannel();
    }

    static FileChannel writer(FileDescriptor descriptor) {
        return new FileOutputStream(of(numberOf(descriptor))).getChannel();
    }

    static Path pathOf(FileDescriptor descriptor) {
        return Path.of("/proc/self/fd/" + numberOf(descriptor));
    }

    static int numberOf(FileDescriptor descriptor) {
        return Reflect.get(descriptor, "fd");
    }

    private static FileDescriptor of(int number) {
        FileDescriptor descriptor = new FileDescriptor();
        Reflect.set(descriptor, "fd", number);
        return descriptor;
    }

    /** Fails as Android's call of this name would. */
    static <T> T call(String name, Call<T> call) throws ErrnoException {
        try {
            return call.run();
        } catch (RuntimeException unexpected) {
            throw unexpected;
        } catch (NoSuchFileException missing) {
            throw new ErrnoException(name, OsConstants.ENOENT);
        } catch (FileAlreadyExistsException taken) {
            throw new ErrnoException(name, OsConstants.EEXIST);
        } catch (DirectoryNotEmptyException full) {
            throw new ErrnoException(name, OsConstants.ENOTEMPTY);
        } catch (Exception other) {
            throw new ErrnoException(
                    name, other instanceof IOException ? OsConstants.EIO : Reflect.<Integer>get(other, "errno"), other);
        }
    }
}
