package sidetrip.device;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import java.io.BufferedReader;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.json.JSONObject;
import sidetrip.Workshop;

/** A device's JVM with the probe app on it. The app is our own, so there is no sandbox. */
final class Connection {
    static final int WIDTH = 720;
    static final int HEIGHT = 1520;

    private static Connection shared;

    final Path root = Workshop.newFolder("device");
    private final Process process;
    private final BufferedReader answers;
    private final Writer requests;
    private boolean isUsable = true;

    private Connection() throws Exception {
        Files.createSymbolicLink(root.resolve("runtime"), Workshop.RUNTIME);
        Files.createDirectory(root.resolve("data"));
        List<String> apks = install(Files.createDirectory(root.resolve("app")));
        process = Workshop.main(root, joined(List.of("device", "" + WIDTH, "" + HEIGHT, "280"), apks))
                .redirectError(root.resolve("log").toFile())
                .start();
        answers = process.inputReader(StandardCharsets.UTF_8);
        requests = process.outputWriter(StandardCharsets.UTF_8);
        assertEquals(34, read().getInt("api_level"));
    }

    /** All tests use one, as a campaign does. It ends with its input, when they do. */
    static Connection shared() throws Exception {
        if (shared == null || !shared.isUsable) {
            shared = new Connection();
        }
        return shared;
    }

    private List<String> install(Path folder) throws Exception {
        String script = Workshop.JVM.resolveSibling("scripts/build-app").toString();
        String source = Workshop.JVM.resolve("test/apps/probe").toString();
        Workshop.Ending built = Workshop.run(new ProcessBuilder(script, source, folder + "/probe.apk", "en"));
        assertEquals(0, built.status(), String.join("\n", built.errors()));
        List<String> apks = List.of(folder + "/probe.apk", folder + "/probe.en.apk", folder + "/probe.extra.apk");
        Workshop.Ending translated = Workshop.run(Workshop.main(root, joined(List.of("translate"), apks)));
        assertEquals(0, translated.status(), String.join("\n", translated.errors()));
        Files.move(translated.output(), folder.resolve("code.jar"));
        return apks;
    }

    private static List<String> joined(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    JSONObject ask(String request) throws Exception {
        requests.write(request + "\n");
        requests.flush();
        return read();
    }

    private JSONObject read() throws Exception {
        CompletableFuture<Void> guard = CompletableFuture.runAsync(
                () -> {}, CompletableFuture.delayedExecutor(Workshop.PATIENCE_SECONDS, TimeUnit.SECONDS));
        guard.thenRun(process::destroyForcibly);
        String line = answers.readLine();
        guard.cancel(false);
        isUsable = false;
        assertNotNull(line, "the device has ended or hung; see " + root.resolve("log"));
        JSONObject answer = new JSONObject(line);
        isUsable = !answer.optBoolean("spent");
        return answer;
    }
}
