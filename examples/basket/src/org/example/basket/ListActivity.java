package org.example.basket;

import android.app.Activity;
import android.content.Intent;
import android.os.Bundle;
import android.view.View;
import android.widget.ListView;
import android.widget.TextView;
import java.util.List;

/** The shopping list. The layouts name its public methods as their click handlers. */
public final class ListActivity extends Activity {
    private Database database;
    private List<Item> items;
    private ItemAdapter adapter;
    private ListView list;

    @Override
    protected void onCreate(Bundle saved) {
        super.onCreate(saved);
        setContentView(R.layout.list);
        database = new Database(this);
        adapter = new ItemAdapter(this);
        list = findViewById(R.id.items);
        list.setAdapter(adapter);
        list.setEmptyView(findViewById(R.id.empty));
    }

    @Override
    protected void onStart() {
        super.onStart();
        refresh();
    }

    @Override
    protected void onDestroy() {
        database.close();
        super.onDestroy();
    }

    public void add(View button) {
        startActivity(new Intent(this, EditActivity.class));
    }

    public void edit(View row) {
        startActivity(EditActivity.intent(this, adapter.getItem(list.getPositionForView(row))));
    }

    public void tick(View box) {
        Item item = adapter.getItem(list.getPositionForView(box));
        database.setBought(item.id, !item.isBought);
        refresh();
    }

    public void askToRemove(View button) {
        int position = list.getPositionForView(button);
        RemoveDialog.of(position, adapter.getItem(position).name).show(getFragmentManager(), null);
    }

    void remove(int position) {
        // The demo's bug: the position is the adapter's, whose order is another once something is bought.
        database.remove(items.get(position).id);
        refresh();
    }

    private void refresh() {
        items = database.items();
        adapter.show(items);
        int bought = 0;
        for (Item item : items) {
            bought += item.isBought ? 1 : 0;
        }
        this.<TextView>findViewById(R.id.summary).setText(getString(R.string.summary, bought, items.size()));
    }
}
