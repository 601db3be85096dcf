package sidetrip.build;

import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;
import sidetrip.jdk.TimeCalls;

/** The JVM's own ways to read the time, to wait and to wake cannot be patched, so their callers go to {@link TimeCalls}. */
public final class Redirects {
    private static final Set<String> STATIC = Set.of(
            "java/lang/System.currentTimeMillis()J",
            "java/lang/System.nanoTime()J",
            "java/lang/Thread.sleep(J)V",
            "java/lang/Thread.sleep(JI)V",
            "jdk/internal/misc/VM.getNanoTimeAdjustment(J)J");
    private static final Set<String> OF_MONITORS =
            Set.of("wait()V", "wait(J)V", "wait(JI)V", "notify()V", "notifyAll()V");

    private Redirects() {}

    /** Says whether it changed the call. `isOfThread`: the call names a subclass of Thread. */
    public static boolean apply(MethodInsnNode call, boolean isOfThread) {
        boolean isStatic = call.getOpcode() == Opcodes.INVOKESTATIC;
        if (!isStatic && OF_MONITORS.contains(call.name + call.desc)) {
            call.name += "On";
            call.desc = "(Ljava/lang/Object;" + call.desc.substring(1);
        } else if (call.name.matches("(un)?park") && call.owner.equals("jdk/internal/misc/Unsafe")) {
            call.desc = "(Ljava/lang/Object;" + call.desc.substring(1);
        } else if (!isStatic
                || !STATIC.contains((isOfThread ? "java/lang/Thread" : call.owner) + "." + call.name + call.desc)) {
            return false;
        }
        call.setOpcode(Opcodes.INVOKESTATIC);
        call.owner = Type.getInternalName(TimeCalls.class);
        call.itf = false;
        return true;
    }
}
