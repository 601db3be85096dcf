package sidetrip.device;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.Rectangle;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.json.JSONArray;
import org.json.JSONObject;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

/**
 * The base of the device's tests. Each begins on a new phone that shows test/apps/probe, and fails if the device reports
 * a crash or a limit that the test has not taken.
 */
abstract class Probe {
    static final int HOME = 3;
    static final int BACK = 4;
    static final int ENTER = 66;
    static final int MENU = 82;
    static final int MINUTE = 60_000;

    Connection device;
    /** The last one. */
    JSONObject answer;

    boolean isToBeSpent;

    private final List<JSONObject> crashes = new ArrayList<>();
    private final List<String> limits = new ArrayList<>();
    private final List<String> outside = new ArrayList<>();
    private int linesRead;

    @BeforeEach
    void begin() throws Exception {
        device = Connection.shared();
        reset();
        launch();
        journal();
    }

    @AfterEach
    void nothingElseWasReported() {
        assertEquals(List.of(), limits);
        assertEquals(List.of(), crashes);
        assertEquals(isToBeSpent, answer.optBoolean("spent"));
    }

    /** The fields are names and values in turn. */
    void send(String command, Object... fields) throws Exception {
        JSONObject request = new JSONObject().put("do", command);
        for (int i = 0; i < fields.length; i += 2) {
            request.put((String) fields[i], fields[i + 1]);
        }
        answer = device.ask(request.toString());
        assertFalse(answer.has("error"), answer.optString("error"));
        if (answer.has("crash")) {
            crashes.add(answer.getJSONObject("crash"));
        }
        collect(answer.getJSONArray("limits"), limits);
        collect(answer.getJSONArray("outside"), outside);
    }

    private static void collect(JSONArray notes, List<String> all) throws Exception {
        for (int i = 0; i < notes.length(); i++) {
            all.add(notes.getJSONObject(i).getString("kind") + ": "
                    + notes.getJSONObject(i).getString("what"));
        }
    }

    void reset(Object... fields) throws Exception {
        send("reset", fields);
        linesRead = 0;
    }

    void launch() throws Exception {
        send("launch", "activity", "example.probe.Pages$Main");
    }

    void press(int code) throws Exception {
        send("key", "code", code);
    }

    void pass(int millis) throws Exception {
        send("wait", "ms", millis);
    }

    /** As the system does to an app that the user has left. */
    void killInBackground() throws Exception {
        press(HOME);
        send("kill");
    }

    void restartProcess() throws Exception {
        killInBackground();
        launch();
        journal();
    }

    /** Has the app call each of these static methods. */
    void run(String... methods) throws Exception {
        for (String method : methods) {
            assertEquals("true", view("command").getAttribute("focused"));
            send("set_text", "text", method, "settle", false);
            press(ENTER);
        }
    }

    void tap(String label) throws Exception {
        touch("tap", label);
    }

    void touch(String how, String label) throws Exception {
        Rectangle bounds = boundsOf(label);
        send(how, "x", (int) bounds.getCenterX(), "y", (int) bounds.getCenterY());
    }

    /** What the app has noted since the last call. */
    List<String> journal() throws IOException {
        List<String> lines = Files.readAllLines(device.root.resolve("data/data/example.probe/files/journal"));
        List<String> added = lines.subList(linesRead, lines.size());
        linesRead = lines.size();
        return added;
    }

    List<String> journal(String pattern) throws IOException {
        return journal().stream().filter(line -> line.matches(pattern)).toList();
    }

    void assertJournal(String... expected) throws IOException {
        assertEquals(List.of(expected), journal());
    }

    JSONObject takeCrash() {
        assertEquals(1, crashes.size(), "crashes: " + crashes);
        return crashes.remove(0);
    }

    List<String> takeLimits() {
        List<String> taken = limits.stream().distinct().toList();
        limits.clear();
        return taken;
    }

    List<String> outside() {
        return outside;
    }

    /** The simple name of the activity in front, or null. */
    String page() {
        return answer.has("activity") ? answer.optString("activity").replaceAll(".*\\$", "") : null;
    }

    List<Element> views() throws Exception {
        assertTrue(answer.has("layout"), "the app is not on screen");
        InputSource layout = new InputSource(new StringReader(answer.getString("layout")));
        NodeList nodes = DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(layout)
                .getElementsByTagName("node");
        return IntStream.range(0, nodes.getLength())
                .mapToObj(i -> (Element) nodes.item(i))
                .toList();
    }

    List<String> texts() throws Exception {
        return views().stream()
                .map(view -> view.getAttribute("text"))
                .filter(text -> !text.isEmpty())
                .toList();
    }

    /** By its text or its description. Buttons show theirs in capitals. */
    Element view(String label) throws Exception {
        return views().stream()
                .filter(view -> label.equalsIgnoreCase(view.getAttribute("text"))
                        || label.equals(view.getAttribute("content-desc")))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no " + label + " in " + answer.optString("layout")));
    }

    String textOf(String label) throws Exception {
        return view(label).getAttribute("text");
    }

    Rectangle boundsOf(String label) throws Exception {
        int[] edges = Pattern.compile("\\d+")
                .matcher(view(label).getAttribute("bounds"))
                .results()
                .map(MatchResult::group)
                .mapToInt(Integer::parseInt)
                .toArray();
        return new Rectangle(edges[0], edges[1], edges[2] - edges[0], edges[3] - edges[1]);
    }
}
