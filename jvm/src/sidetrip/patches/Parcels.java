package sidetrip.patches;

import android.os.IBinder;
import java.io.FileDescriptor;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import sidetrip.build.Patch;
import sidetrip.kernel.Handles;

/** The native half of `Parcel`. What is left out concerns only the kernel's binder driver. */
@Patch(value = "android.os.Parcel", skipsNatives = true)
public final class Parcels {
    private static final Handles<ParcelData> ALL = new Handles<>();
    private static final int OK = 0;

    private Parcels() {}

    public static long nativeCreate() {
        return ALL.add(new ParcelData());
    }

    public static void nativeDestroy(long parcel) {
        ALL.remove(parcel);
    }

    public static void nativeFreeBuffer(long parcel) {
        nativeSetDataSize(parcel, 0);
        nativeSetDataPosition(parcel, 0);
    }

    public static int nativeDataSize(long parcel) {
        return Math.max(ALL.get(parcel).size, ALL.get(parcel).position);
    }

    public static int nativeDataCapacity(long parcel) {
        return nativeDataSize(parcel);
    }

    public static int nativeDataAvail(long parcel) {
        return nativeDataSize(parcel) - nativeDataPosition(parcel);
    }

    public static int nativeDataPosition(long parcel) {
        return ALL.get(parcel).position;
    }

    public static void nativeSetDataSize(long parcel, int size) {
        ALL.get(parcel).resize(size);
    }

    public static void nativeSetDataPosition(long parcel, int position) {
        ALL.get(parcel).position = position;
    }

    public static boolean nativePushAllowFds(long parcel, boolean isAllowed) {
        return true;
    }

    public static int nativeWriteInt(long parcel, int value) {
        ALL.get(parcel).write(Integer.BYTES).putInt(value);
        return OK;
    }

    public static int nativeReadInt(long parcel) {
        return ALL.get(parcel).readInt();
    }

    public static int nativeWriteLong(long parcel, long value) {
        ALL.get(parcel).write(Long.BYTES).putLong(value);
        return OK;
    }

    public static long nativeReadLong(long parcel) {
        return ALL.get(parcel).readLong();
    }

    public static int nativeWriteFloat(long parcel, float value) {
        return nativeWriteInt(parcel, Float.floatToRawIntBits(value));
    }

    public static float nativeReadFloat(long parcel) {
        return Float.intBitsToFloat(nativeReadInt(parcel));
    }

    public static int nativeWriteDouble(long parcel, double value) {
        return nativeWriteLong(parcel, Double.doubleToRawLongBits(value));
    }

    public static double nativeReadDouble(long parcel) {
        return Double.longBitsToDouble(nativeReadLong(parcel));
    }

    public static void nativeWriteByteArray(long parcel, byte[] bytes, int start, int length) {
        nativeWriteInt(parcel, bytes == null ? -1 : length);
        if (bytes != null) {
            ALL.get(parcel).write(length).put(bytes, start, length);
        }
    }

    public static byte[] nativeCreateByteArray(long parcel) {
        return ALL.get(parcel).readBytes(nativeReadInt(parcel));
    }

    public static boolean nativeReadByteArray(long parcel, byte[] target, int length) {
        byte[] bytes = nativeReadInt(parcel) == length ? ALL.get(parcel).readBytes(length) : null;
        if (bytes != null) {
            System.arraycopy(bytes, 0, target, 0, length);
        }
        return bytes != null;
    }

    public static void nativeWriteBlob(long parcel, byte[] bytes, int start, int length) {
        nativeWriteByteArray(parcel, bytes, start, length);
    }

    public static byte[] nativeReadBlob(long parcel) {
        return nativeCreateByteArray(parcel);
    }

    public static void nativeWriteString8(long parcel, String text) {
        byte[] bytes = text == null ? null : text.getBytes(StandardCharsets.UTF_8);
        nativeWriteInt(parcel, bytes == null ? -1 : bytes.length);
        if (bytes != null) {
            ALL.get(parcel).write(bytes.length + 1).put(bytes).put((byte) 0);
        }
    }

    public static String nativeReadString8(long parcel) {
        int length = nativeReadInt(parcel);
        byte[] bytes = length < 0 ? null : ALL.get(parcel).readBytes(length + 1);
        return bytes == null || bytes[length] != 0 ? null : new String(bytes, 0, length, StandardCharsets.UTF_8);
    }

    public static void nativeWriteString16(long parcel, String text) {
        nativeWriteInt(parcel, text == null ? -1 : text.length());
        if (text != null) {
            ALL.get(parcel)
                    .write(Character.BYTES * (text.length() + 1))
                    .asCharBuffer()
                    .put(text)
                    .put('\0');
        }
    }

    public static String nativeReadString16(long parcel) {
        int length = nativeReadInt(parcel);
        ByteBuffer source = length < 0 ? null : ALL.get(parcel).read(Character.BYTES * (length + 1));
        return source == null || source.asCharBuffer().get(length) != 0
                ? null
                : source.asCharBuffer().limit(length).toString();
    }

    public static void nativeWriteStrongBinder(long parcel, IBinder binder) {
        ALL.get(parcel).writeObject(binder);
    }

    public static IBinder nativeReadStrongBinder(long parcel) {
        return ALL.get(parcel).readObject(IBinder.class);
    }

    public static void nativeWriteFileDescriptor(long parcel, FileDescriptor descriptor) throws Exception {
        ALL.get(parcel).writeObject(Descriptors.duplicate(descriptor));
    }

    public static FileDescriptor nativeReadFileDescriptor(long parcel) throws Exception {
        FileDescriptor descriptor = ALL.get(parcel).readObject(FileDescriptor.class);
        return descriptor == null ? null : Descriptors.duplicate(descriptor);
    }

    public static boolean nativeHasFileDescriptors(long parcel) {
        return nativeHasFileDescriptorsInRange(parcel, 0, nativeDataSize(parcel));
    }

    public static boolean nativeHasFileDescriptorsInRange(long parcel, int start, int length) {
        return ALL.get(parcel).objects.subMap(start, start + length).values().stream()
                .anyMatch(FileDescriptor.class::isInstance);
    }

    public static byte[] nativeMarshall(long parcel) {
        return ALL.get(parcel).copy(0, ALL.get(parcel).size);
    }

    public static void nativeUnmarshall(long parcel, byte[] bytes, int start, int length) {
        nativeFreeBuffer(parcel);
        ALL.get(parcel).write(length).put(bytes, start, length);
    }

    public static void nativeAppendFrom(long parcel, long other, int start, int length) {
        ParcelData target = ALL.get(parcel);
        ParcelData source = ALL.get(other);
        int shift = target.position - start;
        source.objects
                .subMap(start, start + length)
                .forEach((place, object) -> target.objects.put(place + shift, object));
        target.write(length).put(source.copy(start, length));
    }

    public static int nativeCompareData(long parcel, long other) {
        return Arrays.compare(nativeMarshall(parcel), nativeMarshall(other));
    }

    public static boolean nativeCompareDataInRange(long parcel, int start, long other, int otherStart, int length) {
        return Arrays.equals(ALL.get(parcel).copy(start, length), ALL.get(other).copy(otherStart, length));
    }
}
