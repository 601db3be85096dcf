package sidetrip.kernel;

import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;

/** Which of the app's methods have run in this JVM. Translated code tells, as each begins. */
public final class Methods {
    /** The entry of a translated jar that has a line for each class: how many numbers its methods take, and its name. */
    public static final String TABLE = "methods.txt";

    private static List<String> table = List.of();
    private static boolean[] haveRun = new boolean[0];

    /** A bit for each of so many methods. */
    public record Count(int methods, BitSet haveRun) {}

    private Methods() {}

    static void install(List<String> lines) {
        table = lines;
        haveRun = new boolean[lines.stream().mapToInt(Methods::methodsIn).sum()];
    }

    public static void ran(int number) {
        haveRun[number] = true;
    }

    public static Count inClasses(Predicate<String> counts) {
        BitSet bits = new BitSet();
        int counted = 0;
        int first = 0;
        for (String line : table) {
            int methods = methodsIn(line);
            if (counts.test(line.substring(line.indexOf(' ') + 1))) {
                for (int i = 0; i < methods; i++) {
                    bits.set(counted++, haveRun[first + i]);
                }
            }
            first += methods;
        }
        return new Count(counted, bits);
    }

    private static int methodsIn(String line) {
        return Integer.parseInt(line, 0, line.indexOf(' '), 10);
    }
}
