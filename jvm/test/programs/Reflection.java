package programs;

import java.io.IOException;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

public final class Reflection {
    @Inherited
    @Retention(RetentionPolicy.RUNTIME)
    @interface Marked {
        boolean flag() default true;

        byte small() default -1;

        char letter() default 'x';

        short medium() default -2;

        int[] numbers() default {};

        long large() default Long.MIN_VALUE;

        float ratio() default 0.5f;

        double precise() default 0.1;

        String[] value() default "default";

        Class<?> type() default void.class;

        ElementType place() default ElementType.FIELD;

        Retention nested() default @Retention(RetentionPolicy.SOURCE);
    }

    @interface Invisible {}

    @Invisible
    @Marked(
            value = {"a", "b"},
            numbers = {1, 2},
            type = int[].class,
            place = ElementType.TYPE,
            flag = false)
    abstract static class Box<T extends Comparable<T>> implements Comparable<Box<T>> {
        static final long CONSTANT = 1L << 40;

        @Marked("field")
        protected transient volatile Map<String, ? extends List<T[]>> items;

        @Marked("method")
        abstract <E extends Exception> List<? super T> find(long from, @Marked("parameter") T... keys)
                throws E, IOException;
    }

    abstract static class Crate extends Box<String> {}

    private final class Inner {}

    public static void annotationsKeepTheirValuesAndDefaults(Results out) throws ReflectiveOperationException {
        Method method = Box.class.getDeclaredMethod("find", long.class, Comparable[].class);
        Marked[] all = {
            Box.class.getAnnotation(Marked.class),
            Crate.class.getAnnotation(Marked.class),
            Box.class.getDeclaredField("items").getAnnotation(Marked.class),
            method.getAnnotation(Marked.class),
            (Marked) method.getParameterAnnotations()[1][0]
        };
        for (Marked it : all) {
            out.add(
                    it.flag(),
                    it.small(),
                    it.letter(),
                    it.medium(),
                    it.numbers(),
                    it.large(),
                    it.ratio(),
                    it.precise());
            out.add(it.value(), it.type(), it.place(), it.nested().value());
        }
        out.add(Box.class.getAnnotations().length, method.getParameterAnnotations()[0].length);
    }

    public static void genericSignaturesAndModifiersSurvive(Results out) throws ReflectiveOperationException {
        Field field = Box.class.getDeclaredField("items");
        Method method = Box.class.getDeclaredMethod("find", long.class, Comparable[].class);
        out.add(Box.class.toGenericString(), Box.class.getGenericInterfaces(), Crate.class.getGenericSuperclass());
        out.add(field.toGenericString(), method.toGenericString(), method.getExceptionTypes(), method.isVarArgs());
        out.add(Box.class.getDeclaredField("CONSTANT").get(null));
        out.add(new ArrayList<Map<String, int[]>>() {}.getClass().getGenericSuperclass());
    }

    public static void nestedClassesKnowWhereTheyAre(Results out) {
        class Local {}
        for (Class<?> type : new Class<?>[] {
            Reflection.class, Box.class, Inner.class, Marked.class, Local.class, new Object() {}.getClass()
        }) {
            out.add(type.getSimpleName(), type.getCanonicalName(), type.getModifiers(), type.getDeclaringClass());
            out.add(type.getEnclosingClass(), type.getEnclosingMethod(), type.getDeclaredClasses().length);
            out.add(type.isMemberClass(), type.isLocalClass(), type.isAnonymousClass());
        }
    }

    public interface Greeter {
        String greet(String name);
    }

    public static void aProxyImplementsAnInterfaceOfTheApp(Results out) {
        InvocationHandler handler = new InvocationHandler() {
            @Override
            public Object invoke(Object proxy, Method method, Object[] arguments) {
                return method.getName() + " " + arguments[0];
            }
        };
        Object proxy = Proxy.newProxyInstance(Greeter.class.getClassLoader(), new Class<?>[] {Greeter.class}, handler);
        out.add(((Greeter) proxy).greet("you"));
    }
}
