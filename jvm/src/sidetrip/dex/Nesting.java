package sidetrip.dex;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jf.dexlib2.iface.ClassDef;
import org.jf.dexlib2.iface.reference.MethodReference;
import org.jf.dexlib2.iface.value.MethodEncodedValue;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InnerClassNode;

/** Which class lies in which. Dex tells it to the inner one; the JVM wants it from both, and alike. */
final class Nesting {
    private record Inner(InnerClassNode entry, String outer, MethodReference method) {}

    private final Map<String, Inner> inners = new HashMap<>();
    private final Map<String, List<InnerClassNode>> entries = new HashMap<>();

    Nesting(Program program) {
        for (ClassDef type : program.classes()) {
            Annotations annotations = new Annotations(type.getAnnotations());
            MethodReference method =
                    annotations.system("EnclosingMethod", "value").orElse(null) instanceof MethodEncodedValue it
                            ? it.getValue()
                            : null;
            String outer = constant(annotations, "EnclosingClass", "value") instanceof Type it
                    ? it.getDescriptor()
                    : method == null ? null : method.getDefiningClass();
            if (outer != null
                    && program.has(outer)
                    && constant(annotations, "InnerClass", "accessFlags") instanceof Integer access) {
                String simpleName = (String) constant(annotations, "InnerClass", "name");
                add(Program.nameOf(type.getType()), simpleName, access, Program.nameOf(outer), method);
            }
        }
    }

    private static Object constant(Annotations annotations, String annotation, String element) {
        return Annotations.constantOf(annotations.system(annotation, element).orElse(null));
    }

    private void add(String name, String simpleName, int access, String outer, MethodReference method) {
        boolean isMember = method == null && simpleName != null;
        InnerClassNode entry = new InnerClassNode(name, isMember ? outer : null, simpleName, access);
        inners.put(name, new Inner(entry, outer, method));
        entries.computeIfAbsent(name, it -> new ArrayList<>()).add(entry);
        entries.computeIfAbsent(outer, it -> new ArrayList<>()).add(entry);
    }

    void writeTo(ClassNode target) {
        target.innerClasses.addAll(entries.getOrDefault(target.name, List.of()));
        Inner inner = inners.get(target.name);
        if (inner != null && inner.entry.outerName == null) {
            target.outerClass = inner.outer;
            if (inner.method != null) {
                target.outerMethod = inner.method.getName();
                target.outerMethodDesc = Program.descriptorOf(inner.method);
            }
        }
    }
}
