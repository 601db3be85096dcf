package sidetrip.dex;

import java.util.EnumMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jf.dexlib2.Opcode;
import org.jf.dexlib2.iface.instruction.Instruction;
import org.jf.dexlib2.iface.instruction.NarrowLiteralInstruction;
import org.jf.dexlib2.iface.instruction.ThreeRegisterInstruction;
import org.jf.dexlib2.iface.instruction.TwoRegisterInstruction;
import org.objectweb.asm.Opcodes;

/** The instructions that compute, compare or convert. Each one's name says all about it, as in `shl-long/2addr`. */
final class Arithmetic {
    private record Operation(String operator, Kind operand, String result) {}

    private static final Pattern NAME =
            Pattern.compile("(?:(\\w+)-)??(int|long|float|double)(?:-to-(\\w+))?(?:/\\w+)?");
    private static final Map<String, String> DESCRIPTORS =
            Map.of("int", "I", "long", "J", "float", "F", "double", "D", "byte", "B", "char", "C", "short", "S");
    private static final Map<String, Integer> BINARY = Map.ofEntries(
            Map.entry("add", Opcodes.IADD),
            Map.entry("sub", Opcodes.ISUB),
            Map.entry("rsub", Opcodes.ISUB),
            Map.entry("mul", Opcodes.IMUL),
            Map.entry("div", Opcodes.IDIV),
            Map.entry("rem", Opcodes.IREM),
            Map.entry("and", Opcodes.IAND),
            Map.entry("or", Opcodes.IOR),
            Map.entry("xor", Opcodes.IXOR),
            Map.entry("shl", Opcodes.ISHL),
            Map.entry("shr", Opcodes.ISHR),
            Map.entry("ushr", Opcodes.IUSHR));
    /** From and to, in the order of the JVM's opcodes from `i2l` on. */
    private static final String CONVERSIONS = "IJ IF ID JI JF JD FI FJ FD DI DJ DF IB IC IS";

    private static final Map<Opcode, Operation> OPERATIONS = new EnumMap<>(Opcode.class);

    static {
        for (Opcode opcode : Opcode.values()) {
            Matcher name = NAME.matcher(opcode.name);
            if (name.matches()) {
                String operator = name.group(3) == null ? name.group(1) : "to";
                String operand = DESCRIPTORS.get(name.group(2));
                String result = name.group(3) == null ? operand : DESCRIPTORS.get(name.group(3));
                OPERATIONS.put(
                        opcode, new Operation(operator, Kind.of(operand), operator.startsWith("cmp") ? "I" : result));
            }
        }
    }

    private Arithmetic() {}

    static void emit(Instruction instruction, Emitter out) {
        Operation operation = OPERATIONS.get(instruction.getOpcode());
        if (operation == null) {
            throw new IllegalArgumentException(instruction.getOpcode().name + " is not translated");
        }
        TwoRegisterInstruction registers = (TwoRegisterInstruction) instruction;
        Kind kind = operation.operand;
        switch (operation.operator) {
            case "to" -> {
                out.load(registers.getRegisterB(), kind);
                out.add(Opcodes.I2L + CONVERSIONS.indexOf(kind.type.getDescriptor() + operation.result) / 3);
            }
            case "neg" -> {
                out.load(registers.getRegisterB(), kind);
                out.add(kind.opcode(Opcodes.INEG));
            }
            case "not" -> {
                out.load(registers.getRegisterB(), kind);
                out.add(Opcodes.ICONST_M1);
                out.add(kind == Kind.LONG ? Opcodes.I2L : Opcodes.NOP);
                out.add(kind.opcode(Opcodes.IXOR));
            }
            default -> {
                loadOperands(operation, registers, out);
                out.add(opcodeOf(operation));
            }
        }
        out.store(registers.getRegisterA(), operation.result);
    }

    private static void loadOperands(Operation operation, TwoRegisterInstruction instruction, Emitter out) {
        Kind second = operation.operator.contains("sh") ? Kind.INT : operation.operand;
        if (instruction instanceof NarrowLiteralInstruction literal) {
            out.load(instruction.getRegisterB(), Kind.INT);
            out.add(Emitter.number(literal.getNarrowLiteral()));
            if (operation.operator.equals("rsub")) {
                out.add(Opcodes.SWAP);
            }
        } else if (instruction instanceof ThreeRegisterInstruction three) {
            out.load(three.getRegisterB(), operation.operand);
            out.load(three.getRegisterC(), second);
        } else {
            out.load(instruction.getRegisterA(), operation.operand);
            out.load(instruction.getRegisterB(), second);
        }
    }

    private static int opcodeOf(Operation operation) {
        boolean isFloat = operation.operand == Kind.FLOAT;
        return switch (operation.operator) {
            case "cmp" -> Opcodes.LCMP;
            case "cmpl" -> isFloat ? Opcodes.FCMPL : Opcodes.DCMPL;
            case "cmpg" -> isFloat ? Opcodes.FCMPG : Opcodes.DCMPG;
            default -> operation.operand.opcode(BINARY.get(operation.operator));
        };
    }
}
