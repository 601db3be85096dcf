package example.probe;

import android.app.Activity;
import android.content.Intent;
import android.content.res.Configuration;
import android.os.Bundle;
import android.view.KeyEvent;
import android.view.Menu;
import android.view.MenuItem;
import android.view.View;
import android.view.inputmethod.EditorInfo;
import android.widget.EditText;
import android.widget.LinearLayout;
import android.widget.TextView;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;

/** An activity that notes its life cycle. Entering `Class.method` in its field calls that static method with it. */
abstract class Page extends Activity implements TextView.OnEditorActionListener {
    /** It is part of the saved state. */
    int count;

    private LinearLayout column;

    @Override
    protected void onCreate(Bundle saved) {
        super.onCreate(saved);
        count = saved == null ? 0 : saved.getInt("count");
        note(saved == null ? "create" : "create with " + count);
        column = new LinearLayout(this);
        column.setOrientation(LinearLayout.VERTICAL);
        setContentView(column);
        EditText command = add(new EditText(this), "command");
        command.setSingleLine();
        command.setImeOptions(EditorInfo.IME_ACTION_GO);
        command.setOnEditorActionListener(this);
        command.requestFocus();
    }

    <T extends View> T add(T view, String description) {
        view.setContentDescription(description);
        column.addView(view);
        return view;
    }

    @Override
    public boolean onEditorAction(TextView field, int action, KeyEvent event) {
        String[] names = field.getText().toString().split("\\.");
        field.setText("");
        try {
            Method method = Class.forName("example.probe." + names[0]).getDeclaredMethod(names[1], Page.class);
            method.invoke(null, this);
        } catch (InvocationTargetException thrown) {
            Page.<RuntimeException>rethrow(thrown.getCause());
        } catch (ReflectiveOperationException missing) {
            throw new IllegalArgumentException(missing);
        }
        return true;
    }

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> void rethrow(Throwable failure) throws T {
        throw (T) failure;
    }

    private void note(String event) {
        App.note(getClass().getSimpleName() + "." + event);
    }

    @Override
    protected void onRestart() {
        super.onRestart();
        note("restart");
    }

    @Override
    protected void onStart() {
        super.onStart();
        note("start");
    }

    @Override
    protected void onResume() {
        super.onResume();
        note("resume");
    }

    @Override
    protected void onPause() {
        super.onPause();
        note("pause");
    }

    @Override
    protected void onStop() {
        super.onStop();
        note("stop");
    }

    @Override
    protected void onDestroy() {
        super.onDestroy();
        note("destroy");
    }

    @Override
    protected void onSaveInstanceState(Bundle state) {
        super.onSaveInstanceState(state);
        state.putInt("count", count);
        note("save");
    }

    @Override
    protected void onNewIntent(Intent intent) {
        note("intent");
    }

    @Override
    public void onConfigurationChanged(Configuration changed) {
        super.onConfigurationChanged(changed);
        note(changed.orientation == Configuration.ORIENTATION_LANDSCAPE ? "landscape" : "portrait");
    }

    @Override
    protected void onActivityResult(int request, int result, Intent data) {
        App.note("result " + result + (data == null ? "" : " " + Outside.describe(this, request, data)));
    }

    @Override
    public void onRequestPermissionsResult(int request, String[] permissions, int[] results) {
        App.note("result " + Arrays.toString(permissions) + " " + Arrays.toString(results));
    }

    @Override
    public boolean onCreateOptionsMenu(Menu menu) {
        menu.add("Archive");
        return true;
    }

    @Override
    public boolean onMenuItemSelected(int feature, MenuItem item) {
        App.note("chose " + item.getTitle());
        return true;
    }
}
