package programs;

import java.util.ArrayList;
import java.util.Collections;

public final class Calls {
    interface Named {
        default String name() {
            return "named";
        }

        static String kind() {
            return "static";
        }

        String many(int a, long b, float c, double d, Object e, char f);
    }

    interface Titled extends Named {
        @Override
        default String name() {
            return "titled " + Named.super.name();
        }
    }

    static class Base implements Named {
        final String atConstruction = describe();

        Base() {}

        Base(int a, long b, double c) {}

        String describe() {
            return "base " + secret();
        }

        private String secret() {
            return "of base";
        }

        Object copy() {
            return "object";
        }

        @Override
        public String many(int a, long b, float c, double d, Object e, char f) {
            return a + " " + b + " " + c + " " + d + " " + e + " " + f;
        }

        static String inherited() {
            return "inherited";
        }
    }

    static class Middle extends Base {}

    static final class Leaf extends Middle implements Titled {
        private int late = 5;

        @Override
        String describe() {
            return "leaf " + late + " " + super.describe() + " " + secret();
        }

        private String secret() {
            return "of leaf";
        }

        @Override
        String copy() {
            return "string";
        }

        @Override
        public String name() {
            return "leaf " + Titled.super.name();
        }

        @Override
        public String many(int a, long b, float c, double d, Object e, char f) {
            return super.many(-a, -b, -c, -d, e, f);
        }
    }

    public static void callsReachOverridesDefaultsAndSupers(Results out) {
        for (Base it : new Base[] {new Base(1, 2, 3), new Middle(), new Leaf()}) {
            out.add(it.atConstruction, it.describe(), it.copy(), it.name(), ((Named) it).name(), it instanceof Titled);
        }
        out.add(Named.kind(), Leaf.inherited());
    }

    public static void manyArgumentsArriveInOrder(Results out) {
        Leaf leaf = new Leaf();
        Named named = leaf;
        out.add(leaf.many(1, 2, 3, 4, null, 'f'), named.many(0, 0, 0, 0, "e", 'f'), sum(1, 2, 3));
    }

    private static double sum(long a, double b, long c) {
        return a * 100 + b * 10 + c;
    }

    public static void theMethodsOfObjectWorkOnInterfacesAndArrays(Results out) {
        Named named = new Leaf();
        int[] array = {1};
        out.add(named.equals(named), named.getClass(), array.equals(array.clone()), array.getClass());
    }

    public static void anUnusedResultIsDropped(Results out) {
        for (int round = 0; round < 3; round++) {
            sum(1, 2, 3);
            Named.kind();
            out.add(round);
        }
    }

    public static void thePlatformCallsBackIntoASubclass(Results out) {
        ArrayList<String> list = new ArrayList<String>() {
            private static final long serialVersionUID = 1;

            @Override
            public boolean add(String item) {
                removeRange(0, size() / 2);
                return super.add(item + modCount);
            }
        };
        out.add(Collections.addAll(list, "a", "b", "c"), list);
    }
}
