package sidetrip.build;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Changes a class of the framework or the JVM as the runtime is built. A patch that matches nothing fails the build.
 *
 * <p>Each public static method replaces the one of its name and parameters. The receiver of an instance method comes
 * first, and `Object` stands for any class. A native method of the same form in a nested class `Original` calls the
 * code that was replaced.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Patch {
    /** The classes to change. */
    String[] value();

    /** Methods that do nothing, and give zero. */
    String[] skips() default {};

    /** Native methods that nothing else stands in for do the same. Otherwise they are limits of the device. */
    boolean skipsNatives() default false;

    /** So do abstract methods, and the class can be made. */
    boolean skipsAbstract() default false;

    /** The name and descriptor of a public static field. */
    String addsField() default "";

    /** Runs at the start of all methods of a name, with as many of their first arguments as it takes. */
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.METHOD)
    @interface Before {
        /** The names, if not its own. */
        String[] value() default {};
    }

    /** A method that the class lacks. It is an instance method if it takes the class first. */
    @Retention(RetentionPolicy.RUNTIME)
    @Target(ElementType.METHOD)
    @interface Adds {}
}
