package sidetrip.providers;

import android.content.ContentUris;
import android.content.ContentValues;
import android.content.Intent;
import android.database.Cursor;
import android.net.Uri;
import android.os.Bundle;
import android.os.ParcelFileDescriptor;
import android.provider.MediaStore;
import java.io.File;
import java.io.FileNotFoundException;
import java.net.URLConnection;
import java.util.List;
import sidetrip.jdk.Clock;
import sidetrip.kernel.Folders;

/** The shared files that the app has added, or that a picker has given it. There is no music and no ringtone. */
public final class Media extends TableProvider {
    private static final Uri FILES = MediaStore.Files.getContentUri(MediaStore.VOLUME_EXTERNAL);

    @Override
    protected String[] schema() {
        return new String[] {
            """
                CREATE TABLE files (_id INTEGER PRIMARY KEY, _data, _display_name, _size, mime_type, title, description, date_added,
                    date_modified, datetaken, relative_path, bucket_id, bucket_display_name, orientation DEFAULT 0, width, height,
                    duration, is_pending DEFAULT 0, media_type, document_id, last_modified, flags DEFAULT 0)"""
        };
    }

    @Override
    protected Rows rowsOf(Uri uri) {
        List<String> path = uri.getPathSegments();
        return switch (path.size() < 2 ? "" : path.get(1)) {
            case "images", "video" ->
                new Rows(
                        "files",
                        "files",
                        "mime_type LIKE '" + path.get(1).substring(0, 5) + "/%' AND " + byId(uri, "_id"));
            case "file", "downloads" -> new Rows("files", "files", byId(uri, "_id"));
            default -> null;
        };
    }

    /** A new, empty file. */
    public Uri create(String name, String type) {
        ContentValues values = new ContentValues();
        values.put("_display_name", name);
        values.put("mime_type", type);
        return insert(
                String.valueOf(type).startsWith("image/") ? MediaStore.Images.Media.EXTERNAL_CONTENT_URI : FILES,
                values);
    }

    /** The last file of a type that may have wildcards, so that what the app has exported can be imported. Null if none. */
    public Uri latest(String type) {
        try (Cursor rows = query(
                FILES, new String[] {"_id"}, "mime_type GLOB ?", new String[] {String.valueOf(type)}, "_id DESC")) {
            return rows.moveToFirst() ? ContentUris.withAppendedId(FILES, rows.getLong(0)) : null;
        }
    }

    @Override
    public Uri insert(Uri uri, ContentValues given) {
        ContentValues values = given == null ? new ContentValues() : new ContentValues(given);
        String name = values.getAsString("_display_name") == null
                ? "file"
                : new File(values.getAsString("_display_name")).getName();
        values.put("_display_name", name);
        values.put("date_added", Clock.epochMillis() / 1_000);
        if (!values.containsKey("mime_type") && uri.getPathSegments().contains("images")) {
            values.put("mime_type", "image/jpeg");
        }
        if (!values.containsKey("_data")) {
            values.put(
                    "_data",
                    Folders.SHARED
                            .resolve("Download")
                            .resolve(Clock.millisSinceReset() + "-" + name)
                            .toString());
        }
        return super.insert(uri, values);
    }

    @Override
    public Cursor query(Uri uri, String[] columns, String selection, String[] arguments, String order) {
        try (Cursor files = database().query("files", new String[] {"_id", "_data"}, null, null, null, null, null)) {
            while (files.moveToNext()) {
                database().execSQL("UPDATE files SET _size = ? WHERE _id = ?", new Object[] {
                    new File(files.getString(1)).length(), files.getLong(0)
                });
            }
        }
        return super.query(uri, columns, selection, arguments, order);
    }

    /** Only scanning is modelled: it adds a file that the app has written. */
    @Override
    public Bundle call(String method, String path, Bundle extras) {
        if (!method.equals(MediaStore.SCAN_FILE_CALL)) {
            return super.call(method, path, extras);
        }
        Bundle answer = new Bundle();
        if (new File(path).isFile()) {
            ContentValues values = new ContentValues();
            values.put("_data", path);
            values.put("_display_name", path);
            values.put("mime_type", URLConnection.guessContentTypeFromName(path));
            delete(FILES, "_data = ?", new String[] {path});
            answer.putParcelable(Intent.EXTRA_STREAM, insert(FILES, values));
        }
        return answer;
    }

    @Override
    public String getType(Uri uri) {
        try (Cursor rows = query(uri, new String[] {"mime_type"}, null, null, null)) {
            return rows.moveToFirst() ? rows.getString(0) : null;
        }
    }

    @Override
    public ParcelFileDescriptor openFile(Uri uri, String mode) throws FileNotFoundException {
        return openFileHelper(uri, mode);
    }
}
