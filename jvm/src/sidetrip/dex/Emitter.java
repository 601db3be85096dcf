package sidetrip.dex;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Collects the JVM code of one dex instruction, and follows what it does to the registers' types. */
final class Emitter {
    /** A load or store of one kind of one register. {@link Locals} gives it its slot. */
    static final class Access extends VarInsnNode {
        final Kind kind;
        final boolean isStore;
        /** A store of one reading of a constant. It goes, with the push before it, if nothing reads that kind. */
        boolean isOptional;

        Access(int register, Kind kind, boolean isStore) {
            super(kind.opcode(isStore ? Opcodes.ISTORE : Opcodes.ILOAD), key(register, kind));
            this.kind = kind;
            this.isStore = isStore;
        }

        static int key(int register, Kind kind) {
            return register * Kind.values().length + kind.ordinal();
        }
    }

    final InsnList code = new InsnList();
    final Registers registers;

    Emitter(Registers registers) {
        this.registers = registers;
    }

    void add(AbstractInsnNode instruction) {
        code.add(instruction);
    }

    void add(int opcode) {
        code.add(new InsnNode(opcode));
    }

    void call(Class<?> owner, String name, String descriptor) {
        add(new MethodInsnNode(Opcodes.INVOKESTATIC, Type.getInternalName(owner), name, descriptor));
    }

    void load(int register, Kind kind) {
        String type = registers.get(register);
        if (type.equals(Registers.ZERO)) {
            add(kind.zero);
        } else if (Kind.allOf(type).contains(kind)) {
            add(new Access(register, kind, false));
        } else {
            throw new IllegalArgumentException("register " + register + " is read as " + kind + ", but is " + type);
        }
    }

    void store(int register, String descriptor) {
        add(new Access(register, Kind.of(descriptor), true));
        registers.set(register, Registers.typeOf(descriptor));
    }

    void move(int to, int from) {
        String type = registers.get(from);
        for (Kind kind : Kind.allOf(type)) {
            load(from, kind);
            storeOptionally(to, kind);
        }
        registers.set(to, type);
    }

    void constant(int register, long bits, boolean isWide) {
        String narrow = bits == 0 ? Registers.ZERO : Registers.NARROW;
        String type = isWide ? Registers.WIDE : narrow;
        for (Kind kind : Kind.allOf(type)) {
            add(bits == 0 ? new InsnNode(kind.zero) : reading(bits, kind));
            storeOptionally(register, kind);
        }
        registers.set(register, type);
    }

    private static AbstractInsnNode reading(long bits, Kind kind) {
        return switch (kind) {
            case FLOAT -> new LdcInsnNode(Float.intBitsToFloat((int) bits));
            case LONG -> new LdcInsnNode(bits);
            case DOUBLE -> new LdcInsnNode(Double.longBitsToDouble(bits));
            default -> number((int) bits);
        };
    }

    private void storeOptionally(int register, Kind kind) {
        Access store = new Access(register, kind, true);
        store.isOptional = true;
        add(store);
    }

    static AbstractInsnNode number(int value) {
        if (value >= -1 && value <= 5) {
            return new InsnNode(Opcodes.ICONST_0 + value);
        } else if (value == (short) value) {
            return new IntInsnNode(value == (byte) value ? Opcodes.BIPUSH : Opcodes.SIPUSH, value);
        }
        return new LdcInsnNode(value);
    }
}
