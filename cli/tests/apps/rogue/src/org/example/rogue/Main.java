package org.example.rogue;

import android.app.Activity;
import android.os.Bundle;
import android.os.HandlerThread;
import android.view.View;
import android.widget.Button;
import android.widget.LinearLayout;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/** Has a button for each way in which an app can treat its device badly, and one that does no harm. */
public final class Main extends Activity implements View.OnClickListener {
    private static final String[] DEEDS = {"behave", "exit", "hang", "flood", "fill", "hoard", "swarm", "mute"};
    private static final int MEGABYTE = 1 << 20;

    @Override
    protected void onCreate(Bundle saved) {
        super.onCreate(saved);
        LinearLayout buttons = new LinearLayout(this);
        buttons.setOrientation(LinearLayout.VERTICAL);
        for (String deed : DEEDS) {
            Button button = new Button(this);
            button.setAllCaps(false);
            button.setText(deed);
            button.setOnClickListener(this);
            buttons.addView(button);
        }
        setContentView(buttons);
    }

    @Override
    public void onClick(View view) {
        Button button = (Button) view;
        try {
            commit(button.getText().toString());
        } catch (IOException failed) {
            throw new IllegalStateException(failed);
        }
        button.setText("done");
    }

    private void commit(String deed) throws IOException {
        switch (deed) {
            case "exit":
                System.exit(1);
                break;
            case "hang":
                while (true) {}
            case "flood":
                pour(new FileOutputStream(FileDescriptor.err));
                break;
            case "fill":
                pour(openFileOutput("large", MODE_PRIVATE));
                break;
            case "hoard":
                List<byte[]> hoard = new ArrayList<>();
                while (true) {
                    hoard.add(new byte[MEGABYTE]);
                }
            case "swarm":
                for (int started = 0; started < 300; started++) {
                    new HandlerThread("idle").start();
                }
                break;
            case "mute":
                new FileOutputStream(FileDescriptor.out).close();
                break;
            default:
                break;
        }
    }

    /** Far more than a sandbox takes, but not without end. */
    private static void pour(OutputStream sink) throws IOException {
        byte[] block = new byte[MEGABYTE];
        for (int written = 0; written < 1024; written++) {
            sink.write(block);
        }
    }
}
