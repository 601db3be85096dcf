package programs;

public final class Numbers {
    public static void intsCombine(Results out) {
        for (int a : Values.INTS) {
            for (int b : Values.INTS) {
                out.add(a, b, a + b, a - b, a * b, a & b, a | b, a ^ b, a << b, a >> b, a >>> b);
                out.add(a < b, a <= b, a == b, a != b, a >= b, a > b);
                out.add(b == 0 ? 0 : a / b, b == 0 ? 0 : a % b);
            }
            out.add(-a, ~a, a < 0, a <= 0, a == 0, a != 0, a >= 0, a > 0);
        }
    }

    public static void intsCombineWithLiterals(Results out) {
        for (int a : Values.INTS) {
            out.add(a + 5, 5 - a, a * -128, a / -1, a % -3, a & 127, a | -128, a ^ 9, a << 3, a >> 31, a >>> 1);
            out.add(add16(a), subtract16(a), multiply16(a), divide16(a), remainder16(a), and16(a), or16(a), xor16(a));
        }
    }

    // Literals of 16 bits go only with low registers, which small methods are sure to use.
    private static int add16(int a) {
        return a + 32767;
    }

    private static int subtract16(int a) {
        return 1000 - a;
    }

    private static int multiply16(int a) {
        return a * -32768;
    }

    private static int divide16(int a) {
        return a / -1000;
    }

    private static int remainder16(int a) {
        return a % 1000;
    }

    private static int and16(int a) {
        return a & -1000;
    }

    private static int or16(int a) {
        return a | 1000;
    }

    private static int xor16(int a) {
        return a ^ -1000;
    }

    public static void longsCombine(Results out) {
        for (long a : Values.LONGS) {
            for (long b : Values.LONGS) {
                out.add(a, b, a + b, a - b, a * b, a & b, a | b, a ^ b, a < b, a == b, a > b);
                out.add(b == 0 ? 0 : a / b, b == 0 ? 0 : a % b);
            }
            for (int distance : Values.INTS) {
                out.add(a << distance, a >> distance, a >>> distance);
            }
            out.add(-a, ~a);
        }
    }

    public static void floatsCombine(Results out) {
        for (float a : Values.FLOATS) {
            for (float b : Values.FLOATS) {
                out.add(a, b, -a, a + b, a - b, a * b, a / b, a % b, a < b, a <= b, a == b, a != b, a >= b, a > b);
            }
        }
    }

    public static void doublesCombine(Results out) {
        for (double a : Values.DOUBLES) {
            for (double b : Values.DOUBLES) {
                out.add(a, b, -a, a + b, a - b, a * b, a / b, a % b, a < b, a <= b, a == b, a != b, a >= b, a > b);
            }
        }
    }

    public static void everyKindConvertsToEveryOther(Results out) {
        for (int a : Values.INTS) {
            out.add((byte) a, (int) (char) a, (short) a, (long) a, (float) a, (double) a);
        }
        for (long a : Values.LONGS) {
            out.add((int) a, (float) a, (double) a);
        }
        for (float a : Values.FLOATS) {
            out.add((int) a, (long) a, (double) a);
        }
        for (double a : Values.DOUBLES) {
            out.add((int) a, (long) a, (float) a);
        }
    }

    public static void divisionByZeroThrows(Results out) {
        int zero = Values.INTS[0];
        for (int form = 0; form < 4; form++) {
            try {
                out.add(form == 0 ? 1 / zero : form == 1 ? 1 % zero : form == 2 ? 1L / zero : 1L % zero);
            } catch (ArithmeticException failure) {
                out.failed(failure);
            }
        }
    }

    public static void constantsOfEveryWidthKeepTheirValues(Results out) {
        out.add(-8, 7, -32768, 32767, 0x7fff0000, 0x80000000, 0x12345678);
        out.add(-1L, 32767L, -2147483648L, 0x7fff000000000000L, 0x123456789abcdefL, Long.MIN_VALUE);
        out.add(0f, -0f, 1f, 2f, 0.1f, Float.NaN, Float.MIN_VALUE, 0d, -0d, 1d, 0.1, Double.NaN, Double.MIN_VALUE);
        out.add("", "\0", "\u00e9\ud83d\ude00", String.class, int[][].class, int.class, void.class);
    }
}
