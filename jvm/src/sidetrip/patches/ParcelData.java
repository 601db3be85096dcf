package sidetrip.patches;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.TreeMap;

/** The bytes of a parcel. As on a phone they have no types, and reading past their end gives zero. */
final class ParcelData {
    private static final int OBJECT_SIZE = 24;

    /** Binders and file descriptors, by their place. */
    final TreeMap<Integer, Object> objects = new TreeMap<>();

    int size;
    int position;
    private ByteBuffer bytes = ByteBuffer.allocate(128).order(ByteOrder.LITTLE_ENDIAN);

    /** Moves past so many bytes and their padding, and gives the buffer at their start. */
    ByteBuffer write(int length) {
        int start = position;
        position += padded(length);
        resize(Math.max(size, position));
        return bytes.position(start);
    }

    /** The same, or null if there are not so many. */
    ByteBuffer read(int length) {
        if (length < 0 || padded(length) > size - position) {
            return null;
        }
        position += padded(length);
        return bytes.position(position - padded(length));
    }

    int readInt() {
        ByteBuffer source = read(Integer.BYTES);
        return source == null ? 0 : source.getInt();
    }

    long readLong() {
        ByteBuffer source = read(Long.BYTES);
        return source == null ? 0 : source.getLong();
    }

    /** Null if there are not so many. */
    byte[] readBytes(int length) {
        ByteBuffer source = read(length);
        return source == null ? null : copy(source.position(), length);
    }

    void writeObject(Object object) {
        if (object != null) {
            objects.put(position, object);
        }
        write(OBJECT_SIZE);
    }

    <T> T readObject(Class<T> type) {
        Object object = objects.get(position);
        read(OBJECT_SIZE);
        return type.isInstance(object) ? type.cast(object) : null;
    }

    byte[] copy(int start, int length) {
        return Arrays.copyOfRange(bytes.array(), start, start + length);
    }

    void resize(int length) {
        if (length > bytes.capacity()) {
            bytes = ByteBuffer.wrap(Arrays.copyOf(bytes.array(), Math.max(length, 2 * size)))
                    .order(ByteOrder.LITTLE_ENDIAN);
        } else if (length < size) {
            Arrays.fill(bytes.array(), length, size, (byte) 0);
            objects.tailMap(length).clear();
            position = Math.min(position, length);
        }
        size = length;
    }

    private static int padded(int length) {
        return length + 3 & ~3;
    }
}
