package sidetrip.build;

import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.GeneratorAdapter;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Gives `ArrayList`'s iterator Android's `hasNext`, which goes by the size that the list had before anyone else changed it.
 *
 * <p>So a loop may remove the last element on a phone, where the JVM would throw. It is too hot a path for a patch, which
 * could reach the fields only by reflection.
 */
final class ListIterators {
    static final String NAME = "java/util/ArrayList$Itr";

    private static final Type ITERATOR = Type.getObjectType(NAME);
    private static final Type LIST = Type.getObjectType("java/util/ArrayList");

    private ListIterators() {}

    /** `if (cursor == 0 || modCount == expectedModCount) limit = size; return cursor < limit;` */
    static void patch(ClassNode iterator) {
        iterator.fields.add(new FieldNode(Opcodes.ACC_PRIVATE, "limit", "I", null, null));
        MethodNode method = Bodies.find(iterator, "hasNext", "()Z");
        method.instructions.clear();
        method.localVariables = null;
        method.maxStack = 2;
        GeneratorAdapter code = new GeneratorAdapter(method, method.access, method.name, method.desc);
        Label measure = code.newLabel();
        Label compare = code.newLabel();
        Label hasNext = code.newLabel();
        own(code, "cursor");
        code.ifZCmp(GeneratorAdapter.EQ, measure);
        ofList(code, "modCount");
        own(code, "expectedModCount");
        code.ifICmp(GeneratorAdapter.NE, compare);
        code.mark(measure);
        code.loadThis();
        ofList(code, "size");
        code.putField(ITERATOR, "limit", Type.INT_TYPE);
        code.mark(compare);
        own(code, "cursor");
        own(code, "limit");
        code.ifICmp(GeneratorAdapter.LT, hasNext);
        code.push(false);
        code.returnValue();
        code.mark(hasNext);
        code.push(true);
        code.returnValue();
    }

    private static void own(GeneratorAdapter code, String field) {
        code.loadThis();
        code.getField(ITERATOR, field, Type.INT_TYPE);
    }

    private static void ofList(GeneratorAdapter code, String field) {
        code.loadThis();
        code.getField(ITERATOR, "this$0", LIST);
        code.getField(LIST, field, Type.INT_TYPE);
    }
}
