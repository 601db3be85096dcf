package example.probe;

import android.app.Activity;
import android.app.AlertDialog;
import android.app.Dialog;
import android.app.DialogFragment;
import android.content.Intent;
import android.os.Bundle;
import android.preference.PreferenceActivity;
import java.io.Serializable;

/** The activities, which differ in the manifest, and the ways between them. */
public final class Pages {
    public static final class Main extends Page {}

    public static final class Second extends Page {}

    public static final class Top extends Page {}

    public static final class Single extends Page {}

    public static final class Floating extends Page {}

    public static final class Flexible extends Page {}

    public static final class Upright extends Page {}

    public static final class Undeclared extends Page {}

    public static final class Splash extends Page {
        @Override
        protected void onCreate(Bundle saved) {
            super.onCreate(saved);
            second(this);
            finish();
        }
    }

    /** The framework makes it again by its name. */
    public static final class Part extends DialogFragment {
        @Override
        public Dialog onCreateDialog(Bundle saved) {
            return new AlertDialog.Builder(getActivity())
                    .setMessage(
                            getArguments().getSerializable("cargo", Cargo.class).toString())
                    .create();
        }
    }

    private static final class Cargo implements Serializable {
        private static final long serialVersionUID = 1;

        private final Weight weight = Weight.HEAVY;

        @Override
        public String toString() {
            return weight == Weight.HEAVY ? "Heavy cargo" : "Stale cargo";
        }
    }

    private enum Weight {
        HEAVY
    }

    public static final class Options extends PreferenceActivity {
        @Override
        protected void onCreate(Bundle saved) {
            super.onCreate(saved);
            addPreferencesFromResource(R.xml.options);
        }
    }

    static void second(Page page) {
        page.startActivity(new Intent(page, Second.class));
    }

    static void top(Page page) {
        page.startActivity(new Intent(page, Top.class));
    }

    static void single(Page page) {
        page.startActivity(new Intent(page, Single.class));
    }

    static void floating(Page page) {
        page.startActivity(new Intent(page, Floating.class));
    }

    static void flexible(Page page) {
        page.startActivity(new Intent(page, Flexible.class));
    }

    static void upright(Page page) {
        page.startActivity(new Intent(page, Upright.class));
    }

    static void undeclared(Page page) {
        page.startActivity(new Intent(page, Undeclared.class));
    }

    static void options(Page page) {
        page.startActivity(new Intent(page, Options.class));
    }

    static void clearTop(Page page) {
        page.startActivity(new Intent(page, Main.class).addFlags(Intent.FLAG_ACTIVITY_CLEAR_TOP));
    }

    static void clearTask(Page page) {
        page.startActivity(
                new Intent(page, Top.class).addFlags(Intent.FLAG_ACTIVITY_CLEAR_TASK | Intent.FLAG_ACTIVITY_NEW_TASK));
    }

    static void reorder(Page page) {
        page.startActivity(new Intent(page, Main.class).addFlags(Intent.FLAG_ACTIVITY_REORDER_TO_FRONT));
    }

    static void ask(Page page) {
        page.startActivityForResult(new Intent(page, Second.class), Outside.TEXT);
    }

    static void answer(Page page) {
        page.setResult(Activity.RESULT_OK, new Intent().putExtra(Intent.EXTRA_TEXT, "yes"));
        page.finish();
    }

    static void recreate(Page page) {
        page.recreate();
    }

    static void count(Page page) {
        page.count++;
    }

    static void link(Page page) {
        App.note(page.getIntent().getData());
    }

    static void splash(Page page) {
        page.startActivity(new Intent(page, Splash.class));
    }

    static void fragment(Page page) {
        Part part = new Part();
        part.setArguments(new Bundle());
        part.getArguments().putSerializable("cargo", new Cargo());
        part.show(page.getFragmentManager(), null);
    }
}
