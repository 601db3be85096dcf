package sidetrip.build;

import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import sidetrip.jdk.AppStatics;
import sidetrip.kernel.Limits;

/** Writes the small methods that both the framework's and an app's classes are given. */
public final class Bodies {
    private static final int ADDED = Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC;

    private Bodies() {}

    /** Null if there is none. */
    public static MethodNode find(ClassNode owner, String name, String descriptor) {
        return owner.methods.stream()
                .filter(it -> it.name.equals(name) && it.desc.equals(descriptor))
                .findFirst()
                .orElse(null);
    }

    /** Makes a method do nothing, and give zero. */
    public static void skip(MethodNode method) {
        InsnList code = clear(method);
        Type result = Type.getReturnType(method.desc);
        if (result.getSize() > 0) {
            code.add(zero(result));
        }
        code.add(new InsnNode(result.getOpcode(Opcodes.IRETURN)));
    }

    /** Makes a method say that the device cannot go on, and throw. */
    public static void limit(MethodNode method, Limits.Kind kind, String what) {
        InsnList code = clear(method);
        code.add(callLimits("stop", "Ljava/lang/Error;", kind, what));
        code.add(new InsnNode(Opcodes.ATHROW));
    }

    /** Makes a method note a limit and give zero. Nothing after it is judged, but the app may live to show more screens. */
    static void skipAsLimit(MethodNode method, String what) {
        skip(method);
        method.instructions.insert(callLimits("note", "V", Limits.Kind.NATIVE, what));
    }

    private static InsnList callLimits(String name, String result, Limits.Kind kind, String what) {
        InsnList code = new InsnList();
        Type type = Type.getType(Limits.Kind.class);
        code.add(new FieldInsnNode(Opcodes.GETSTATIC, type.getInternalName(), kind.name(), type.getDescriptor()));
        code.add(new LdcInsnNode(what));
        String descriptor = "(" + type.getDescriptor() + "Ljava/lang/String;)" + result;
        code.add(new MethodInsnNode(Opcodes.INVOKESTATIC, Type.getInternalName(Limits.class), name, descriptor));
        return code;
    }

    /** Makes a method pass its receiver and parameters on, but for the first few, and return what it gets. */
    static void forward(MethodNode method, int skipped, MethodInsnNode call) {
        InsnList code = clear(method);
        code.add(arguments(method, skipped, Integer.MAX_VALUE));
        code.add(call);
        code.add(new InsnNode(Type.getReturnType(method.desc).getOpcode(Opcodes.IRETURN)));
    }

    /** Loads a range of a method's arguments, of which the receiver is the first. */
    static InsnList arguments(MethodNode method, int from, int to) {
        boolean isStatic = (method.access & Opcodes.ACC_STATIC) != 0;
        Type[] types = Type.getArgumentTypes(isStatic ? method.desc : "(Ljava/lang/Object;" + method.desc.substring(1));
        InsnList code = new InsnList();
        for (int i = 0, slot = 0; i < Math.min(to, types.length); slot += types[i++].getSize()) {
            if (i >= from) {
                code.add(new VarInsnNode(types[i].getOpcode(Opcodes.ILOAD), slot));
            }
        }
        return code;
    }

    private static InsnList clear(MethodNode method) {
        method.access &= ~Opcodes.ACC_NATIVE;
        method.instructions = new InsnList();
        method.tryCatchBlocks.clear();
        method.localVariables = null;
        method.maxLocals = Type.getArgumentsAndReturnSizes(method.desc) >> 2;
        method.maxStack = method.maxLocals + 2;
        return method.instructions;
    }

    /** Whether the class's initializer writes the field. */
    public static boolean isAssigned(ClassNode owner, FieldNode field) {
        MethodNode initializer = find(owner, "<clinit>", "()V");
        for (AbstractInsnNode instruction : initializer == null ? new InsnList() : initializer.instructions) {
            if (instruction.getOpcode() == Opcodes.PUTSTATIC && ((FieldInsnNode) instruction).name.equals(field.name)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Turns a class's initializer into a method that can run again, and adds one that gives its static variables
     * their first values back. Those are null for zero.
     */
    public static void makeRepeatable(ClassNode owner, Map<FieldNode, Object> variables) {
        variables.keySet().forEach(field -> field.access &= ~Opcodes.ACC_FINAL);
        MethodNode initializer = initializerOf(owner);
        initializer.name = AppStatics.INITIALIZE;
        initializer.access = ADDED;
        MethodNode clear = new MethodNode(ADDED, AppStatics.CLEAR, "()V", null, null);
        skip(clear);
        clear.instructions.insert(assignments(owner, variables));
        owner.methods.add(clear);
    }

    /** Gives static fields values before all else that the class's initializer does. */
    public static void initializeFirst(ClassNode owner, Map<FieldNode, Object> values) {
        MethodNode initializer = initializerOf(owner);
        initializer.instructions.insert(assignments(owner, values));
        initializer.maxStack = Math.max(2, initializer.maxStack);
    }

    static MethodNode initializerOf(ClassNode owner) {
        MethodNode initializer = find(owner, "<clinit>", "()V");
        if (initializer == null) {
            initializer = new MethodNode(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null);
            skip(initializer);
            owner.methods.add(initializer);
        }
        return initializer;
    }

    private static InsnList assignments(ClassNode owner, Map<FieldNode, Object> values) {
        InsnList code = new InsnList();
        values.forEach((field, value) -> {
            code.add(value == null ? zero(Type.getType(field.desc)) : new LdcInsnNode(value));
            code.add(new FieldInsnNode(Opcodes.PUTSTATIC, owner.name, field.name, field.desc));
        });
        return code;
    }

    private static InsnNode zero(Type type) {
        return new InsnNode(
                switch (type.getSort()) {
                    case Type.OBJECT, Type.ARRAY -> Opcodes.ACONST_NULL;
                    case Type.LONG -> Opcodes.LCONST_0;
                    case Type.FLOAT -> Opcodes.FCONST_0;
                    case Type.DOUBLE -> Opcodes.DCONST_0;
                    default -> Opcodes.ICONST_0;
                });
    }
}
