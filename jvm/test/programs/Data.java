package programs;

public final class Data {
    private static boolean sharedFlag = true;
    private static byte sharedByte = -128;
    private static char sharedChar = 65535;
    private static short sharedShort = -32768;
    private static int sharedInt = -1;
    private static long sharedLong = Long.MIN_VALUE;
    private static float sharedFloat = -0f;
    private static double sharedDouble = 0.1;
    private static Object sharedObject = "shared";

    private boolean ownFlag;
    private byte ownByte;
    private char ownChar;
    private short ownShort;
    private int ownInt;
    private long ownLong;
    private float ownFloat;
    private double ownDouble;
    private Object ownObject;

    public static void fieldsOfEveryTypeHoldTheirValues(Results out) {
        Data it = new Data();
        it.describe(out);
        it.ownFlag = sharedFlag;
        it.ownByte = --sharedByte;
        it.ownChar = sharedChar++;
        it.ownShort = --sharedShort;
        it.ownInt = sharedInt;
        it.ownLong = --sharedLong;
        it.ownFloat = sharedFloat;
        it.ownDouble = sharedDouble;
        it.ownObject = sharedObject;
        it.describe(out);
    }

    private void describe(Results out) {
        out.add(ownFlag, ownByte, (int) ownChar, ownShort, ownInt, ownLong, ownFloat, ownDouble, ownObject);
    }

    public static void arraysOfEveryTypeAreFilledReadAndWritten(Results out) {
        boolean[] flags = {true, false, true};
        byte[] bytes = {-128, 127, -1};
        char[] chars = {'a', 65535, 0xd800};
        short[] shorts = {-32768, 32767, -1};
        int[] ints = {Integer.MIN_VALUE, 0xd800dc00, -1};
        long[] longs = {Long.MIN_VALUE, 0x123456789abcdefL, -1};
        float[] floats = {-0f, Float.NaN, 0.1f};
        double[] doubles = {-0d, Double.MIN_VALUE, 0.1};
        String[] strings = {"a", null, "c"};
        out.add(flags, bytes, chars, shorts, ints, longs, floats, doubles, strings);
        flags[0] ^= flags[2];
        bytes[0] += bytes[2];
        chars[0] += chars[1];
        shorts[0] += shorts[2];
        ints[0] += ints[2];
        longs[0] += longs[2];
        floats[0] += floats[2];
        doubles[0] += doubles[2];
        strings[0] += strings[2];
        out.add(flags, bytes, chars, shorts, ints, longs, floats, doubles, strings, longs.length, doubles.clone());
    }

    public static void arraysOfArraysKeepTheirElementTypes(Results out) {
        float[][] floats = new float[2][3];
        long[][][] longs = new long[2][1][];
        int[][][][][][] deep = new int[1][2][1][1][1][2];
        floats[1][2] = 1.5f;
        floats[0][0] = floats[1][2];
        longs[1][0] = new long[] {5};
        out.add(floats, longs, deep, longs[1][0][0], floats.getClass());
    }

    public static void anArrayThatMayBeNullIsStillReadAsItsType(Results out) {
        float[] floats = null;
        double[][] doubles = null;
        for (int round = 0; round < 2; round++) {
            if (floats != null) {
                floats[1] = floats[0];
                doubles[0][1] = doubles[0][0];
                out.add(floats, doubles);
            }
            floats = new float[] {1.5f, 0};
            doubles = new double[][] {{2.5, 0}};
        }
    }

    public static void arraysOfTwoTypesMeetAsTheirCommonOne(Results out) {
        for (int choice : Values.INTS) {
            Object[] either = choice > 0 ? new String[] {"a"} : new float[][] {{1}};
            out.add(either[0], either instanceof String[], either[0] instanceof float[]);
        }
    }

    public static void misuseThrowsWhatJavaDoes(Results out) {
        for (int way = 0; way < 9; way++) {
            try {
                out.add(misuse(way, new String[1], null));
            } catch (RuntimeException failure) {
                out.failed(failure);
            }
        }
    }

    private static Object misuse(int way, Object[] strings, Data nothing) {
        long[] noLongs = null;
        switch (way) {
            case 0:
                return strings[1];
            case 1:
                return strings[-1];
            case 2:
                return strings[0] = 1;
            case 3:
                return new int[-way];
            case 4:
                return (Integer[]) strings;
            case 5:
                return nothing.ownLong;
            case 6:
                return noLongs[0];
            case 7:
                return noLongs.length;
            default:
                throw null;
        }
    }
}
