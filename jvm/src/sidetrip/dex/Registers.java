package sidetrip.dex;

import java.util.Arrays;

/**
 * The types of a method's registers before one instruction.
 *
 * <p>Dex does not say whether a constant is an int, a float or null, nor whether an array access moves ints or floats.
 * A class file must. So a type here is a descriptor with no class name (`I`, `L`, `[[F`), or one of the constants below.
 */
final class Registers {
    static final String ZERO = "0";
    static final String NARROW = "n";
    static final String WIDE = "w";
    /** Never written, or written with different kinds on different paths. */
    static final String UNUSABLE = "?";

    private final String[] types;

    Registers(int count) {
        types = new String[count];
        Arrays.fill(types, UNUSABLE);
    }

    Registers(Registers other) {
        types = other.types.clone();
    }

    static String typeOf(String descriptor) {
        if (descriptor.charAt(0) != '[') {
            return Kind.of(descriptor) == Kind.OBJECT
                    ? "L"
                    : Kind.of(descriptor).type.getDescriptor();
        }
        return descriptor.substring(0, descriptor.lastIndexOf('[') + 2);
    }

    String get(int register) {
        return types[register];
    }

    void set(int register, String type) {
        types[register] = type;
    }

    /** Admits another path to the same instruction, and says whether that changed anything. */
    boolean join(Registers other) {
        boolean changed = false;
        for (int i = 0; i < types.length; i++) {
            if (!types[i].equals(other.types[i])) {
                String both = join(types[i], other.types[i]);
                changed |= !both.equals(types[i]);
                types[i] = both;
            }
        }
        return changed;
    }

    private static String join(String a, String b) {
        if (isObject(a) && isObject(b)) {
            boolean holdObjects = a.startsWith("[") && b.startsWith("[") && holdsObjects(a) && holdsObjects(b);
            return holdObjects ? "[" + join(a.substring(1), b.substring(1)) : "L";
        } else if (Kind.allOf(a).containsAll(Kind.allOf(b))) {
            return b;
        }
        return Kind.allOf(b).containsAll(Kind.allOf(a)) ? a : UNUSABLE;
    }

    private static boolean holdsObjects(String array) {
        return isObject(array.substring(1));
    }

    static boolean isObject(String type) {
        return type.charAt(0) == 'L' || type.charAt(0) == '[';
    }
}
