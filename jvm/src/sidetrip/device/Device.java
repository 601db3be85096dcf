package sidetrip.device;

import android.content.pm.PackageParser;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.json.JSONException;
import org.json.JSONObject;
import sidetrip.build.RuntimeFolder;
import sidetrip.system.Display;
import sidetrip.system.InstalledApp;
import sidetrip.system.SystemServer;

/** Boots a phone, installs the app, and answers one request after another. */
public final class Device {
    private Device() {}

    public static void serve(Display.Size size, List<Path> apks, OutputStream answers)
            throws IOException, JSONException, ReflectiveOperationException, PackageParser.PackageParserException {
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        System.setIn(InputStream.nullInputStream());
        PrintStream out = new PrintStream(answers, true, StandardCharsets.UTF_8);
        Zygote.boot(size.density());
        // Reading a manifest already needs a system to ask.
        SystemServer.reset(null, size);
        Phone phone = new Phone(new InstalledApp(apks), size);
        out.println(new JSONObject().put("ready", true).put("api_level", RuntimeFolder.API_LEVEL));
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            try {
                out.println(phone.answer(new JSONObject(line)));
            } catch (Phone.Refusal | JSONException | IOException failure) {
                out.println(new JSONObject().put("error", String.valueOf(failure.getMessage())));
            }
        }
    }
}
