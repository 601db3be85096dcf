package example.probe;

import android.content.SharedPreferences;
import android.database.DatabaseUtils;
import android.database.sqlite.SQLiteConstraintException;
import android.database.sqlite.SQLiteDatabase;
import android.os.Environment;
import android.preference.PreferenceManager;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Scanner;
import java.util.TreeMap;

final class Storage {
    private static SQLiteDatabase database;

    private static SharedPreferences preferences(Page page) {
        return PreferenceManager.getDefaultSharedPreferences(page);
    }

    static void prefer(Page page) {
        preferences(page).edit().putInt("size", 3).apply();
    }

    static void preferred(Page page) {
        App.note(new TreeMap<>(preferences(page).getAll()));
    }

    private static SQLiteDatabase database(Page page) {
        if (database == null) {
            database = page.openOrCreateDatabase("rows.db", 0, null);
            database.execSQL(
                    "CREATE TABLE IF NOT EXISTS rows (id INTEGER PRIMARY KEY, made DEFAULT CURRENT_TIMESTAMP)");
        }
        return database;
    }

    static void insert(Page page) {
        database(page).execSQL("INSERT INTO rows DEFAULT VALUES");
    }

    static void begin(Page page) {
        database(page).beginTransaction();
    }

    static void rows(Page page) {
        App.note(DatabaseUtils.queryNumEntries(database(page), "rows") + " rows");
    }

    static void times(Page page) {
        App.note(DatabaseUtils.stringForQuery(database(page), "SELECT max(made) FROM rows", null));
        App.note(DatabaseUtils.stringForQuery(database(page), "SELECT date('now', '+1 day')", null));
    }

    static void duplicate(Page page) {
        try {
            database(page).execSQL("INSERT INTO rows (id) VALUES (1), (1)");
        } catch (SQLiteConstraintException refused) {
            App.note("refused");
        }
    }

    static void misspell(Page page) {
        database(page).execSQL("DELETE FROM rose");
    }

    static void write(Page page) throws IOException {
        try (OutputStream out = page.openFileOutput("note", 0)) {
            out.write("from a file".getBytes("UTF-8"));
        }
    }

    static void read(Page page) {
        try {
            App.note(firstLine(page.openFileInput("note")));
        } catch (FileNotFoundException missing) {
            App.note("no file");
        }
    }

    static void date(Page page) {
        App.note(page.getFileStreamPath("note").lastModified());
    }

    static void asset(Page page) throws IOException {
        App.note(firstLine(page.getAssets().open("note.txt")));
    }

    static void download(Page page) throws IOException {
        File folder = Environment.getExternalStoragePublicDirectory(Environment.DIRECTORY_DOWNLOADS);
        App.note(firstLine(new FileInputStream(new File(folder, "given.txt"))));
    }

    static String firstLine(InputStream in) {
        try (Scanner lines = new Scanner(in, "UTF-8")) {
            return lines.nextLine();
        }
    }
}
