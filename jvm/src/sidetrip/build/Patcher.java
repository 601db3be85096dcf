package sidetrip.build;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.TreeSet;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Applies each {@link Patch} to its class. */
final class Patcher {
    private static final String ORIGINAL = "$original";
    private static final int VISIBILITY = Opcodes.ACC_PRIVATE | Opcodes.ACC_PROTECTED;

    private final Map<String, Class<?>> patches = new HashMap<>();
    private final Set<String> unapplied = new TreeSet<>();
    /** For each method of an `Original` class, the call that it stands for. */
    private final Map<String, MethodInsnNode> originals = new HashMap<>();

    Patcher(List<Class<?>> candidates) {
        for (Class<?> patch : candidates) {
            for (String target : patch.isAnnotationPresent(Patch.class)
                    ? patch.getAnnotation(Patch.class).value()
                    : new String[0]) {
                if (patches.put(target.replace('.', '/'), patch) != null) {
                    throw new IllegalStateException(target + " has two patches");
                }
            }
        }
        unapplied.addAll(patches.keySet());
    }

    boolean changes(String name) {
        return patches.containsKey(name);
    }

    void apply(ClassNode target) {
        Class<?> patch = patches.get(target.name);
        if (patch == null) {
            return;
        }
        unapplied.remove(target.name);
        try {
            apply(target, patch);
        } catch (NoSuchElementException mismatch) {
            unapplied.add(mismatch.getMessage());
        }
    }

    private void apply(ClassNode target, Class<?> patch) {
        Patch rules = patch.getAnnotation(Patch.class);
        for (String name : rules.skips()) {
            named(target, name).forEach(Bodies::skip);
        }
        for (Class<?> nested : patch.getDeclaredClasses()) {
            if (nested.getSimpleName().equals("Original")) {
                Arrays.stream(nested.getDeclaredMethods()).forEach(stub -> keepOriginal(target, stub));
            }
        }
        for (Method method : patch.getDeclaredMethods()) {
            if (Modifier.isPublic(method.getModifiers())) {
                apply(target, method);
            }
        }
        if (rules.skipsAbstract()) {
            makeConcrete(target);
        }
        if (!rules.addsField().isEmpty()) {
            String[] field = rules.addsField().split(" ");
            target.fields.add(new FieldNode(Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC, field[0], field[1], null, null));
        }
    }

    boolean skipsNativesOf(String name) {
        return changes(name) && patches.get(name).getAnnotation(Patch.class).skipsNatives();
    }

    private static void apply(ClassNode target, Method patch) {
        Class<?> owner = patch.getDeclaringClass();
        MethodInsnNode call = new MethodInsnNode(
                Opcodes.INVOKESTATIC,
                Type.getInternalName(owner),
                patch.getName(),
                Type.getMethodDescriptor(patch),
                owner.isInterface());
        Patch.Before before = patch.getAnnotation(Patch.Before.class);
        if (before == null) {
            Bodies.forward(
                    patch.isAnnotationPresent(Patch.Adds.class) ? add(target, patch) : matching(target, patch),
                    0,
                    call);
            return;
        }
        for (String name : before.value().length == 0 ? new String[] {patch.getName()} : before.value()) {
            for (MethodNode method : named(target, name)) {
                InsnList code = Bodies.arguments(method, 0, patch.getParameterCount());
                method.maxStack = Math.max(method.maxStack, 2 * code.size());
                code.add(call.clone(Map.of()));
                method.instructions.insert(code);
            }
        }
    }

    private static MethodNode add(ClassNode target, Method patch) {
        Type[] parameters = Type.getArgumentTypes(patch);
        boolean isStatic = parameters.length == 0 || !parameters[0].equals(Type.getObjectType(target.name));
        String descriptor = Type.getMethodDescriptor(
                Type.getReturnType(patch), Arrays.copyOfRange(parameters, isStatic ? 0 : 1, parameters.length));
        MethodNode added = new MethodNode(
                Opcodes.ACC_PUBLIC | (isStatic ? Opcodes.ACC_STATIC : 0), patch.getName(), descriptor, null, null);
        target.methods.add(added);
        return added;
    }

    private static void makeConcrete(ClassNode target) {
        target.access &= ~Opcodes.ACC_ABSTRACT;
        for (MethodNode method : target.methods) {
            if ((method.access & Opcodes.ACC_ABSTRACT) != 0) {
                method.access &= ~Opcodes.ACC_ABSTRACT;
                Bodies.skip(method);
            }
        }
    }

    private void keepOriginal(ClassNode target, Method stub) {
        MethodNode method = matching(target, stub);
        int access = method.access & ~VISIBILITY | Opcodes.ACC_PUBLIC | Opcodes.ACC_SYNTHETIC;
        MethodNode copy = new MethodNode(access, method.name + ORIGINAL, method.desc, null, null);
        copy.instructions = method.instructions;
        copy.tryCatchBlocks.addAll(method.tryCatchBlocks);
        copy.maxLocals = method.maxLocals;
        copy.maxStack = method.maxStack;
        target.methods.add(copy);
        target.access |= Opcodes.ACC_PUBLIC;
        int opcode = (access & Opcodes.ACC_STATIC) == 0 ? Opcodes.INVOKEVIRTUAL : Opcodes.INVOKESTATIC;
        String key = Type.getInternalName(stub.getDeclaringClass()) + stub.getName() + Type.getMethodDescriptor(stub);
        originals.put(key, new MethodInsnNode(opcode, target.name, copy.name, copy.desc));
    }

    /** Gives the methods of an `Original` class their code. Their targets must have been patched. */
    void completeOriginals(ClassNode own) {
        for (MethodNode method : own.methods) {
            MethodInsnNode call = originals.get(own.name + method.name + method.desc);
            if (call != null) {
                Bodies.forward(method, 0, call);
            }
        }
    }

    void checkAllApplied() {
        if (!unapplied.isEmpty()) {
            throw new IllegalStateException("some patches match nothing: " + unapplied);
        }
    }

    private static List<MethodNode> named(ClassNode target, String name) {
        List<MethodNode> methods =
                target.methods.stream().filter(it -> it.name.equals(name)).toList();
        if (methods.isEmpty()) {
            throw new NoSuchElementException(target.name + " has no method " + name + " to patch");
        }
        return methods;
    }

    private static MethodNode matching(ClassNode target, Method patch) {
        for (MethodNode method : named(target, patch.getName())) {
            boolean isStatic = (method.access & Opcodes.ACC_STATIC) != 0;
            String descriptor = isStatic ? method.desc : "(L" + target.name + ";" + method.desc.substring(1);
            if (fits(Type.getMethodDescriptor(patch), descriptor)) {
                return method;
            }
        }
        throw new NoSuchElementException(target.name + " has no method like " + patch);
    }

    /** Whether two method descriptors are the same, but for `Object` in the first. */
    static boolean fits(String loose, String exact) {
        Type[] given = Type.getArgumentTypes(loose);
        Type[] wanted = Type.getArgumentTypes(exact);
        boolean fits = given.length == wanted.length && fits(Type.getReturnType(loose), Type.getReturnType(exact));
        for (int i = 0; fits && i < given.length; i++) {
            fits = fits(given[i], wanted[i]);
        }
        return fits;
    }

    private static boolean fits(Type loose, Type exact) {
        return loose.equals(exact) || loose.equals(Type.getType(Object.class)) && exact.getSort() >= Type.ARRAY;
    }
}
