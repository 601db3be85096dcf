package example.probe;

import android.app.Application;
import android.content.Context;
import java.io.File;
import java.io.FileWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;

/** Keeps a journal of what happens to it, in a file that the tests read. */
public final class App extends Application {
    private static File journal;

    @Override
    protected void attachBaseContext(Context base) {
        super.attachBaseContext(base);
        journal = new File(getFilesDir(), "journal");
    }

    @Override
    public void onCreate() {
        super.onCreate();
        note("App.create");
    }

    static synchronized void note(Object event) {
        try (Writer out = new FileWriter(journal, true)) {
            out.write(event + "\n");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
