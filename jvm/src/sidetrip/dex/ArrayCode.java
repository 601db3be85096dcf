package sidetrip.dex;

import java.util.List;
import org.jf.dexlib2.iface.instruction.ThreeRegisterInstruction;
import org.jf.dexlib2.iface.instruction.formats.ArrayPayload;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import sidetrip.kernel.AppCalls;

/** The instructions that make, read and write arrays. */
final class ArrayCode {
    /** In the order of the JVM's codes for `newarray`. */
    private static final String PRIMITIVES = "ZCFDBSIJ";
    /** Even of three-byte characters, so many fit into a class file's constant. */
    private static final int CHARACTERS_PER_CONSTANT = 20_000;

    private ArrayCode() {}

    /** The length is on the stack. */
    static void create(String array, Emitter out) {
        String element = array.substring(1);
        if (Kind.of(element) == Kind.OBJECT) {
            out.add(new TypeInsnNode(Opcodes.ANEWARRAY, Type.getType(element).getInternalName()));
        } else {
            out.add(new IntInsnNode(Opcodes.NEWARRAY, Opcodes.T_BOOLEAN + PRIMITIVES.indexOf(element)));
        }
    }

    static void createFrom(String array, int[] elements, Emitter out) {
        out.add(Emitter.number(elements.length));
        create(array, out);
        for (int i = 0; i < elements.length; i++) {
            out.add(Opcodes.DUP);
            out.add(Emitter.number(i));
            out.load(elements[i], Kind.of(array.substring(1)));
            out.add(Type.getType(array.substring(1)).getOpcode(Opcodes.IASTORE));
        }
    }

    /** The data goes into strings, since a store for each element would make a large table's method too long. */
    static void fill(int array, ArrayPayload payload, Emitter out) {
        int width = Math.max(1, payload.getElementWidth() / 2);
        List<Number> elements = payload.getArrayElements();
        for (int start = 0; start < elements.size(); start += CHARACTERS_PER_CONSTANT / width) {
            StringBuilder data = new StringBuilder();
            for (Number element :
                    elements.subList(start, Math.min(elements.size(), start + CHARACTERS_PER_CONSTANT / width))) {
                for (int part = width - 1; part >= 0; part--) {
                    data.append((char) (element.longValue() >> (Character.SIZE * part)));
                }
            }
            out.load(array, Kind.OBJECT);
            out.add(Emitter.number(start));
            out.add(Emitter.number(width));
            out.add(new LdcInsnNode(data.toString()));
            out.call(AppCalls.class, "fill", "(Ljava/lang/Object;IILjava/lang/String;)V");
        }
    }

    /** False if the array is known to be null, so that the code throws and does not go on. */
    static boolean access(ThreeRegisterInstruction instruction, Emitter out) {
        String array = out.registers.get(instruction.getRegisterB());
        if (array.equals(Registers.ZERO)) {
            out.add(Opcodes.ACONST_NULL);
            out.add(Opcodes.ATHROW);
            return false;
        }
        String name = instruction.getOpcode().name;
        String element = array.startsWith("[") ? array.substring(1) : "L";
        if (name.endsWith("-object") != Registers.isObject(element)) {
            throw new IllegalArgumentException(name + " on an array of " + element);
        }
        Type type = Registers.isObject(element) ? Kind.OBJECT.type : Type.getType(element);
        out.load(instruction.getRegisterB(), Kind.OBJECT);
        out.load(instruction.getRegisterC(), Kind.INT);
        if (name.startsWith("aget")) {
            out.add(type.getOpcode(Opcodes.IALOAD));
            out.store(instruction.getRegisterA(), element);
        } else {
            out.load(instruction.getRegisterA(), Kind.of(element));
            out.add(type.getOpcode(Opcodes.IASTORE));
        }
        return true;
    }
}
