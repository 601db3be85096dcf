package sidetrip.dex;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.VarInsnNode;
import sidetrip.dex.Emitter.Access;

/** Gives each kind of each register that a method uses a slot of its own. */
final class Locals {
    private final Map<Integer, Integer> slots = new HashMap<>();
    private int size;

    /** Parameters come first, in order. */
    void addParameter(int register, Kind kind) {
        add(Access.key(register, kind), kind);
    }

    private int add(int key, Kind kind) {
        slots.put(key, size);
        size += kind.type.getSize();
        return slots.get(key);
    }

    int size() {
        return size;
    }

    /**
     * The JVM takes a handler to be reachable from all of its range, and dex only from what can throw. So in a method
     * with handlers each slot starts as zero, or the collector could take one for unwritten.
     */
    void assign(InsnList code, boolean hasHandlers) {
        dropUnreadConstants(code);
        Map<Integer, Kind> added = new LinkedHashMap<>();
        for (AbstractInsnNode instruction : code) {
            if (instruction instanceof Access access) {
                if (!slots.containsKey(access.var)) {
                    added.put(add(access.var, access.kind), access.kind);
                }
                access.var = slots.get(access.var);
            }
        }
        if (hasHandlers) {
            added.forEach((slot, kind) -> {
                code.insert(new VarInsnNode(kind.opcode(Opcodes.ISTORE), slot));
                code.insert(new InsnNode(kind.zero));
            });
        }
    }

    private static void dropUnreadConstants(InsnList code) {
        Map<Integer, Integer> reads = new HashMap<>();
        for (AbstractInsnNode instruction : code) {
            if (instruction instanceof Access access && !access.isStore) {
                reads.merge(access.var, 1, Integer::sum);
            }
        }
        for (boolean mayDropMore = true; mayDropMore; ) {
            mayDropMore = false;
            for (AbstractInsnNode instruction : code.toArray()) {
                if (instruction instanceof Access store && store.isOptional && reads.getOrDefault(store.var, 0) == 0) {
                    if (store.getPrevious() instanceof Access load) {
                        mayDropMore |= reads.merge(load.var, -1, Integer::sum) == 0;
                    }
                    code.remove(store.getPrevious());
                    code.remove(store);
                }
            }
        }
    }
}
