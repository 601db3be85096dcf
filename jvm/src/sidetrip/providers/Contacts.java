package sidetrip.providers;

import android.database.DatabaseUtils;
import android.net.Uri;
import java.util.List;
import sidetrip.kernel.Limits;

/** The contacts. A new phone here has one. None are ever merged, so a contact is its raw contact. */
public final class Contacts extends TableProvider {
    public static final int FIRST_PHONE = 2;
    public static final int FIRST_EMAIL = 3;

    private static final String ITEM = "vnd.android.cursor.item/";

    @Override
    protected String[] schema() {
        return """
                CREATE TABLE raws (_id INTEGER PRIMARY KEY, account_name, account_type, data_set, sourceid, aggregation_mode,
                    starred INTEGER DEFAULT 0, deleted INTEGER DEFAULT 0, custom_ringtone, send_to_voicemail DEFAULT 0,
                    version DEFAULT 1, dirty DEFAULT 0, sync1, sync2, sync3, sync4);
                CREATE TABLE items (_id INTEGER PRIMARY KEY, raw_contact_id INTEGER, mimetype, is_primary INTEGER DEFAULT 0,
                    is_super_primary INTEGER DEFAULT 0, data1 TEXT, data2 TEXT, data3 TEXT, data4 TEXT, data5 TEXT, data6 TEXT,
                    data7 TEXT, data8 TEXT, data9 TEXT, data10 TEXT, data11 TEXT, data12 TEXT, data13 TEXT, data14 TEXT, data15);
                CREATE VIEW names AS SELECT raws.*, (SELECT coalesce(data1, trim(coalesce(data2, '') || ' ' || coalesce(data3, '')))
                    FROM items WHERE raw_contact_id = raws._id AND mimetype = 'vnd.android.cursor.item/name') AS display_name FROM raws;
                CREATE VIEW people AS SELECT *, _id AS contact_id, CAST(_id AS TEXT) AS lookup, display_name AS display_name_alt,
                    display_name AS sort_key, CAST(1 AS INTEGER) AS in_visible_group, CAST(1 AS INTEGER) AS in_default_directory,
                    _id AS name_raw_contact_id, NULL AS phonetic_name, NULL AS contact_presence, NULL AS contact_status,
                    NULL AS photo_file_id, NULL AS photo_id, NULL AS photo_uri, NULL AS photo_thumb_uri, 0 AS times_contacted, 0 AS last_time_contacted,
                    CAST(EXISTS (SELECT 1 FROM items WHERE raw_contact_id = names._id AND mimetype LIKE '%/phone_v2') AS INTEGER)
                    AS has_phone_number FROM names;
                CREATE VIEW details AS SELECT items.*, contact_id, lookup, display_name, display_name_alt, sort_key, in_visible_group,
                    in_default_directory, photo_id, photo_uri, photo_thumb_uri, has_phone_number, starred, account_name, account_type,
                    times_contacted, last_time_contacted FROM items JOIN people ON raw_contact_id = people._id;
                INSERT INTO raws (_id) VALUES (1);
                INSERT INTO items (raw_contact_id, mimetype, data1, data2) VALUES
                    (1, 'vnd.android.cursor.item/name', 'First Contact', 'First'),
                    (1, 'vnd.android.cursor.item/phone_v2', '555-0100', '2'),
                    (1, 'vnd.android.cursor.item/email_v2', 'contact@example.org', '1')"""
                .split(";");
    }

    @Override
    protected Rows rowsOf(Uri uri) {
        List<String> path = uri.getPathSegments();
        String form = String.join("/", path).replaceAll("/\\d+", "/#");
        return switch (form) {
            case "contacts",
                    "contacts/#",
                    "contacts/lookup/#",
                    "contacts/lookup/#/#",
                    "raw_contacts",
                    "raw_contacts/#" -> new Rows("people", "raws", byId(uri, "_id"));
            case "contacts/#/data", "raw_contacts/#/data" ->
                new Rows("details", "items", "contact_id = " + path.get(1));
            case "data", "data/#" -> new Rows("details", "items", byId(uri, "_id"));
            case "data/phones", "data/phones/#" -> ofKind("phone_v2", uri);
            case "data/emails", "data/emails/#" -> ofKind("email_v2", uri);
            case "data/postals" -> ofKind("postal-address_v2", uri);
            default -> search(uri, form);
        };
    }

    private static Rows ofKind(String kind, Uri uri) {
        return new Rows("details", "items", "mimetype = '" + ITEM + kind + "' AND " + byId(uri, "_id"));
    }

    /** No contact has a photo or a group, and there is no profile. Any other way to look would miss those that there are. */
    private static Rows search(Uri uri, String form) {
        if (form.startsWith("contacts/filter/")) {
            return new Rows(
                    "people",
                    "raws",
                    "display_name LIKE " + DatabaseUtils.sqlEscapeString("%" + uri.getLastPathSegment() + "%"));
        } else if (!form.matches(".*photo|groups.*|profile.*|directories.*")) {
            Limits.note(Limits.Kind.SERVICE, "the contacts' " + form.split("/")[0]);
        }
        return null;
    }
}
