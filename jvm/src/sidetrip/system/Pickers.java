package sidetrip.system;

import android.app.ActivityThread;
import android.content.ClipDescription;
import android.content.ContentUris;
import android.content.Intent;
import android.graphics.Bitmap;
import android.graphics.Canvas;
import android.graphics.Color;
import android.graphics.Paint;
import android.net.Uri;
import android.provider.ContactsContract;
import android.provider.MediaStore;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
import sidetrip.jdk.Clock;
import sidetrip.providers.Contacts;
import sidetrip.providers.Media;

/** What the camera and the pickers of files and contacts return. */
record Pickers(Media media) {
    /** Null where the person would back out, having nothing to choose. */
    Intent answer(Intent request) throws IOException {
        return switch (String.valueOf(request.getAction())) {
            case MediaStore.ACTION_IMAGE_CAPTURE ->
                photograph(request.getParcelableExtra(MediaStore.EXTRA_OUTPUT, Uri.class));
            case Intent.ACTION_CREATE_DOCUMENT ->
                chosen(media.create(request.getStringExtra(Intent.EXTRA_TITLE), request.getType()));
            case Intent.ACTION_PICK,
                    Intent.ACTION_GET_CONTENT,
                    Intent.ACTION_OPEN_DOCUMENT,
                    MediaStore.ACTION_PICK_IMAGES -> chosen(choose(request));
            default -> null;
        };
    }

    private static Intent chosen(Uri uri) {
        return uri == null
                ? null
                : new Intent()
                        .setData(uri)
                        .addFlags(Intent.FLAG_GRANT_READ_URI_PERMISSION | Intent.FLAG_GRANT_WRITE_URI_PERMISSION);
    }

    private Uri choose(Intent request) throws IOException {
        String source = request.getDataString() + " " + request.getType();
        if (source.matches("(?s).*(phone|email).*")) {
            return ContentUris.withAppendedId(
                    ContactsContract.Data.CONTENT_URI,
                    source.contains("phone") ? Contacts.FIRST_PHONE : Contacts.FIRST_EMAIL);
        } else if (source.matches("(?s).*(contact|person).*")) {
            return ContactsContract.Contacts.getLookupUri(1, "1");
        }
        boolean wantsImage = source.contains("image") || MediaStore.ACTION_PICK_IMAGES.equals(request.getAction());
        Uri own = media.latest(wantsImage ? "none/none" : request.getType());
        if (own != null) {
            return own;
        } else if (wantsImage) {
            Uri picture = media.create("picture.jpg", "image/jpeg");
            photograph(picture);
            return picture;
        } else if (!acceptsText(request)) {
            return null;
        }
        Uri note = media.create("note.txt", "text/plain");
        try (OutputStream out = open(note)) {
            out.write("A note from another app.\n".getBytes(StandardCharsets.UTF_8));
        }
        return note;
    }

    private static boolean acceptsText(Intent request) {
        String[] types = request.getStringArrayExtra(Intent.EXTRA_MIME_TYPES);
        return Stream.of(types == null ? new String[] {String.valueOf(request.getType())} : types)
                .anyMatch(type -> ClipDescription.compareMimeTypes("text/plain", type));
    }

    /** Each has a colour of its own, so that a screenshot tells them apart. */
    private static Intent photograph(Uri output) throws IOException {
        // Some readers take a file of less than a few kilobytes for broken.
        int width = output == null ? 160 : 800;
        Bitmap picture = Bitmap.createBitmap(width, width * 3 / 4, Bitmap.Config.ARGB_8888);
        Canvas canvas = new Canvas(picture);
        Paint paint = new Paint();
        for (int radius = width; radius > 0; radius -= width / 20) {
            paint.setColor(Color.HSVToColor(new float[] {Clock.millis() / 7 % 360, 0.6f, 1 - 0.6f * radius / width}));
            canvas.drawCircle(width / 3f, width / 3f, radius, paint);
        }
        if (output == null) {
            return new Intent("inline-data").putExtra("data", picture);
        }
        try (OutputStream out = open(output)) {
            picture.compress(Bitmap.CompressFormat.JPEG, 80, out);
        }
        return new Intent();
    }

    private static OutputStream open(Uri uri) throws IOException {
        return ActivityThread.currentApplication().getContentResolver().openOutputStream(uri);
    }
}
