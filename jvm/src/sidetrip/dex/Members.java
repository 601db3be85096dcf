package sidetrip.dex;

import java.util.stream.IntStream;
import org.jf.dexlib2.iface.ClassDef;
import org.jf.dexlib2.iface.instruction.FiveRegisterInstruction;
import org.jf.dexlib2.iface.instruction.Instruction;
import org.jf.dexlib2.iface.instruction.OneRegisterInstruction;
import org.jf.dexlib2.iface.instruction.ReferenceInstruction;
import org.jf.dexlib2.iface.instruction.RegisterRangeInstruction;
import org.jf.dexlib2.iface.instruction.TwoRegisterInstruction;
import org.jf.dexlib2.iface.reference.FieldReference;
import org.jf.dexlib2.iface.reference.MethodReference;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import sidetrip.build.Redirects;
import sidetrip.jdk.AppStatics;

/** The instructions that call methods and reach fields, in the code of one class. */
record Members(Program program, ClassDef self) {
    /** Leaves the result on the stack, and gives its descriptor. */
    String invoke(Instruction instruction, Emitter out) {
        MethodReference method = (MethodReference) ((ReferenceInstruction) instruction).getReference();
        String form = instruction.getOpcode().name.replace("/range", "");
        int[] arguments = arguments(instruction);
        int next = 0;
        if (!form.equals("invoke-static")) {
            out.load(arguments[next++], Kind.OBJECT);
        }
        for (CharSequence parameter : method.getParameterTypes()) {
            Kind kind = Kind.of(parameter.toString());
            out.load(arguments[next], kind);
            next += kind.type.getSize();
        }
        MethodInsnNode call = call(form, method);
        out.add(call);
        if (call.owner.equals("java/lang/Class") && call.name.equals("forName")) {
            initializeFoundClass(arguments, out);
        }
        Redirects.apply(call, program.isThread(method.getDefiningClass()));
        return method.getReturnType();
    }

    private static void initializeFoundClass(int[] arguments, Emitter out) {
        out.add(Opcodes.DUP);
        if (arguments.length == 3) {
            out.load(arguments[1], Kind.INT);
        } else {
            out.add(Opcodes.ICONST_1);
        }
        out.call(AppStatics.class, "ensureIf", "(Ljava/lang/Class;Z)V");
    }

    private MethodInsnNode call(String form, MethodReference method) {
        String named = method.getDefiningClass();
        String owner =
                switch (form) {
                    case "invoke-super" -> program.directParentFor(self, named);
                    case "invoke-direct" ->
                        method.getName().equals("<init>") ? program.declaringConstructor(method) : named;
                    default -> named;
                };
        boolean isInterface = program.isInterface(owner);
        int opcode =
                switch (form) {
                    case "invoke-static" -> Opcodes.INVOKESTATIC;
                    case "invoke-super", "invoke-direct" -> Opcodes.INVOKESPECIAL;
                    default -> isInterface ? Opcodes.INVOKEINTERFACE : Opcodes.INVOKEVIRTUAL;
                };
        return new MethodInsnNode(
                opcode, Program.nameOf(owner), method.getName(), Program.descriptorOf(method), isInterface);
    }

    static int[] arguments(Instruction instruction) {
        if (instruction instanceof RegisterRangeInstruction range) {
            int start = range.getStartRegister();
            return IntStream.range(start, start + range.getRegisterCount()).toArray();
        }
        FiveRegisterInstruction it = (FiveRegisterInstruction) instruction;
        return IntStream.of(
                        it.getRegisterC(), it.getRegisterD(), it.getRegisterE(), it.getRegisterF(), it.getRegisterG())
                .limit(it.getRegisterCount())
                .toArray();
    }

    /** `isInitialized`: this code runs only once its own class has been ensured. */
    void field(Instruction instruction, boolean isInitialized, Emitter out) {
        FieldReference field = (FieldReference) ((ReferenceInstruction) instruction).getReference();
        int register = ((OneRegisterInstruction) instruction).getRegisterA();
        boolean isRead = instruction.getOpcode().name.charAt(1) == 'g';
        int opcode = isRead ? Opcodes.GETSTATIC : Opcodes.PUTSTATIC;
        if (instruction instanceof TwoRegisterInstruction ofObject) {
            out.load(ofObject.getRegisterB(), Kind.OBJECT);
            opcode = isRead ? Opcodes.GETFIELD : Opcodes.PUTFIELD;
        } else {
            String owner = program.declaringField(field);
            if (!isInitialized || !owner.equals(self.getType())) {
                ensure(owner, out);
            }
        }
        if (!isRead) {
            out.load(register, Kind.of(field.getType()));
        }
        out.add(new FieldInsnNode(opcode, Program.nameOf(field.getDefiningClass()), field.getName(), field.getType()));
        if (isRead) {
            out.store(register, field.getType());
        }
    }

    /** Initializes a class for this process, where a VM would. */
    void ensure(String type, Emitter out) {
        int number = program.statics.numberFor(type);
        if (number >= 0) {
            out.add(Emitter.number(number));
            out.call(AppStatics.class, "ensure", "(I)V");
        }
    }
}
