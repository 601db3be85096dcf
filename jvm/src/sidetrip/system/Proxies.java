package sidetrip.system;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import sidetrip.kernel.Reflect;

/** Like the JVM's own proxies, which before Java 21 initialize every class that their interface names. */
final class Proxies {
    private static final Type BASE = Type.getType(Base.class);

    private Proxies() {}

    static class Base {
        Method[] methods;
        InvocationHandler handler;

        final Object call(int number, Object[] arguments) throws Throwable {
            return handler.invoke(this, methods[number], arguments);
        }
    }

    static <T> T of(Class<T> type, InvocationHandler handler) {
        Method[] methods = Arrays.stream(type.getMethods())
                .filter(it -> Modifier.isAbstract(it.getModifiers()))
                .toArray(Method[]::new);
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        String name = BASE.getInternalName() + "$" + type.getSimpleName();
        writer.visit(Opcodes.V1_8, Opcodes.ACC_PUBLIC, name, null, BASE.getInternalName(), new String[] {
            Type.getInternalName(type)
        });
        GeneratorAdapter constructor = begin(writer, "<init>", "()V");
        constructor.loadThis();
        constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, BASE.getInternalName(), "<init>", "()V", false);
        end(constructor);
        for (int number = 0; number < methods.length; number++) {
            GeneratorAdapter code = begin(writer, methods[number].getName(), Type.getMethodDescriptor(methods[number]));
            code.loadThis();
            code.push(number);
            code.loadArgArray();
            code.visitMethodInsn(
                    Opcodes.INVOKEVIRTUAL,
                    BASE.getInternalName(),
                    "call",
                    "(I[Ljava/lang/Object;)Ljava/lang/Object;",
                    false);
            code.unbox(code.getReturnType());
            end(code);
        }
        try {
            Base proxy = (Base) Reflect.make(MethodHandles.lookup()
                    .defineHiddenClass(writer.toByteArray(), false)
                    .lookupClass());
            proxy.methods = methods;
            proxy.handler = handler;
            return type.cast(proxy);
        } catch (IllegalAccessException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static GeneratorAdapter begin(ClassWriter writer, String name, String descriptor) {
        return new GeneratorAdapter(
                writer.visitMethod(Opcodes.ACC_PUBLIC, name, descriptor, null, null),
                Opcodes.ACC_PUBLIC,
                name,
                descriptor);
    }

    private static void end(GeneratorAdapter code) {
        code.returnValue();
        code.endMethod();
    }
}
