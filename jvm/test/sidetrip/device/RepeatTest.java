package sidetrip.device;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RepeatTest extends Probe {
    private List<String> play() throws Exception {
        begin();
        List<String> answers = new ArrayList<>();
        run("State.chance", "Widgets.list");
        answers.add(answer.toString());
        send("swipe", "x", 360, "y", 1300, "to_x", 360, "to_y", 700);
        answers.add(answer.toString());
        send("turn", "sideways", true);
        run("State.chance");
        answers.add(answer.toString());
        // Processor time is real, and no part of a screen.
        answers.replaceAll(text -> text.replaceFirst("\"main_us\":\\d+,", ""));
        return answers;
    }

    @Test
    void theSameStepsGiveTheSameScreensAfterAReset() throws Exception {
        assertEquals(play(), play());
    }

    @Test
    void everyTestBeginsOnTheSameDayInEnglish() throws Exception {
        run("State.chance");
        assertEquals("Wednesday, June 11, 2025", textOf("date"));
    }

    @Test
    void randomValuesStillDifferWithinATest() throws Exception {
        run("State.chance");
        assertNotEquals(textOf("random"), textOf("another"));
        String uuid = textOf("uuid");
        restartProcess();
        run("State.chance");
        assertNotEquals(uuid, textOf("uuid"));
    }

    @Test
    void nothingStaticOutlivesItsProcess() throws Exception {
        run("State.change", "State.report");
        assertJournal("1 fr_FR 32400000 set true");
        restartProcess();
        run("State.report");
        assertJournal("0 en_US 0 null false");
    }

    @Test
    void noThreadOrMessageOutlivesItsProcess() throws Exception {
        run("State.tick");
        pass(MINUTE);
        assertJournal("tick");
        restartProcess();
        pass(5 * MINUTE);
        assertJournal();
    }

    @Test
    void noReceiverOrObserverOutlivesItsProcess() throws Exception {
        run("Broadcasts.register", "Notes.observe");
        restartProcess();
        run("Broadcasts.send", "Notes.add");
        assertJournal("declared");
    }
}
