package sidetrip.build;

import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.SimpleRemapper;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import sidetrip.jdk.AppStatics;
import sidetrip.kernel.FrameworkStatics;
import sidetrip.patches.Cleaner;

/** Rewrites the classes of the framework, the JVM and Robolectric into those of the device. */
record Linker(Patcher patcher, Shadows shadows) {
    /** The JVM's classes that run on the device's time. The rest serve the JVM itself, or real connections. */
    private static final Pattern TIMED =
            Pattern.compile("java/(util|time|text)/.*|java/lang/(Thread|ref/ReferenceQueue)|java/io/Piped.*"
                    + "|sun/util/locale/provider/CalendarProviderImpl");

    private static final Pattern STATELESS_TYPES = Pattern.compile(
            "\\[*(.|Ljava/lang/(String|Class|Object);|Ljava/util/regex/Pattern;|Landroid/(os/Parcelable\\$.*Creator|net/Uri);)");
    private static final String OLD_CLEANER = "sun/misc/Cleaner";

    /** Null if the class stays as it is. */
    byte[] linkJdk(String name, byte[] code) {
        boolean isCertificate = name.startsWith("sun/security/") && mentions(code, "java/util/Date");
        if (!patcher.changes(name) && !isCertificate && !TIMED.matcher(name).matches()) {
            return null;
        }
        ClassNode node = read(code);
        boolean hasChanged =
                isCertificate ? keepRealDates(node) : TIMED.matcher(name).matches() && redirect(node);
        if (name.equals(ListIterators.NAME)) {
            ListIterators.patch(node);
            hasChanged = true;
        }
        patcher.apply(node);
        return hasChanged || patcher.changes(name) ? write(node) : null;
    }

    byte[] linkFramework(byte[] code) {
        ClassNode node = read(code);
        redirect(node);
        patcher.apply(node);
        node.methods.stream()
                .filter(it -> (it.access & Opcodes.ACC_NATIVE) != 0)
                .forEach(it -> bind(node.name, it));
        if (FrameworkStatics.belongsToProcess(node.name) && hasState(node)) {
            makeRepeatable(node);
        } else if (patcher.changes(node.name)) {
            node.fields.stream().filter(it -> it.value == null).forEach(it -> it.access &= ~Opcodes.ACC_FINAL);
        }
        return write(node);
    }

    byte[] linkLibrary(String name, byte[] code) {
        if (!name.startsWith("org/robolectric/")) {
            return code;
        }
        ClassNode node = read(code);
        patcher.apply(node);
        Shadows.open(node);
        return write(node);
    }

    byte[] linkOwn(byte[] code) {
        ClassNode node = read(code);
        patcher.completeOriginals(node);
        return write(node);
    }

    private void bind(String owner, MethodNode method) {
        int receivers = (method.access & Opcodes.ACC_STATIC) == 0 ? 1 : 0;
        shadows.standIn(owner, method).ifPresentOrElse(call -> Bodies.forward(method, receivers, call), () -> {
            // What was never made need not be freed.
            if (patcher.skipsNativesOf(owner) || method.name.matches("(?i).*finaliz.*")) {
                Bodies.skip(method);
            } else {
                Bodies.skipAsLimit(method, "Android's native method " + owner.replace('/', '.') + "." + method.name);
            }
        });
    }

    private static boolean redirect(ClassNode node) {
        boolean hasChanged = false;
        for (MethodNode method : node.methods) {
            for (AbstractInsnNode instruction : method.instructions) {
                hasChanged |= instruction instanceof MethodInsnNode call && Redirects.apply(call, false);
            }
        }
        return hasChanged;
    }

    /** A server's certificate is valid today, and not on the device's date. */
    private static boolean keepRealDates(ClassNode node) {
        boolean hasChanged = false;
        for (MethodNode method : node.methods) {
            for (AbstractInsnNode instruction : method.instructions.toArray()) {
                if (instruction instanceof MethodInsnNode call
                        && (call.owner + call.name + call.desc).equals("java/util/Date<init>()V")) {
                    method.instructions.insertBefore(
                            call,
                            new MethodInsnNode(Opcodes.INVOKESTATIC, "java/lang/System", "currentTimeMillis", "()J"));
                    method.maxStack += 2;
                    call.desc = "(J)V";
                    hasChanged = true;
                }
            }
        }
        return hasChanged;
    }

    private static boolean hasState(ClassNode node) {
        boolean isOfConstants = (node.access & (Opcodes.ACC_ENUM | Opcodes.ACC_INTERFACE)) != 0;
        return !isOfConstants
                && node.fields.stream()
                        .anyMatch(field -> isVariable(field)
                                && ((field.access & Opcodes.ACC_FINAL) == 0
                                        || !STATELESS_TYPES.matcher(field.desc).matches()));
    }

    private static boolean isVariable(FieldNode field) {
        return (field.access & Opcodes.ACC_STATIC) != 0 && field.value == null;
    }

    private static void makeRepeatable(ClassNode node) {
        Map<FieldNode, Object> variables = new LinkedHashMap<>();
        node.fields.stream().filter(Linker::isVariable).forEach(field -> variables.put(field, null));
        Bodies.makeRepeatable(node, variables);
        InsnList code = new InsnList();
        code.add(new MethodInsnNode(Opcodes.INVOKESTATIC, node.name, AppStatics.INITIALIZE, "()V"));
        code.add(new LdcInsnNode(Type.getObjectType(node.name)));
        code.add(new MethodInsnNode(
                Opcodes.INVOKESTATIC, Type.getInternalName(FrameworkStatics.class), "note", "(Ljava/lang/Class;)V"));
        Bodies.initializerOf(node).instructions.insert(code);
    }

    private static boolean mentions(byte[] code, String name) {
        return new String(code, StandardCharsets.ISO_8859_1).contains(name);
    }

    static ClassNode read(byte[] code) {
        ClassNode node = new ClassNode();
        SimpleRemapper cleaner = new SimpleRemapper(Opcodes.ASM9, OLD_CLEANER, Type.getInternalName(Cleaner.class));
        // Nothing is verified, so no frames are needed. But reading a class of the newest Java must not fail.
        byte[] readable = code.clone();
        readable[7] = (byte) Math.min(code[7], Opcodes.V17);
        new ClassReader(readable)
                .accept(mentions(code, OLD_CLEANER) ? new ClassRemapper(node, cleaner) : node, ClassReader.SKIP_FRAMES);
        return node;
    }

    private static byte[] write(ClassNode node) {
        ClassWriter writer = new ClassWriter(0);
        node.accept(writer);
        return writer.toByteArray();
    }
}
