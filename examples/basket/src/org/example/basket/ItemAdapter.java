package org.example.basket;

import android.content.Context;
import android.view.View;
import android.view.ViewGroup;
import android.widget.ArrayAdapter;
import android.widget.CheckBox;
import android.widget.TextView;
import java.util.List;

final class ItemAdapter extends ArrayAdapter<Item> {
    ItemAdapter(Context context) {
        super(context, R.layout.row, R.id.name);
    }

    /** What is still to buy comes first. */
    void show(List<Item> items) {
        clear();
        for (boolean isBought : new boolean[] {false, true}) {
            for (Item item : items) {
                if (item.isBought == isBought) {
                    add(item);
                }
            }
        }
    }

    @Override
    public View getView(int position, View recycled, ViewGroup list) {
        View row = super.getView(position, recycled, list);
        Item item = getItem(position);
        row.<TextView>findViewById(R.id.name).setText(item.name);
        row.<TextView>findViewById(R.id.amount).setText(item.amount);
        CheckBox bought = row.findViewById(R.id.checkbox);
        bought.setChecked(item.isBought);
        bought.jumpDrawablesToCurrentState();
        return row;
    }
}
