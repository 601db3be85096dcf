package sidetrip.dex;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jf.dexlib2.Opcode;
import org.jf.dexlib2.iface.ExceptionHandler;
import org.jf.dexlib2.iface.Method;
import org.jf.dexlib2.iface.MethodImplementation;
import org.jf.dexlib2.iface.TryBlock;
import org.jf.dexlib2.iface.debug.DebugItem;
import org.jf.dexlib2.iface.debug.LineNumber;
import org.jf.dexlib2.iface.instruction.Instruction;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import sidetrip.jdk.AppThreads;

/** Translates one method's code: it follows every path until the registers' types hold still, then lays the code out. */
final class MethodBody {
    private record Handler(int start, int end, String type, int address) {}

    private final Method method;
    private final MethodImplementation dex;
    private final Members members;
    private final Instruction[] code;
    private final LabelNode[] labels;
    private final Registers[] before;
    /** Null where no path leads. */
    private final InsnList[] translated;

    private final List<Handler> handlers = new ArrayList<>();
    private final BitSet pending = new BitSet();
    private final Locals locals = new Locals();
    private boolean callsOthers;

    MethodBody(Method method, Members members) {
        this.method = method;
        this.members = members;
        dex = method.getImplementation();
        List<Instruction> list = new ArrayList<>();
        dex.getInstructions().forEach(list::add);
        int size = list.stream().mapToInt(Instruction::getCodeUnits).sum();
        code = new Instruction[size];
        labels = new LabelNode[size + 1];
        before = new Registers[size];
        translated = new InsnList[size];
        int at = 0;
        for (Instruction instruction : list) {
            code[at] = instruction;
            labels[at] = new LabelNode();
            callsOthers |= instruction.getOpcode().setsResult();
            at += instruction.getCodeUnits();
        }
        labels[size] = new LabelNode();
        dex.getTryBlocks().forEach(this::addHandlers);
    }

    private void addHandlers(TryBlock<? extends ExceptionHandler> block) {
        int start = block.getStartCodeAddress();
        int end = start + block.getCodeUnitCount();
        while (labels[end] == null) {
            end++;
        }
        for (ExceptionHandler handler : block.getExceptionHandlers()) {
            String type = handler.getExceptionType();
            // Android passes over a handler whose class is missing, where the JVM would fail.
            if (type == null || members.program().has(type)) {
                handlers.add(new Handler(
                        start, end, type == null ? null : Program.nameOf(type), handler.getHandlerCodeAddress()));
            }
        }
    }

    void writeTo(MethodNode target) {
        boolean isEntry = (method.getAccessFlags() & Opcodes.ACC_STATIC) != 0
                || method.getName().equals("<init>");
        follow(new Instructions(code, labels, members, method.getReturnType(), isEntry));
        Emitter prologue = new Emitter(before[0]);
        members.program().probes.addTo(method, prologue);
        if (callsOthers) {
            prologue.call(AppThreads.class, "checkpoint", "()V");
        }
        if (isEntry && !method.getName().equals("<clinit>")) {
            members.ensure(method.getDefiningClass(), prologue);
        }
        target.instructions.add(prologue.code);
        layOut(target.instructions);
        addTryBlocks(target);
        locals.assign(target.instructions, !target.tryCatchBlocks.isEmpty());
        target.maxLocals = locals.size();
    }

    private void follow(Instructions instructions) {
        reach(0, parameters());
        for (int at = 0; at >= 0; at = pending.nextSetBit(0)) {
            pending.clear(at);
            Emitter out = new Emitter(new Registers(before[at]));
            for (Handler handler : code[at].getOpcode().canThrow() ? handlers : List.<Handler>of()) {
                if (handler.start <= at && at < handler.end) {
                    reach(handler.address, out.registers);
                }
            }
            instructions.emit(at, out).forEach(next -> reach(next, out.registers));
            translated[at] = out.code;
        }
    }

    private void reach(int at, Registers registers) {
        if (before[at] == null) {
            before[at] = new Registers(registers);
            pending.set(at);
        } else if (before[at].join(registers)) {
            pending.set(at);
        }
    }

    /** They arrive in the last registers. */
    private Registers parameters() {
        List<String> types = new ArrayList<>();
        if ((method.getAccessFlags() & Opcodes.ACC_STATIC) == 0) {
            types.add(method.getDefiningClass());
        }
        method.getParameterTypes().forEach(type -> types.add(type.toString()));
        Registers registers = new Registers(dex.getRegisterCount());
        int register = dex.getRegisterCount()
                - types.stream().mapToInt(it -> Kind.of(it).type.getSize()).sum();
        for (String type : types) {
            registers.set(register, Registers.typeOf(type));
            locals.addParameter(register, Kind.of(type));
            register += Kind.of(type).type.getSize();
        }
        return registers;
    }

    private void layOut(InsnList out) {
        Map<Integer, Integer> lines = new HashMap<>();
        for (DebugItem item : dex.getDebugItems()) {
            if (item instanceof LineNumber line) {
                lines.put(item.getCodeAddress(), line.getLineNumber() & 0xffff);
            }
        }
        for (int at = 0; at < code.length; at++) {
            if (labels[at] != null) {
                out.add(labels[at]);
            }
            if (translated[at] != null) {
                if (lines.containsKey(at)) {
                    out.add(new LineNumberNode(lines.get(at), labels[at]));
                }
                out.add(translated[at]);
            }
        }
        out.add(labels[code.length]);
    }

    private void addTryBlocks(MethodNode target) {
        Map<Integer, LabelNode> entries = new HashMap<>();
        for (Handler handler : handlers) {
            int first = handler.start;
            int last = handler.end - 1;
            while (first <= last && !canThrow(first)) {
                first++;
            }
            while (last > first && !canThrow(last)) {
                last--;
            }
            if (first <= last) {
                LabelNode entry = entries.computeIfAbsent(handler.address, at -> entryOf(at, target.instructions));
                LabelNode end = labels[last + code[last].getCodeUnits()];
                target.tryCatchBlocks.add(new TryCatchBlockNode(labels[first], end, entry, handler.type));
            }
        }
    }

    private boolean canThrow(int at) {
        return translated[at] != null && code[at].getOpcode().canThrow();
    }

    /** The JVM hands every handler its exception, while a dex handler need not take it. */
    private LabelNode entryOf(int handler, InsnList out) {
        if (code[handler].getOpcode() == Opcode.MOVE_EXCEPTION) {
            return labels[handler];
        }
        LabelNode entry = new LabelNode();
        out.add(entry);
        out.add(new InsnNode(Opcodes.POP));
        out.add(new JumpInsnNode(Opcodes.GOTO, labels[handler]));
        return entry;
    }
}
