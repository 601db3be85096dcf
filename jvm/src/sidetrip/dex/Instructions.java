package sidetrip.dex;

import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;
import org.jf.dexlib2.Opcode;
import org.jf.dexlib2.iface.instruction.Instruction;
import org.jf.dexlib2.iface.instruction.OffsetInstruction;
import org.jf.dexlib2.iface.instruction.OneRegisterInstruction;
import org.jf.dexlib2.iface.instruction.ReferenceInstruction;
import org.jf.dexlib2.iface.instruction.SwitchElement;
import org.jf.dexlib2.iface.instruction.SwitchPayload;
import org.jf.dexlib2.iface.instruction.ThreeRegisterInstruction;
import org.jf.dexlib2.iface.instruction.TwoRegisterInstruction;
import org.jf.dexlib2.iface.instruction.WideLiteralInstruction;
import org.jf.dexlib2.iface.instruction.formats.ArrayPayload;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import sidetrip.jdk.AppThreads;

/** Translates the instructions of one method, each by itself. An instruction is named by its address. */
final class Instructions {
    /** In the order of the JVM's opcodes. */
    private static final List<String> CONDITIONS = List.of("eq", "ne", "lt", "ge", "gt", "le");

    private final Instruction[] code;
    private final LabelNode[] labels;
    private final Members members;
    private final String returnType;
    private final boolean isInitialized;

    Instructions(Instruction[] code, LabelNode[] labels, Members members, String returnType, boolean isInitialized) {
        this.code = code;
        this.labels = labels;
        this.members = members;
        this.returnType = returnType;
        this.isInitialized = isInitialized;
    }

    /** Gives the addresses that can run next, exceptions aside. */
    List<Integer> emit(int at, Emitter out) {
        Instruction instruction = code[at];
        Opcode opcode = instruction.getOpcode();
        int a = instruction instanceof OneRegisterInstruction one ? one.getRegisterA() : -1;
        int b = instruction instanceof TwoRegisterInstruction two ? two.getRegisterB() : -1;
        List<Integer> next = new ArrayList<>(opcode.canContinue() ? List.of(after(at)) : List.of());
        switch (familyOf(opcode)) {
            case "nop", "move-result" -> {}
            case "move" -> out.move(a, b);
            case "move-exception" -> out.store(a, "L");
            case "return" -> leave(a, out);
            case "const" ->
                out.constant(a, ((WideLiteralInstruction) instruction).getWideLiteral(), opcode.setsWideRegister());
            case "goto", "if" -> next.add(jump(at, a, b, out));
            case "switch" -> next.addAll(choose(at, a, out));
            case "aget", "aput" -> {
                if (!ArrayCode.access((ThreeRegisterInstruction) instruction, out)) {
                    next.clear();
                }
            }
            case "iget", "iput", "sget", "sput" -> members.field(instruction, isInitialized, out);
            case "invoke" -> keepResult(at, members.invoke(instruction, out), out);
            default -> onObjects(at, a, b, out);
        }
        return next;
    }

    private void onObjects(int at, int a, int b, Emitter out) {
        Instruction instruction = code[at];
        String operand = instruction instanceof ReferenceInstruction it
                ? it.getReference().toString()
                : "";
        switch (instruction.getOpcode()) {
            case CONST_STRING, CONST_STRING_JUMBO -> {
                out.add(new LdcInsnNode(operand));
                out.store(a, "L");
            }
            case CONST_CLASS -> {
                out.add(classNamed(operand));
                out.store(a, "L");
            }
            case MONITOR_ENTER -> consume(a, Opcodes.MONITORENTER, out);
            case MONITOR_EXIT -> consume(a, Opcodes.MONITOREXIT, out);
            case THROW -> consume(a, Opcodes.ATHROW, out);
            case CHECK_CAST -> {
                out.load(a, Kind.OBJECT);
                out.add(new TypeInsnNode(Opcodes.CHECKCAST, Program.nameOf(operand)));
                out.store(a, operand);
            }
            case INSTANCE_OF -> {
                out.load(b, Kind.OBJECT);
                out.add(new TypeInsnNode(Opcodes.INSTANCEOF, Program.nameOf(operand)));
                out.store(a, "Z");
            }
            case NEW_INSTANCE -> {
                members.ensure(operand, out);
                out.add(new TypeInsnNode(Opcodes.NEW, Program.nameOf(operand)));
                out.store(a, operand);
            }
            case ARRAY_LENGTH -> {
                consume(b, Opcodes.ARRAYLENGTH, out);
                out.store(a, "I");
            }
            case NEW_ARRAY -> {
                out.load(b, Kind.INT);
                ArrayCode.create(operand, out);
                out.store(a, operand);
            }
            case FILLED_NEW_ARRAY, FILLED_NEW_ARRAY_RANGE -> {
                ArrayCode.createFrom(operand, Members.arguments(instruction), out);
                keepResult(at, operand, out);
            }
            case FILL_ARRAY_DATA -> ArrayCode.fill(a, (ArrayPayload) code[target(at)], out);
            default -> Arithmetic.emit(instruction, out);
        }
    }

    /** A class file has no constant for a primitive class. */
    private static AbstractInsnNode classNamed(String descriptor) {
        if (descriptor.length() > 1) {
            return new LdcInsnNode(Type.getType(descriptor));
        }
        Class<?> wrapper = MethodType.fromMethodDescriptorString("()" + descriptor, null)
                .wrap()
                .returnType();
        return new FieldInsnNode(Opcodes.GETSTATIC, Type.getInternalName(wrapper), "TYPE", "Ljava/lang/Class;");
    }

    private static String familyOf(Opcode opcode) {
        return switch (opcode) {
            case MOVE_RESULT, MOVE_RESULT_WIDE, MOVE_RESULT_OBJECT -> "move-result";
            case MOVE_EXCEPTION -> "move-exception";
            case PACKED_SWITCH, SPARSE_SWITCH -> "switch";
            case CONST_STRING, CONST_STRING_JUMBO, CONST_CLASS -> "";
            // Only apps that need Android 8 or later may have these, and the dexers leave them out even then.
            case CONST_METHOD_HANDLE, CONST_METHOD_TYPE, INVOKE_CUSTOM, INVOKE_CUSTOM_RANGE -> "";
            case INVOKE_POLYMORPHIC, INVOKE_POLYMORPHIC_RANGE -> "";
            default -> opcode.name.replace('/', '-').split("-")[0];
        };
    }

    private static void consume(int object, int opcode, Emitter out) {
        out.load(object, Kind.OBJECT);
        out.add(opcode);
    }

    private void leave(int register, Emitter out) {
        if (register >= 0) {
            out.load(register, Kind.of(returnType));
        }
        out.add(Type.getType(returnType).getOpcode(Opcodes.IRETURN));
    }

    private void keepResult(int at, String descriptor, Emitter out) {
        if (descriptor.equals("V")) {
            return;
        }
        if (code[after(at)].getOpcode().name.startsWith("move-result")) {
            out.store(((OneRegisterInstruction) code[after(at)]).getRegisterA(), descriptor);
        } else {
            out.add(Kind.of(descriptor).type.getSize() == 2 ? Opcodes.POP2 : Opcodes.POP);
        }
    }

    private int jump(int at, int a, int b, Emitter out) {
        if (target(at) <= at) {
            out.call(AppThreads.class, "checkpoint", "()V");
        }
        int opcode = Opcodes.GOTO;
        if (a >= 0) {
            int condition = CONDITIONS.indexOf(code[at].getOpcode().name.substring(3, 5));
            boolean ofObjects =
                    Registers.isObject(out.registers.get(a)) || b >= 0 && Registers.isObject(out.registers.get(b));
            Kind kind = ofObjects ? Kind.OBJECT : Kind.INT;
            out.load(a, kind);
            if (b >= 0) {
                out.load(b, kind);
                opcode = (ofObjects ? Opcodes.IF_ACMPEQ : Opcodes.IF_ICMPEQ) + condition;
            } else {
                opcode = (ofObjects ? Opcodes.IFNULL : Opcodes.IFEQ) + condition;
            }
        }
        out.add(new JumpInsnNode(opcode, labels[target(at)]));
        return target(at);
    }

    private List<Integer> choose(int at, int register, Emitter out) {
        List<? extends SwitchElement> cases = ((SwitchPayload) code[target(at)]).getSwitchElements();
        List<Integer> targets = cases.stream().map(it -> at + it.getOffset()).toList();
        int[] keys = cases.stream().mapToInt(SwitchElement::getKey).toArray();
        LabelNode[] places = targets.stream().map(target -> labels[target]).toArray(LabelNode[]::new);
        out.load(register, Kind.INT);
        out.add(new LookupSwitchInsnNode(labels[after(at)], keys, places));
        return targets;
    }

    private int after(int at) {
        return at + code[at].getCodeUnits();
    }

    private int target(int at) {
        return at + ((OffsetInstruction) code[at]).getCodeOffset();
    }
}
