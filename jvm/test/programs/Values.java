package programs;

/** The values at which arithmetic has its special cases. */
final class Values {
    static final int[] INTS = {
        0, 1, -1, 7, -7, 31, 32, 33, 63, 64, 128, 255, 32768, 65535, 16777217, Integer.MIN_VALUE, Integer.MAX_VALUE
    };
    static final long[] LONGS = {0, 1, -1, 7, -7, 64, 1L << 31, 1L << 32, (1L << 53) + 1, Long.MIN_VALUE, Long.MAX_VALUE
    };
    static final float[] FLOATS = {
        0f,
        -0f,
        1f,
        -1.5f,
        0.1f,
        3e9f,
        -1e19f,
        Float.MIN_VALUE,
        Float.MAX_VALUE,
        Float.NaN,
        Float.POSITIVE_INFINITY,
        Float.NEGATIVE_INFINITY
    };
    static final double[] DOUBLES = {
        0d,
        -0d,
        1d,
        -1.5,
        0.1,
        3e9,
        -1e19,
        Double.MIN_VALUE,
        Double.MAX_VALUE,
        Double.NaN,
        Double.POSITIVE_INFINITY,
        Double.NEGATIVE_INFINITY
    };

    private Values() {}
}
