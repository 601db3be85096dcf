package sidetrip.dex;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jf.dexlib2.iface.ClassDef;
import org.jf.dexlib2.iface.Field;
import org.jf.dexlib2.iface.Method;
import org.objectweb.asm.Opcodes;
import sidetrip.jdk.AppStatics;

/** Numbers the classes that each new process must initialize again. {@link AppStatics} does that. */
final class StaticState {
    private final Map<String, ClassDef> classes;
    private final Map<String, Integer> numbers = new HashMap<>();
    private final List<String> types = new ArrayList<>();

    StaticState(Map<String, ClassDef> classes) {
        this.classes = classes;
        Set<String> inAnnotations = enumsOfAnnotations();
        for (ClassDef type : classes.values()) {
            if (hasState(type) && !inAnnotations.contains(type.getType())) {
                numbers.put(type.getType(), types.size());
                types.add(type.getType());
            }
        }
    }

    /** The JVM keeps an annotation's values for good, so their constants must stay the same objects. */
    private Set<String> enumsOfAnnotations() {
        Set<String> enums = new HashSet<>();
        for (ClassDef type : classes.values()) {
            if ((type.getAccessFlags() & Opcodes.ACC_ANNOTATION) != 0) {
                type.getVirtualMethods()
                        .forEach(element -> enums.add(element.getReturnType().replace("[", "")));
            }
        }
        return enums;
    }

    private static boolean hasState(ClassDef type) {
        for (Method method : type.getDirectMethods()) {
            if (method.getName().equals("<clinit>")) {
                return true;
            }
        }
        for (Field field : type.getStaticFields()) {
            if ((field.getAccessFlags() & Opcodes.ACC_FINAL) == 0) {
                return true;
            }
        }
        return false;
    }

    boolean isNumbered(String type) {
        return numbers.containsKey(type);
    }

    /** That of the class, or of its nearest superclass that has one. Otherwise -1. */
    int numberFor(String type) {
        if (!classes.containsKey(type)) {
            return -1;
        }
        return isNumbered(type)
                ? numbers.get(type)
                : numberFor(classes.get(type).getSuperclass());
    }

    /** A line for each number: that of the superclass to initialize first, and the class's name. */
    String table() {
        StringBuilder table = new StringBuilder();
        for (String type : types) {
            table.append(numberFor(classes.get(type).getSuperclass())).append(' ');
            table.append(Program.nameOf(type).replace('/', '.')).append('\n');
        }
        return table.toString();
    }
}
