package programs;

import java.util.Arrays;

/** What a case has computed, a row to a line. */
public final class Results {
    private final StringBuilder rows = new StringBuilder();

    Results add(Object... row) {
        rows.append(Arrays.deepToString(row)).append('\n');
        return this;
    }

    /** A VM words its own messages, so only the class counts. */
    Results failed(Throwable failure) {
        return add(failure.getClass().getName());
    }

    @Override
    public String toString() {
        return rows.toString();
    }
}
