package sidetrip.device;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.json.JSONObject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FailureTest extends Probe {
    @ParameterizedTest
    @CsvSource({
        "Failures.crash, java.lang.IllegalStateException: on purpose, Failures.crash",
        "Failures.background, java.lang.IllegalStateException: on purpose, Failures.crash",
        "Failures.nothing, java.lang.NullPointerException, Failures.nothing",
        "Failures.lateDialog, android.view.WindowManager$BadTokenException, Widgets.dialog",
        "Failures.resource, android.content.res.Resources$NotFoundException, Failures.resource",
        "Failures.parcel, java.lang.IllegalArgumentException: Parcel: unknown type, Failures.parcel",
        "Failures.recycled, java.lang.IllegalStateException, Failures.recycled",
        "Failures.recurse, java.lang.StackOverflowError, Failures.recurse",
        "Failures.wrongThread, android.view.ViewRootImpl$CalledFromWrongThreadException, Page.add",
        "Storage.misspell, android.database.sqlite.SQLiteException: no such table: rose, Storage.misspell",
        "Pages.undeclared, android.content.ActivityNotFoundException, Pages.undeclared",
        "Outside.absent, android.content.ActivityNotFoundException, Outside.absent",
        "Services.unbind, java.lang.IllegalArgumentException: Service not registered, Services.unbind"
    })
    void aCrashIsReportedWithItsPlace(String method, String cause, String place) throws Exception {
        run(method);
        JSONObject crash = takeCrash();
        assertFalse(crash.getBoolean("anr"));
        assertTrue(crash.getString("cause").startsWith(cause), crash.toString());
        assertEndedAt(place, crash);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Failures.block", "Failures.sleep", "Failures.spin"})
    void aHangIsReportedWithItsPlace(String method) throws Exception {
        run(method);
        JSONObject crash = takeCrash();
        assertTrue(crash.getBoolean("anr"));
        assertEndedAt(method, crash);
    }

    private void assertEndedAt(String place, JSONObject crash) throws Exception {
        String stack = crash.getString("stack");
        assertTrue(stack.contains("at example.probe." + place + "("), stack);
        assertFalse(stack.contains("sidetrip"), stack);
        assertNull(page());
        launch();
        assertEquals("Main", page());
    }

    @Test
    void aShortSleepOnTheMainThreadIsNoHang() throws Exception {
        run("Failures.nap");
        assertJournal("awake");
    }

    @Test
    void aCrashIsReportedThroughTheAppsOwnHandler() throws Exception {
        run("State.change", "Failures.crash");
        assertJournal("reported on purpose");
        assertEquals("java.lang.IllegalStateException: on purpose", takeCrash().getString("cause"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"Failures.exit", "Failures.killSelf"})
    void anAppThatEndsItsProcessStopsAtOnceAndHasNotCrashed(String method) throws Exception {
        run(method);
        assertJournal();
        assertNull(page());
        launch();
        assertEquals(List.of("App.create", "Main.create"), journal("(App|Main).create.*"));
    }

    @Test
    void whenAnAppExitsTheActivityBelowReturnsInANewProcess() throws Exception {
        run("Pages.count", "Pages.second");
        journal();
        run("Failures.exit");
        assertJournal("Notes.create", "App.create", "Main.create with 1", "Main.start", "Main.resume");
    }

    @Test
    void aNativeMethodIsALimitAndNoCrash() throws Exception {
        run("Failures.callNative");
        assertEquals(List.of("native: the app's native method example.probe.Failures.compute"), takeLimits());
    }

    @ParameterizedTest
    @CsvSource({"Failures.tryNative, native", "Failures.script, web_view", "Failures.service, service"})
    void afterALimitNoCrashIsReportedUntilTheNextReset(String method, String kind) throws Exception {
        run(method);
        assertEquals(
                List.of(kind),
                takeLimits().stream()
                        .map(limit -> limit.split(":")[0])
                        .distinct()
                        .toList());
        restartProcess();
        run("Failures.crash");
        assertNull(page());
        assertFalse(answer.has("crash"));
        takeLimits();

        begin();
        run("Failures.crash");
        assertEquals("java.lang.IllegalStateException: on purpose", takeCrash().getString("cause"));
    }

    @Test
    void aDeadlockIsAHangAndUsesUpTheJvm() throws Exception {
        isToBeSpent = true;
        run("Failures.deadlock");
        assertTrue(takeCrash().getBoolean("anr"));
    }
}
