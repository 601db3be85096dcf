package sidetrip.dex;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jf.dexlib2.iface.AnnotationElement;
import org.jf.dexlib2.iface.ClassDef;
import org.jf.dexlib2.iface.Field;
import org.jf.dexlib2.iface.Method;
import org.jf.dexlib2.iface.value.AnnotationEncodedValue;
import org.jf.dexlib2.iface.value.EncodedValue;
import org.objectweb.asm.AnnotationVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicVerifier;
import sidetrip.build.Bodies;
import sidetrip.jdk.AppStatics;
import sidetrip.kernel.Limits;

/**
 * Translates one class.
 *
 * <p>The JVM's verifier is off, since R8 makes objects in ways that it refuses. What the JVM needs in order to stay
 * whole, that each value is used as its kind, is verified here. A method that fails becomes a limit of the device.
 */
final class ClassFile {
    private static final int CLASS_FLAGS = 0x7611;
    private static final int MEMBER_FLAGS = 0xffff;

    /** The methods that could not be translated, and why. */
    final List<String> failures = new ArrayList<>();

    private final ClassDef dex;
    private final Members members;
    private final ClassNode node = new ClassNode();
    private final boolean isNumbered;

    ClassFile(ClassDef dex, Program program, Nesting nesting) {
        this.dex = dex;
        members = new Members(program, dex);
        isNumbered = program.statics.isNumbered(dex.getType());
        Annotations annotations = new Annotations(dex.getAnnotations());
        int access = dex.getAccessFlags() & CLASS_FLAGS | (program.isInterface(dex.getType()) ? 0 : Opcodes.ACC_SUPER);
        String[] interfaces = dex.getInterfaces().stream().map(Program::nameOf).toArray(String[]::new);
        String name = Program.nameOf(dex.getType());
        node.visit(
                Opcodes.V1_8, access, name, annotations.signature(), Program.nameOf(dex.getSuperclass()), interfaces);
        node.sourceFile = dex.getSourceFile();
        annotations.writeTo(type -> node.visitAnnotation(type, true));
        nesting.writeTo(node);
        Map<String, EncodedValue> defaults = new HashMap<>();
        if (annotations.system("AnnotationDefault", "value").orElse(null) instanceof AnnotationEncodedValue values) {
            for (AnnotationElement element : values.getElements()) {
                defaults.put(element.getName(), element.getValue());
            }
        }
        dex.getMethods().forEach(method -> addMethod(method, defaults.get(method.getName())));
        addFields();
    }

    byte[] bytes() {
        while (true) {
            try {
                ClassWriter writer = new ClassWriter(0);
                node.accept(writer);
                return writer.toByteArray();
            } catch (MethodTooLargeException tooLarge) {
                MethodNode method = Bodies.find(node, tooLarge.getMethodName(), tooLarge.getDescriptor());
                giveUp(method, "it is too long for the JVM");
            }
        }
    }

    private void addFields() {
        Map<FieldNode, Object> variables = new LinkedHashMap<>();
        for (Field field : dex.getFields()) {
            Annotations annotations = new Annotations(field.getAnnotations());
            Object value = Annotations.constantOf(field.getInitialValue());
            Object constant = value instanceof Type ? null : value;
            FieldNode added = new FieldNode(
                    field.getAccessFlags() & MEMBER_FLAGS,
                    field.getName(),
                    field.getType(),
                    annotations.signature(),
                    constant);
            annotations.writeTo(type -> added.visitAnnotation(type, true));
            node.fields.add(added);
            boolean isConstant = (added.access & Opcodes.ACC_FINAL) != 0 && !Bodies.isAssigned(node, added);
            if ((added.access & Opcodes.ACC_STATIC) != 0 && (value instanceof Type || isNumbered && !isConstant)) {
                variables.put(added, value);
            }
        }
        if (isNumbered) {
            Bodies.makeRepeatable(node, variables);
        } else if (!variables.isEmpty()) {
            Bodies.initializeFirst(node, variables);
        }
    }

    private void addMethod(Method method, EncodedValue defaultValue) {
        Annotations annotations = new Annotations(method.getAnnotations());
        int access = method.getAccessFlags() & MEMBER_FLAGS & ~Opcodes.ACC_SYNCHRONIZED;
        MethodNode added = new MethodNode(
                access,
                method.getName(),
                Program.descriptorOf(method),
                annotations.signature(),
                annotations.classNames("Throws"));
        node.methods.add(added);
        annotations.writeTo(type -> added.visitAnnotation(type, true));
        for (int i = 0; i < method.getParameters().size(); i++) {
            int parameter = i;
            new Annotations(method.getParameters().get(i).getAnnotations())
                    .writeTo(type -> added.visitParameterAnnotation(parameter, type, true));
        }
        if (defaultValue != null) {
            AnnotationVisitor out = added.visitAnnotationDefault();
            Annotations.write(null, defaultValue, out);
            out.visitEnd();
        }
        if ((access & Opcodes.ACC_NATIVE) != 0) {
            Bodies.limit(added, Limits.Kind.NATIVE, "the app's native method " + nameOf(added));
        } else if (isFinalizer(added)) {
            // It would run at any time, and in a later process. No app can count on its running at all.
            Bodies.skip(added);
        } else if (method.getImplementation() != null) {
            translate(method, added);
        }
    }

    private static boolean isFinalizer(MethodNode method) {
        return method.name.equals("finalize")
                && method.desc.equals("()V")
                && (method.access & Opcodes.ACC_ABSTRACT) == 0;
    }

    private void translate(Method method, MethodNode target) {
        try {
            new MethodBody(method, members).writeTo(target);
            new Analyzer<>(new BasicVerifier()).analyzeAndComputeMaxs(node.name, target);
        } catch (AnalyzerException | RuntimeException failure) {
            giveUp(target, failure.toString());
        }
    }

    private void giveUp(MethodNode method, String why) {
        String what = nameOf(method) + " could not be translated: " + why;
        failures.add(what);
        Bodies.limit(method, Limits.Kind.DEVICE, what);
    }

    private String nameOf(MethodNode method) {
        return node.name.replace('/', '.') + "." + method.name.replace(AppStatics.INITIALIZE, "<clinit>");
    }
}
