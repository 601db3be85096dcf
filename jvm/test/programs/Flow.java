package programs;

import java.io.Closeable;
import java.io.IOException;

public final class Flow {
    public static void switchesChooseTheirCases(Results out) {
        for (int key : Values.INTS) {
            out.add(packed(key), sparse(key));
        }
        // The first two have the same hash code.
        for (String key : new String[] {"Aa", "BB", "other"}) {
            switch (key) {
                case "Aa":
                    out.add(1);
                // falls through
                case "BB":
                    out.add(2);
                    break;
                default:
                    out.add(3);
            }
        }
    }

    private static String packed(int key) {
        switch (key) {
            case -1:
                return "below";
            case 0:
                return "none";
            case 1:
            case 2:
                return "above";
            default:
                return "far";
        }
    }

    private static String sparse(int key) {
        switch (key) {
            case Integer.MIN_VALUE:
                return "least";
            case 64:
                return "some";
            case Integer.MAX_VALUE:
                return "most";
            default:
                return "other";
        }
    }

    public static void loopsBreakAndContinueByLabel(Results out) {
        rows:
        for (int row = 0; ; row++) {
            long column = 0;
            do {
                if (column > row) {
                    continue rows;
                } else if (row == 4) {
                    break rows;
                }
                out.add(row, column);
            } while (++column < 3);
        }
    }

    public static void theNearestMatchingHandlerCatchesAndEveryFinallyRuns(Results out) {
        Throwable[] failures = {
            null, new IllegalStateException(), new IOException(), new ArithmeticException(), new Error()
        };
        for (Throwable failure : failures) {
            try {
                out.add(nested(failure, out));
            } catch (Throwable escaped) {
                out.failed(escaped);
            }
        }
    }

    private static int nested(Throwable failure, Results out) throws Throwable {
        try {
            try {
                if (failure != null) {
                    throw failure;
                }
                return 1;
            } catch (IllegalStateException | IOException caught) {
                out.add("inner");
                throw new UnsupportedOperationException(caught);
            } finally {
                out.add("inner finally");
            }
        } catch (RuntimeException caught) {
            out.add("outer", caught.getCause());
            return 2;
        } finally {
            out.add("outer finally");
        }
    }

    public static void aHandlerSeesVariablesAsTheyWereAtTheThrow(Results out) {
        for (int length = 0; length < 4; length++) {
            int[] array = new int[length];
            int count = -1;
            double half = 0;
            Object last = null;
            try {
                count = array[0];
                half = 0.5;
                last = array[1];
                half += array[2] + 1;
            } catch (ArrayIndexOutOfBoundsException failure) {
                out.failed(failure);
            }
            out.add(count, half, last);
        }
    }

    public static void aResourceThatFailsToCloseIsSuppressed(Results out) {
        try (Closeable resource = new Closeable() {
            @Override
            public void close() throws IOException {
                throw new IOException("close");
            }
        }) {
            throw new IllegalStateException("body " + (resource != null));
        } catch (IOException | IllegalStateException failure) {
            out.add(failure, failure.getSuppressed());
        }
    }

    public static void monitorsAreHeldInsideAndReleasedByAThrow(Results out) {
        Flow lock = new Flow();
        try {
            synchronized (out) {
                out.add(Thread.holdsLock(out), holdsClass());
                lock.failLocked(out);
            }
        } catch (IllegalStateException failure) {
            out.add(Thread.holdsLock(out), Thread.holdsLock(lock), Thread.holdsLock(Flow.class));
        }
    }

    private static synchronized boolean holdsClass() {
        return Thread.holdsLock(Flow.class);
    }

    private synchronized void failLocked(Results out) {
        out.add(Thread.holdsLock(this));
        throw new IllegalStateException();
    }

    public static void aStackTraceNamesTheFileAndLine(Results out) {
        StackTraceElement top = new Exception().getStackTrace()[0];
        out.add(top.getClassName(), top.getMethodName(), top.getFileName(), top.getLineNumber());
    }
}
