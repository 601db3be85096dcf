package sidetrip.jdk;

/** The source of all unseeded randomness. It goes by the time, so that one extra throw does not shift all later ones. */
final class Dice {
    private static long instant;
    private static long thrown;

    private Dice() {}

    static synchronized void reset() {
        instant = 0;
    }

    static synchronized long next() {
        if (instant != Clock.nanos()) {
            instant = Clock.nanos();
            thrown = 0;
        }
        return mix(mix(instant) + ++thrown);
    }

    /** The finalizer of SplitMix64. */
    private static long mix(long value) {
        long mixed = (value ^ value >>> 30) * 0xbf58476d1ce4e5b9L;
        mixed = (mixed ^ mixed >>> 27) * 0x94d049bb133111ebL;
        return mixed ^ mixed >>> 31;
    }
}
