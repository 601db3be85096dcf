package sidetrip.kernel;

import java.lang.reflect.Array;

/** What translated code calls for an instruction that the JVM lacks. */
public final class AppCalls {
    private AppCalls() {}

    /** Each element is so many characters of the data, the highest first. */
    public static void fill(Object array, int start, int width, String data) {
        for (int i = data.length() / width - 1; i >= 0; i--) {
            long bits = 0;
            for (int part = 0; part < width; part++) {
                bits = bits << Character.SIZE | data.charAt(i * width + part);
            }
            Array.set(array, start + i, element(array, bits));
        }
    }

    private static Object element(Object array, long bits) {
        return switch (array.getClass().getName().charAt(1)) {
            case 'Z' -> (Object) (bits != 0);
            case 'B' -> (Object) (byte) bits;
            case 'C' -> (Object) (char) bits;
            case 'S' -> (Object) (short) bits;
            case 'I' -> (Object) (int) bits;
            case 'F' -> (Object) Float.intBitsToFloat((int) bits);
            case 'D' -> (Object) Double.longBitsToDouble(bits);
            default -> (Object) bits;
        };
    }
}
