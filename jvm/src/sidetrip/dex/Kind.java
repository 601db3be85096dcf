package sidetrip.dex;

import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** What a JVM local can hold. A dex register holds any of them in turn, so it gets one local for each. */
enum Kind {
    INT(Type.INT_TYPE, Opcodes.ICONST_0),
    FLOAT(Type.FLOAT_TYPE, Opcodes.FCONST_0),
    LONG(Type.LONG_TYPE, Opcodes.LCONST_0),
    DOUBLE(Type.DOUBLE_TYPE, Opcodes.DCONST_0),
    OBJECT(Type.getType(Object.class), Opcodes.ACONST_NULL);

    final Type type;
    /** The instruction that pushes its zero. */
    final int zero;

    Kind(Type type, int zero) {
        this.type = type;
        this.zero = zero;
    }

    static Kind of(String descriptor) {
        return switch (descriptor.charAt(0)) {
            case 'F' -> FLOAT;
            case 'J' -> LONG;
            case 'D' -> DOUBLE;
            case 'L', '[' -> OBJECT;
            default -> INT;
        };
    }

    /** All that a register of this type, in the sense of {@link Registers}, may be read as. */
    static List<Kind> allOf(String type) {
        return switch (type) {
            case Registers.ZERO -> List.of(INT, FLOAT, OBJECT);
            case Registers.NARROW -> List.of(INT, FLOAT);
            case Registers.WIDE -> List.of(LONG, DOUBLE);
            case Registers.UNUSABLE -> List.of();
            default -> List.of(of(type));
        };
    }

    /** This kind's form of an instruction that is given in its form for ints. */
    int opcode(int forInts) {
        return type.getOpcode(forInts);
    }
}
