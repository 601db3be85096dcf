package org.example.basket;

import android.content.Context;
import android.database.Cursor;
import android.database.sqlite.SQLiteDatabase;
import android.database.sqlite.SQLiteOpenHelper;
import java.util.ArrayList;
import java.util.List;

final class Database extends SQLiteOpenHelper {
    Database(Context context) {
        super(context, "basket.db", null, 1);
    }

    @Override
    public void onCreate(SQLiteDatabase db) {
        db.execSQL("CREATE TABLE items (id INTEGER PRIMARY KEY, name TEXT, amount TEXT, bought INTEGER DEFAULT 0)");
        db.execSQL("INSERT INTO items (name, amount) VALUES"
                + " ('Apples', '6'), ('Bread', '1 loaf'), ('Coffee', '250 g'), ('Milk', '2 litres')");
    }

    @Override
    public void onUpgrade(SQLiteDatabase db, int from, int to) {}

    /** The oldest first. */
    List<Item> items() {
        List<Item> items = new ArrayList<>();
        String select = "SELECT id, name, amount, bought FROM items ORDER BY id";
        try (Cursor row = getReadableDatabase().rawQuery(select, null)) {
            while (row.moveToNext()) {
                items.add(new Item(row.getLong(0), row.getString(1), row.getString(2), row.getInt(3) != 0));
            }
        }
        return items;
    }

    void add(String name, String amount) {
        write("INSERT INTO items (name, amount) VALUES (?, ?)", name, amount);
    }

    void change(long id, String name, String amount) {
        write("UPDATE items SET name = ?, amount = ? WHERE id = ?", name, amount, id);
    }

    void setBought(long id, boolean isBought) {
        write("UPDATE items SET bought = ? WHERE id = ?", isBought ? 1 : 0, id);
    }

    void remove(long id) {
        write("DELETE FROM items WHERE id = ?", id);
    }

    private void write(String sql, Object... values) {
        getWritableDatabase().execSQL(sql, values);
    }
}
