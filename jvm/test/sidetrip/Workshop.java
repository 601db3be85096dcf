package sidetrip;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Where the tests find things, and how they run programs. What they make stays in target/work until the next run. */
public final class Workshop {
    public static final Path JVM = Path.of(System.getProperty("sidetrip.jvm"));
    public static final Path RUNTIME = JVM.resolve("target/runtime");
    /** Only a program that has hung takes this long. */
    public static final int PATIENCE_SECONDS = 240;

    /** How a program has ended. */
    public record Ending(int status, Path output, List<String> errors) {}

    private Workshop() {}

    public static Path newFolder(String name) throws IOException {
        return Files.createTempDirectory(Files.createDirectories(JVM.resolve("target/work")), name);
    }

    /** One of Main's commands, with this folder in place of the sandbox's root. */
    public static ProcessBuilder main(Path root, List<String> arguments) {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command = new ArrayList<>(List.of(java, "@java.args", "-Dsidetrip.root=" + root, "sidetrip.Main"));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command).directory(RUNTIME.toFile());
        builder.environment().clear();
        builder.environment().put("LC_ALL", "C.UTF-8");
        builder.environment().put("TZ", "UTC");
        return builder;
    }

    public static Ending run(ProcessBuilder builder) throws IOException, InterruptedException {
        Path folder = newFolder("run");
        Path output = folder.resolve("output");
        Path errors = folder.resolve("errors");
        Process process = builder.redirectOutput(output.toFile())
                .redirectError(errors.toFile())
                .start();
        process.getOutputStream().close();
        if (!process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
            process.destroyForcibly();
            throw new AssertionError(builder.command() + " does not end");
        }
        return new Ending(process.exitValue(), output, Files.readAllLines(errors));
    }
}
