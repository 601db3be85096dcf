package sidetrip.device;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.List;
import javax.imageio.ImageIO;
import org.json.JSONObject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScreenTest extends Probe {
    @Test
    void aDialogIsAllThatIsShownUntilItsButtonIsTapped() throws Exception {
        run("Widgets.dialog");
        assertEquals(List.of("Sure?", "YES"), texts());
        tap("Yes");
        assertJournal("agreed");
        assertEquals(List.of("Probe"), texts());
    }

    @Test
    void backAndATapOutsideCancelADialog() throws Exception {
        run("Widgets.dialog");
        press(BACK);
        run("Widgets.dialog");
        send("tap", "x", 20, "y", 1200);
        assertJournal("cancelled", "cancelled");
    }

    @Test
    void theOptionsMenuOpensByItsButtonAndByItsKey() throws Exception {
        tap("More options");
        tap("Archive");
        press(MENU);
        tap("Archive");
        assertJournal("chose Archive", "chose Archive");
    }

    @Test
    void onlyALongTapOpensAContextMenu() throws Exception {
        run("Widgets.contextMenu");
        tap("item");
        assertFalse(texts().contains("Delete"));
        touch("long_tap", "item");
        tap("Delete");
        assertJournal("chose Delete");
    }

    @Test
    void aSpinnerShowsWhatIsChosenFromItsList() throws Exception {
        run("Widgets.spinner");
        tap("spinner");
        tap("Row 2");
        assertEquals(List.of("Probe", "Row 2"), texts());
    }

    @Test
    void aSwipeScrollsAListAndTapsNoRow() throws Exception {
        run("Widgets.list");
        assertTrue(texts().contains("Row 0"));
        assertEquals("true", view("list").getAttribute("scrollable"));
        send("swipe", "x", 360, "y", 1300, "to_x", 360, "to_y", 400);
        assertFalse(texts().contains("Row 0"));
        String row = texts().get(4);
        tap(row);
        assertJournal(row);
    }

    @Test
    void textIsTypedErasedAndReplacedInTheFieldThatWasTapped() throws Exception {
        run("Widgets.form");
        tap("lines");
        send("type", "text", "a <\"é\"> &");
        send("type", "text", " 語!!");
        send("erase", "count", 2);
        assertEquals("a <\"é\"> & 語", textOf("lines"));
        send("set_text", "text", "new");
        assertEquals(List.of("Probe", "new"), texts());
    }

    @Test
    void aFieldForNumbersTakesNoLetters() throws Exception {
        run("Widgets.form");
        tap("digits");
        send("type", "text", "1a2");
        assertEquals("12", textOf("digits"));
    }

    @Test
    void enterBreaksTheLineInAFieldOfManyLines() throws Exception {
        run("Widgets.form");
        tap("lines");
        send("type", "text", "a");
        press(ENTER);
        send("type", "text", "b");
        assertEquals("a\nb", textOf("lines"));
    }

    @Test
    void enterIsTheActionKeyInAFieldOfOneLine() throws Exception {
        run("Widgets.form");
        tap("digits");
        press(ENTER);
        send("type", "text", "milk");
        press(ENTER);
        assertJournal("search for milk");
    }

    @Test
    void aScreenshotIsAPngWithTheAppsColoursWhereTheLayoutHasThem() throws Exception {
        run("Widgets.colours");
        byte[] png = Base64.getDecoder()
                .decode(device.ask("{\"do\": \"screenshot\"}").getString("png"));
        assertEquals("PNG", new String(png, 1, 3, StandardCharsets.US_ASCII));
        BufferedImage picture = ImageIO.read(new ByteArrayInputStream(png));
        assertEquals(List.of(Connection.WIDTH, Connection.HEIGHT), List.of(picture.getWidth(), picture.getHeight()));
        assertEquals(List.of(0xffff8000), coloursIn(picture, boundsOf("orange")));
        assertTrue(coloursIn(picture, boundsOf("letter")).contains(0xff0000ff));
    }

    private static List<Integer> coloursIn(BufferedImage picture, Rectangle area) {
        return Arrays.stream(picture.getRGB(area.x, area.y, area.width, area.height, null, 0, area.width))
                .distinct()
                .boxed()
                .toList();
    }

    @Test
    void thereIsNoScreenshotOfAnAppThatIsNotRunning() throws Exception {
        send("stop");
        assertFalse(device.ask("{\"do\": \"screenshot\"}").has("png"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"no JSON", "{\"do\": \"dance\"}", "{\"do\": \"tap\"}"})
    void aBadRequestIsAnErrorAndChangesNothing(String request) throws Exception {
        assertTrue(device.ask(request).has("error"));
        pass(0);
        assertEquals("Main", page());
        assertJournal();
    }

    @Test
    void aToastIsNoPartOfTheLayout() throws Exception {
        run("Widgets.toast");
        assertEquals(List.of("Probe"), texts());
    }

    @Test
    void aScreenThatComesAgainIsOnlyNamedByItsPlace() throws Exception {
        Connection device = Connection.shared();
        JSONObject first = device.ask("{do: wait, ms: 0, shelf: 2}");
        JSONObject again = device.ask("{do: wait, ms: 0}");
        JSONObject unshelved = device.ask("{do: wait, ms: 0, shelf: 0}");
        assertEquals(
                List.of(true, false, true), List.of(first.has("layout"), again.has("layout"), unshelved.has("layout")));
        assertEquals(first.getInt("place"), again.getInt("place"));
    }

    @Test
    void theAppsOwnMethodsAreCountedAsTheyFirstRun() throws Exception {
        BitSet before = methodsThatHaveRun();
        run("Widgets.nothingElseCalls");
        BitSet after = methodsThatHaveRun();
        assertTrue(after.cardinality() > before.cardinality());
        run("Widgets.nothingElseCalls");
        assertEquals(after, methodsThatHaveRun());
    }

    private static BitSet methodsThatHaveRun() throws Exception {
        JSONObject answer = Connection.shared().ask("{do: methods, activity: example.probe.Page}");
        return BitSet.valueOf(Base64.getDecoder().decode(answer.getString("have_run")));
    }

    @Test
    void theScreenIsReadOnceAnAnimationHasEnded() throws Exception {
        run("Widgets.animate");
        assertJournal("arrived");
        assertEquals(100, boundsOf("label").x);
        assertFalse(answer.getBoolean("unsettled"));
    }

    @Test
    void theClipboardOutlivesTheProcessButNotAReset() throws Exception {
        run("Widgets.copy");
        restartProcess();
        run("Widgets.paste");
        assertJournal("copied");
        begin();
        run("Widgets.paste");
        assertJournal("nothing");
    }
}
