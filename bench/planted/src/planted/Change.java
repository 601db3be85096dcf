package planted;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Rewrites one place in a method, so that it goes wrong while its switch is on. Translated code has no frames. */
interface Change {
    void make(MethodNode method, String site);

    /** The call is left out, and seems to have succeeded. {@code question} is the method of {@link Switch} to ask. */
    static Change drop(MethodInsnNode call, String question) {
        return (method, site) -> {
            InsnList before = new InsnList();
            InsnList arguments = new InsnList();
            for (Type type : Type.getArgumentTypes(call.desc)) {
                before.insert(new VarInsnNode(type.getOpcode(Opcodes.ISTORE), method.maxLocals));
                arguments.add(new VarInsnNode(type.getOpcode(Opcodes.ILOAD), method.maxLocals));
                method.maxLocals += type.getSize();
            }
            LabelNode asBefore = new LabelNode();
            LabelNode end = new LabelNode();
            before.add(new InsnNode(Opcodes.DUP));
            before.add(ask(question, "Ljava/lang/Object;", "Z", site));
            before.add(new JumpInsnNode(Opcodes.IFEQ, asBefore));
            before.add(success(call));
            before.add(new JumpInsnNode(Opcodes.GOTO, end));
            before.add(asBefore);
            before.add(arguments);
            method.instructions.insertBefore(call, before);
            method.instructions.insert(call, end);
        };
    }

    /** The value that an instruction gives is spoilt. */
    static Change result(AbstractInsnNode source, Type type) {
        return (method, site) -> method.instructions.insert(source, spoil(type, site));
    }

    /** These parameters of an instance method are spoilt as it begins. */
    static Change parameters(int... numbers) {
        return (method, site) -> {
            Type[] types = Type.getArgumentTypes(method.desc);
            for (int number : numbers) {
                int slot = 1;
                for (int earlier = 0; earlier < number; earlier++) {
                    slot += types[earlier].getSize();
                }
                InsnList code = spoil(types[number], site);
                code.insert(new VarInsnNode(types[number].getOpcode(Opcodes.ILOAD), slot));
                code.add(new VarInsnNode(types[number].getOpcode(Opcodes.ISTORE), slot));
                method.instructions.insert(code);
            }
        };
    }

    private static InsnList spoil(Type type, String site) {
        if (type.getSort() != Type.OBJECT) {
            return ask(
                    type.getSort() == Type.INT ? "position" : "id", type.getDescriptor(), type.getDescriptor(), site);
        }
        InsnList code = ask("lost", "Ljava/lang/Object;", "Ljava/lang/Object;", site);
        code.add(new TypeInsnNode(Opcodes.CHECKCAST, type.getInternalName()));
        return code;
    }

    private static InsnList ask(String question, String subject, String answer, String site) {
        InsnList code = new InsnList();
        code.add(new LdcInsnNode(site));
        String descriptor = "(" + subject + "Ljava/lang/String;)" + answer;
        code.add(new MethodInsnNode(Opcodes.INVOKESTATIC, Type.getInternalName(Switch.class), question, descriptor));
        return code;
    }

    /** Turns the receiver into the call's result. A builder gives itself. */
    private static InsnList success(MethodInsnNode call) {
        Type result = Type.getReturnType(call.desc);
        InsnList code = new InsnList();
        if (!result.equals(Type.getObjectType(call.owner))) {
            code.add(new InsnNode(Opcodes.POP));
            code.add(new InsnNode(
                    switch (result.getSort()) {
                        case Type.VOID -> Opcodes.NOP;
                        case Type.BOOLEAN, Type.INT -> Opcodes.ICONST_1;
                        case Type.LONG -> Opcodes.LCONST_1;
                        default -> Opcodes.ACONST_NULL;
                    }));
        }
        return code;
    }
}
