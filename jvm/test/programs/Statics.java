package programs;

import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;

/** Each case has classes of its own, since a class is initialized only once. */
public final class Statics {
    private static Results journal;

    static int note(String event) {
        journal.add(event);
        return event.length();
    }

    interface Constants {
        int VALUE = note("interface");
    }

    static class Parent {
        static final String FOLDED = "folded";
        static int inherited = note("parent");
    }

    static class Stateless extends Parent {}

    static final class Child extends Stateless implements Constants {
        static int own = note("child");
    }

    public static void aClassIsInitializedAtItsFirstUseAndNoEarlier(Results out) {
        journal = out;
        out.add(Child.FOLDED, Child.class, new Child[1], (Object) out instanceof Child);
        out.add(Child.inherited);
        out.add(new Child().getClass());
        out.add(Child.VALUE, Child.own);
    }

    static class First {
        static int value = note("first");
    }

    static final class Second extends First {
        static int value = note("second");

        Second(int argument) {
            note("constructor");
        }
    }

    public static void parentsComeFirstAndArgumentsLast(Results out) {
        journal = out;
        new Second(note("argument"));
    }

    static final class Written {
        static int value = note("written");
    }

    public static void aWriteComesAfterTheInitializer(Results out) {
        journal = out;
        Written.value = 1;
        out.add(Written.value);
    }

    static final class Hen {
        static int value = Egg.value + 1;
    }

    static final class Egg {
        static int value = Hen.value + 10;
    }

    public static void aCycleSeesDefaultValues(Results out) {
        out.add(Hen.value, Egg.value);
    }

    static class Broken {
        static int value = 1 / (note("broken") - "broken".length());
    }

    static final class Heir extends Broken {
        static void call() {}
    }

    public static void aFailedInitializerIsNotRunAgain(Results out) {
        journal = out;
        for (int attempt = 0; attempt < 3; attempt++) {
            try {
                if (attempt == 2) {
                    Heir.call();
                }
                out.add(Broken.value);
            } catch (ExceptionInInitializerError failure) {
                out.failed(failure.getCause());
            } catch (NoClassDefFoundError failure) {
                out.failed(failure);
            }
        }
    }

    static final class Found {
        static int value = note("found");
    }

    static final class Read {
        static int value = note("read");
    }

    static final class Set {
        static int value = note("set");
    }

    static final class Made {
        static int value = note("made");
    }

    public static void reflectionInitializesWhatItReaches(Results out) throws ReflectiveOperationException {
        journal = out;
        out.add(Class.forName("programs.Statics$Found", false, Statics.class.getClassLoader()));
        out.add(Class.forName("programs.Statics$Found"));
        out.add(Read.class.getDeclaredField("value").getInt(null));
        Set.class.getDeclaredField("value").set(null, 1);
        out.add(Set.value);
        out.add(Made.class.getDeclaredConstructor().newInstance().getClass());
    }

    enum Coin {
        HEADS {
            @Override
            Coin flip() {
                return TAILS;
            }
        },
        TAILS;

        Coin flip() {
            return HEADS;
        }
    }

    public static void enumsWorkInSwitchesSetsAndMaps(Results out) {
        Map<Coin, Coin> flips = new EnumMap<>(Coin.class);
        for (Coin coin : EnumSet.allOf(Coin.class)) {
            flips.put(coin, coin.flip());
            switch (coin) {
                case HEADS:
                    out.add(coin.ordinal(), coin.getDeclaringClass());
                    break;
                default:
                    out.add(coin == Coin.valueOf("TAILS"));
            }
        }
        out.add(flips, Coin.values(), flips.get(Coin.HEADS) == Coin.TAILS);
    }
}
