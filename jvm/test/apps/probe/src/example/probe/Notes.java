package example.probe;

import android.content.AsyncQueryHandler;
import android.content.ContentProvider;
import android.content.ContentUris;
import android.content.ContentValues;
import android.content.CursorLoader;
import android.content.Loader;
import android.database.ContentObserver;
import android.database.Cursor;
import android.database.sqlite.SQLiteDatabase;
import android.net.Uri;
import android.os.Handler;
import android.os.Looper;

public final class Notes extends ContentProvider {
    private static final Uri ALL = Uri.parse("content://example.probe.notes/notes");

    private SQLiteDatabase database;

    static void observe(Page page) {
        page.getContentResolver().registerContentObserver(ALL, true, observer("notes"));
        page.getContentResolver().registerContentObserver(ALL, false, observer("only the list"));
    }

    private static ContentObserver observer(final String name) {
        return new ContentObserver(new Handler(Looper.getMainLooper())) {
            @Override
            public void onChange(boolean isOwn, Uri uri) {
                App.note(name + " saw " + uri.getPath());
            }
        };
    }

    static void add(Page page) {
        page.getContentResolver().insert(ALL, milk());
    }

    static void addAndQuery(Page page) {
        new AsyncQueryHandler(page.getContentResolver()) {
            @Override
            protected void onInsertComplete(int token, Object cookie, Uri uri) {
                startQuery(0, null, ALL, new String[] {"text"}, null, null, null);
            }

            @Override
            protected void onQueryComplete(int token, Object cookie, Cursor rows) {
                rows.moveToLast();
                App.note(rows.getCount() + " " + rows.getString(0) + " on "
                        + Thread.currentThread().getName());
                rows.close();
            }
        }.startInsert(0, null, ALL, milk());
    }

    private static ContentValues milk() {
        ContentValues values = new ContentValues();
        values.put("text", "milk");
        return values;
    }

    @Override
    public boolean onCreate() {
        App.note("Notes.create");
        return true;
    }

    private synchronized SQLiteDatabase database() {
        if (database == null) {
            database = SQLiteDatabase.create(null);
            database.execSQL("CREATE TABLE notes (text)");
        }
        return database;
    }

    @Override
    public Uri insert(Uri uri, ContentValues values) {
        Uri added = ContentUris.withAppendedId(ALL, database().insertOrThrow("notes", null, values));
        getContext().getContentResolver().notifyChange(added, null);
        return added;
    }

    @Override
    public Cursor query(Uri uri, String[] columns, String where, String[] arguments, String order) {
        Cursor rows = database().query("notes", columns, where, arguments, null, null, order);
        rows.setNotificationUri(getContext().getContentResolver(), ALL);
        return rows;
    }

    @Override
    public int update(Uri uri, ContentValues values, String where, String[] arguments) {
        throw new UnsupportedOperationException();
    }

    @Override
    public int delete(Uri uri, String where, String[] arguments) {
        throw new UnsupportedOperationException();
    }

    @Override
    public String getType(Uri uri) {
        return null;
    }

    static void load(Page page) {
        CursorLoader loader = new CursorLoader(page, ALL, null, null, null, null);
        loader.registerListener(0, new Loader.OnLoadCompleteListener<Cursor>() {
            @Override
            public void onLoadComplete(Loader<Cursor> source, Cursor rows) {
                App.note("loaded " + rows.getCount());
            }
        });
        loader.startLoading();
    }
}
