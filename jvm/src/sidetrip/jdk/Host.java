package sidetrip.jdk;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;

/** What the JVM's patched classes ask of the device. Each is called on a thread of the app. */
public interface Host {
    /** The current thread is about to end with this. */
    void threadFails(Throwable failure);

    /** The app ends its own process. */
    void exit();

    /** The app is about to do what only native code could. */
    void needsNativeCode(String what);

    /** When the file was written, on the device's clock. The kernel has said `millis`. */
    long dateOf(File file, long millis);

    InetAddress lookUp(String name) throws UnknownHostException;

    /** Where a connection to this address is to go instead. */
    InetSocketAddress route(InetSocketAddress address) throws IOException;
}
