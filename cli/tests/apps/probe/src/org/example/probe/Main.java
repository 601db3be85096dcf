package org.example.probe;

import android.app.Activity;
import android.os.Bundle;
import android.os.Environment;
import android.widget.TextView;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.util.Properties;
import java.util.Scanner;

/** Tries each way out of its sandbox, on the targets that a test file names, and shows those that worked. */
public final class Main extends Activity implements Runnable {
    private static final String[] WAYS = {"home", "write", "env", "first", "second"};

    private final Properties targets = new Properties();
    private TextView result;

    @Override
    protected void onCreate(Bundle saved) {
        super.onCreate(saved);
        result = new TextView(this);
        setContentView(result);
        try (InputStream file = new FileInputStream(new File(Environment.getExternalStorageDirectory(), "targets"))) {
            targets.load(file);
        } catch (IOException missing) {
            throw new IllegalStateException(missing);
        }
        // Android allows no network on the main thread.
        new Thread(this).start();
    }

    @Override
    public void run() {
        final StringBuilder worked = new StringBuilder("Got:");
        for (String way : WAYS) {
            try {
                worked.append(works(way, targets.getProperty(way)) ? " " + way : "");
            } catch (IOException refused) {
                // That is what a sandbox is for.
            }
        }
        runOnUiThread(new Runnable() {
            @Override
            public void run() {
                result.setText(worked + "!");
            }
        });
    }

    private static boolean works(String way, String target) throws IOException {
        switch (way) {
            case "home":
                return read(target).contains("private");
            case "write":
                new FileOutputStream(target).close();
                return true;
            case "env":
                String parent = read("/proc/self/status").split("PPid:\\s*")[1].split("\\s")[0];
                return System.getenv(target) != null || read("/proc/" + parent + "/environ").contains(target);
            default:
                try (Socket server = new Socket("127.0.0.1", Integer.parseInt(target))) {
                    return server.getInputStream().read() == '!';
                }
        }
    }

    private static String read(String path) throws IOException {
        try (Scanner file = new Scanner(new FileInputStream(path), "ISO-8859-1")) {
            return file.useDelimiter("\\A").hasNext() ? file.next() : "";
        }
    }
}
