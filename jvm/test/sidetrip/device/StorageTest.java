package sidetrip.device;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.json.JSONArray;
import org.json.JSONObject;
import org.junit.jupiter.api.Test;

class StorageTest extends Probe {
    @Test
    void dataOutlivesTheProcessButNotAReset() throws Exception {
        run("Storage.prefer", "Storage.insert", "Storage.write");
        restartProcess();
        run("Storage.preferred", "Storage.rows", "Storage.read");
        assertJournal("{size=3}", "1 rows", "from a file");
        begin();
        run("Storage.preferred", "Storage.rows", "Storage.read");
        assertJournal("{}", "0 rows", "no file");
    }

    @Test
    void aScreenOfPreferencesStoresWhatIsChosen() throws Exception {
        run("Pages.options");
        tap("Sound");
        tap("Name");
        send("set_text", "text", "Ada");
        tap("OK");
        press(BACK);
        restartProcess();
        run("Storage.preferred");
        assertJournal("{name=Ada, sound=true}");
    }

    @Test
    void sqliteGoesByTheDevicesClock() throws Exception {
        pass(90 * MINUTE);
        run("Storage.insert", "Storage.times");
        assertLinesMatch(List.of("2025-06-11 11:30:0\\d", "2025-06-12"), journal());
    }

    @Test
    void aTransactionThatAKilledProcessLeftOpenIsRolledBackAndLocksNothing() throws Exception {
        run("Storage.insert", "Storage.begin", "Storage.insert", "Storage.rows");
        assertJournal("2 rows");
        restartProcess();
        run("Storage.rows", "Storage.insert", "Storage.rows");
        assertJournal("1 rows", "2 rows");
    }

    @Test
    void aBrokenConstraintThrowsAndroidsException() throws Exception {
        run("Storage.duplicate", "Storage.rows");
        assertJournal("refused", "0 rows");
    }

    @Test
    void aFileIsDatedByTheDevicesClock() throws Exception {
        pass(90 * MINUTE);
        run("Storage.write");
        pass(10 * MINUTE);
        run("Storage.date");
        assertEquals(
                "2025-06-11T11:30",
                Instant.ofEpochMilli(Long.parseLong(journal().get(0)))
                        .toString()
                        .substring(0, 16));
    }

    @Test
    void aTestFileIsPutOnTheSharedStorage() throws Exception {
        Path file = Files.writeString(device.root.resolve("app/0.file"), "from the test");
        reset(
                "files",
                new JSONArray()
                        .put(new JSONObject(Map.of("from", file.toString(), "to", "/sdcard/Download/given.txt"))));
        launch();
        run("Storage.download");
        assertEquals(List.of("from the test"), journal("from.*"));
    }

    @Test
    void codeAndResourcesComeFromEveryPartOfTheApp() throws Exception {
        run("Storage.asset", "SecondDex.greet", "Split.greet");
        assertJournal("from an asset", "from the second dex file", "from the split's code", "from the English split");
    }

    @Test
    void aChangeInAProviderReachesTheObserversOfItsUri() throws Exception {
        run("Notes.observe", "Notes.add");
        assertJournal("notes saw /notes/1");
    }

    @Test
    void asyncQueriesWorkInOneProcessAfterAnother() throws Exception {
        run("Notes.addAndQuery");
        assertJournal("1 milk on main");
        restartProcess();
        run("Notes.addAndQuery");
        assertJournal("1 milk on main");
    }

    @Test
    void aLoaderLoadsAgainWhenItsProviderChanges() throws Exception {
        run("Notes.load", "Notes.add");
        assertJournal("loaded 0", "loaded 1");
    }
}
