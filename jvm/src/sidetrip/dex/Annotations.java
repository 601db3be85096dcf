package sidetrip.dex;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jf.dexlib2.AnnotationVisibility;
import org.jf.dexlib2.ValueType;
import org.jf.dexlib2.iface.Annotation;
import org.jf.dexlib2.iface.AnnotationElement;
import org.jf.dexlib2.iface.value.AnnotationEncodedValue;
import org.jf.dexlib2.iface.value.ArrayEncodedValue;
import org.jf.dexlib2.iface.value.BooleanEncodedValue;
import org.jf.dexlib2.iface.value.ByteEncodedValue;
import org.jf.dexlib2.iface.value.CharEncodedValue;
import org.jf.dexlib2.iface.value.DoubleEncodedValue;
import org.jf.dexlib2.iface.value.EncodedValue;
import org.jf.dexlib2.iface.value.EnumEncodedValue;
import org.jf.dexlib2.iface.value.FloatEncodedValue;
import org.jf.dexlib2.iface.value.IntEncodedValue;
import org.jf.dexlib2.iface.value.LongEncodedValue;
import org.jf.dexlib2.iface.value.ShortEncodedValue;
import org.jf.dexlib2.iface.value.StringEncodedValue;
import org.jf.dexlib2.iface.value.TypeEncodedValue;
import org.objectweb.asm.AnnotationVisitor;
import org.objectweb.asm.Type;

/** The annotations of a class or member. Dex also keeps in them what a class file has attributes for. */
record Annotations(Set<? extends Annotation> all) {
    /** Writes those that reflection can see. */
    void writeTo(Function<String, AnnotationVisitor> open) {
        for (Annotation annotation : all) {
            if (annotation.getVisibility() == AnnotationVisibility.RUNTIME) {
                write(annotation.getElements(), open.apply(annotation.getType()));
            }
        }
    }

    /** An element of one of the annotations in `dalvik.annotation`. */
    Optional<EncodedValue> system(String annotation, String element) {
        if (all.isEmpty()) {
            return Optional.empty();
        }
        String type = "Ldalvik/annotation/" + annotation + ";";
        return all.stream()
                .filter(it -> it.getType().equals(type))
                .flatMap(it -> it.getElements().stream())
                .filter(it -> it.getName().equals(element))
                .map(AnnotationElement::getValue)
                .findFirst();
    }

    private List<Object> constants(String annotation) {
        return system(annotation, "value").stream()
                .flatMap(array -> ((ArrayEncodedValue) array).getValue().stream())
                .map(Annotations::constantOf)
                .toList();
    }

    /** The generic signature, or null. */
    String signature() {
        String signature =
                constants("Signature").stream().map(String.class::cast).collect(Collectors.joining());
        return signature.isEmpty() ? null : signature;
    }

    String[] classNames(String annotation) {
        return constants(annotation).stream()
                .map(type -> ((Type) type).getInternalName())
                .toArray(String[]::new);
    }

    private static void write(Set<? extends AnnotationElement> elements, AnnotationVisitor out) {
        elements.forEach(element -> write(element.getName(), element.getValue(), out));
        out.visitEnd();
    }

    static void write(String name, EncodedValue value, AnnotationVisitor out) {
        if (value instanceof EnumEncodedValue constant) {
            out.visitEnum(
                    name, constant.getValue().getType(), constant.getValue().getName());
        } else if (value instanceof AnnotationEncodedValue nested) {
            write(nested.getElements(), out.visitAnnotation(name, nested.getType()));
        } else if (value instanceof ArrayEncodedValue array) {
            AnnotationVisitor elements = out.visitArray(name);
            array.getValue().forEach(element -> write(null, element, elements));
            elements.visitEnd();
        } else if (constantOf(value) != null) {
            out.visit(name, constantOf(value));
        }
    }

    /** Null for null, and for what is no constant. */
    static Object constantOf(EncodedValue value) {
        return switch (value == null ? ValueType.NULL : value.getValueType()) {
            case ValueType.BOOLEAN -> ((BooleanEncodedValue) value).getValue();
            case ValueType.BYTE -> ((ByteEncodedValue) value).getValue();
            case ValueType.CHAR -> ((CharEncodedValue) value).getValue();
            case ValueType.SHORT -> ((ShortEncodedValue) value).getValue();
            case ValueType.INT -> ((IntEncodedValue) value).getValue();
            case ValueType.LONG -> ((LongEncodedValue) value).getValue();
            case ValueType.FLOAT -> ((FloatEncodedValue) value).getValue();
            case ValueType.DOUBLE -> ((DoubleEncodedValue) value).getValue();
            case ValueType.STRING -> ((StringEncodedValue) value).getValue();
            case ValueType.TYPE -> Type.getType(((TypeEncodedValue) value).getValue());
            default -> null;
        };
    }
}
