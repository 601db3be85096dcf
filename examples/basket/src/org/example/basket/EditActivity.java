package org.example.basket;

import android.app.Activity;
import android.content.Context;
import android.content.Intent;
import android.os.Bundle;
import android.view.View;
import android.widget.EditText;

/** Changes the item that its intent describes, or else adds one. */
public final class EditActivity extends Activity {
    private EditText name;
    private EditText amount;

    static Intent intent(Context context, Item item) {
        return new Intent(context, EditActivity.class)
                .putExtra("id", item.id)
                .putExtra("name", item.name)
                .putExtra("amount", item.amount);
    }

    @Override
    protected void onCreate(Bundle saved) {
        super.onCreate(saved);
        setContentView(R.layout.edit);
        setTitle(getIntent().hasExtra("id") ? R.string.edit_item : R.string.new_item);
        getActionBar().setDisplayHomeAsUpEnabled(true);
        name = findViewById(R.id.name);
        amount = findViewById(R.id.amount);
        name.setText(getIntent().getStringExtra("name"));
        amount.setText(getIntent().getStringExtra("amount"));
    }

    @Override
    public boolean onNavigateUp() {
        finish();
        return true;
    }

    public void save(View button) {
        String newName = name.getText().toString().trim();
        if (newName.isEmpty()) {
            name.setError(getString(R.string.name_needed));
            return;
        }
        Database database = new Database(this);
        if (getIntent().hasExtra("id")) {
            database.change(getIntent().getLongExtra("id", 0), newName, amount.getText().toString());
        } else {
            database.add(newName, amount.getText().toString());
        }
        database.close();
        finish();
    }
}
