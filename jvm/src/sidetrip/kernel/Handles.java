package sidetrip.kernel;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Objects that the framework knows by a number, as it would know native ones by a pointer. */
public final class Handles<T> {
    private final Map<Long, T> objects = new ConcurrentHashMap<>();
    private final AtomicLong last = new AtomicLong();

    public long add(T object) {
        long handle = last.incrementAndGet();
        objects.put(handle, object);
        return handle;
    }

    /** Null once it is removed. */
    public T get(long handle) {
        return objects.get(handle);
    }

    public void remove(long handle) {
        objects.remove(handle);
    }

    public void clear() {
        objects.clear();
    }
}
