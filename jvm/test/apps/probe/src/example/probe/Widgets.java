package example.probe;

import android.app.AlertDialog;
import android.content.ClipData;
import android.content.ClipboardManager;
import android.content.DialogInterface;
import android.graphics.Color;
import android.view.ContextMenu;
import android.view.KeyEvent;
import android.view.View;
import android.view.inputmethod.EditorInfo;
import android.widget.AdapterView;
import android.widget.ArrayAdapter;
import android.widget.Button;
import android.widget.EditText;
import android.widget.ListView;
import android.widget.Spinner;
import android.widget.TextView;
import android.widget.Toast;

final class Widgets {
    static void dialog(Page page) {
        new AlertDialog.Builder(page)
                .setMessage("Sure?")
                .setPositiveButton("Yes", new DialogInterface.OnClickListener() {
                    @Override
                    public void onClick(DialogInterface dialog, int button) {
                        App.note("agreed");
                    }
                })
                .setOnCancelListener(new DialogInterface.OnCancelListener() {
                    @Override
                    public void onCancel(DialogInterface dialog) {
                        App.note("cancelled");
                    }
                })
                .show();
    }

    static void contextMenu(Page page) {
        page.add(new Button(page), "item").setOnCreateContextMenuListener(new View.OnCreateContextMenuListener() {
            @Override
            public void onCreateContextMenu(ContextMenu menu, View view, ContextMenu.ContextMenuInfo info) {
                menu.add("Delete");
            }
        });
    }

    static void spinner(Page page) {
        page.add(new Spinner(page), "spinner").setAdapter(rows(page, 3));
    }

    static void list(Page page) {
        ListView list = page.add(new ListView(page), "list");
        list.setAdapter(rows(page, 100));
        list.setOnItemClickListener(new AdapterView.OnItemClickListener() {
            @Override
            public void onItemClick(AdapterView<?> parent, View row, int position, long id) {
                App.note("Row " + position);
            }
        });
    }

    private static ArrayAdapter<String> rows(Page page, int count) {
        ArrayAdapter<String> rows = new ArrayAdapter<>(page, android.R.layout.simple_list_item_1);
        for (int i = 0; i < count; i++) {
            rows.add("Row " + i);
        }
        return rows;
    }

    static void form(Page page) {
        page.add(new EditText(page), "lines");
        page.add(new EditText(page), "digits").setInputType(EditorInfo.TYPE_CLASS_NUMBER);
        EditText search = page.add(new EditText(page), "search");
        search.setSingleLine();
        search.setImeOptions(EditorInfo.IME_ACTION_SEARCH);
        search.setOnEditorActionListener(new TextView.OnEditorActionListener() {
            @Override
            public boolean onEditorAction(TextView field, int action, KeyEvent event) {
                App.note((action == EditorInfo.IME_ACTION_SEARCH ? "search for " : "other action on ")
                        + field.getText());
                return true;
            }
        });
    }

    static void colours(Page page) {
        page.add(new TextView(page), "orange").setBackgroundColor(0xffff8000);
        TextView letter = page.add(new TextView(page), "letter");
        letter.setText("H");
        letter.setTextSize(100);
        letter.setTextColor(Color.BLUE);
    }

    static void toast(Page page) {
        Toast.makeText(page, "Saved", Toast.LENGTH_LONG).show();
    }

    static void nothingElseCalls(Page page) {
        page.setTitle("Counted");
    }

    static void animate(Page page) {
        TextView label = page.add(new TextView(page), "label");
        label.setText("Moving");
        label.animate().translationX(100).setDuration(500).withEndAction(new Runnable() {
            @Override
            public void run() {
                App.note("arrived");
            }
        });
    }

    static void copy(Page page) {
        page.getSystemService(ClipboardManager.class).setPrimaryClip(ClipData.newPlainText("label", "copied"));
    }

    static void paste(Page page) {
        ClipData clip = page.getSystemService(ClipboardManager.class).getPrimaryClip();
        App.note(clip == null ? "nothing" : clip.getItemAt(0).getText());
    }
}
