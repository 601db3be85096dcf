package sidetrip.dex;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jf.dexlib2.iface.Method;
import org.objectweb.asm.Opcodes;
import sidetrip.kernel.Methods;

/** Numbers the methods that tell {@link Methods} when they run. */
final class Probes {
    /** Most of an app's time goes into these libraries, and none is the app's own. Nobody has written the rest. */
    private static final Pattern UNCOUNTED =
            Pattern.compile("L(androidx?|kotlinx?|java)/.*|.*/(R(\\$\\w+)?|BuildConfig);");

    private final Map<String, Integer> methods = new LinkedHashMap<>();
    private int next;

    /** A class's methods must come one after another. */
    void addTo(Method method, Emitter prologue) {
        boolean isWritten = (method.getAccessFlags() & Opcodes.ACC_SYNTHETIC) == 0;
        if (isWritten && !UNCOUNTED.matcher(method.getDefiningClass()).matches()) {
            methods.merge(Program.nameOf(method.getDefiningClass()).replace('/', '.'), 1, Integer::sum);
            prologue.add(Emitter.number(next++));
            prologue.call(Methods.class, "ran", "(I)V");
        }
    }

    String table() {
        StringBuilder table = new StringBuilder();
        methods.forEach(
                (name, count) -> table.append(count).append(' ').append(name).append('\n'));
        return table.toString();
    }
}
