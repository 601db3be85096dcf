package sidetrip.device;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

class LifeCycleTest extends Probe {
    @Test
    void aProcessCreatesItsProvidersThenItsApplicationThenItsActivity() throws Exception {
        reset();
        launch();
        assertJournal("Notes.create", "App.create", "Main.create", "Main.start", "Main.resume");
        assertEquals("example.probe/example.probe.Pages$Main", answer.getString("activity"));
    }

    @Test
    void anActivityStopsOnlyOnceTheNextHasResumed() throws Exception {
        run("Pages.second");
        assertJournal("Main.pause", "Second.create", "Second.start", "Second.resume", "Main.stop", "Main.save");
        press(BACK);
        assertJournal("Second.pause", "Main.restart", "Main.start", "Main.resume", "Second.stop", "Second.destroy");
    }

    @Test
    void anActivityBehindAFloatingOneIsOnlyPaused() throws Exception {
        run("Pages.floating");
        assertJournal("Main.pause", "Floating.create", "Floating.start", "Floating.resume");
        press(BACK);
        assertJournal("Floating.pause", "Main.resume", "Floating.stop", "Floating.destroy");
    }

    @Test
    void homeStopsTheAppAndTheLauncherBringsItsTaskBack() throws Exception {
        run("Pages.second");
        journal();
        press(HOME);
        assertJournal("Second.pause", "Second.stop", "Second.save");
        assertNull(page());
        assertFalse(answer.has("layout"));
        launch();
        assertJournal("Second.restart", "Second.start", "Second.resume");
    }

    @Test
    void backFromTheFirstActivityLeavesItAlive() throws Exception {
        press(BACK);
        assertJournal("Main.pause", "Main.stop", "Main.save");
        assertNull(page());
    }

    @Test
    void turningRecreatesTheActivityWithItsState() throws Exception {
        run("Pages.count");
        send("turn", "sideways", true);
        assertJournal(
                "Main.pause",
                "Main.stop",
                "Main.save",
                "Main.destroy",
                "Main.create with 1",
                "Main.start",
                "Main.resume");
        assertTrue(boundsOf("command").width > Connection.WIDTH);
    }

    @Test
    void aStoppedActivityIsRecreatedForATurnOnlyWhenItReturns() throws Exception {
        run("Pages.count", "Pages.second");
        journal();
        send("turn", "sideways", true);
        assertEquals(List.of(), journal("Main.*"));
        press(BACK);
        assertEquals(List.of("Main.destroy", "Main.create with 1"), journal("Main.(destroy|create).*"));
    }

    @Test
    void anActivityThatHandlesTurnsIsOnlyTold() throws Exception {
        run("Pages.flexible");
        journal();
        send("turn", "sideways", true);
        assertJournal("Flexible.landscape");
        assertTrue(boundsOf("command").width > Connection.WIDTH);
    }

    @Test
    void anActivityThatIsFixedUprightDoesNotTurn() throws Exception {
        run("Pages.upright");
        journal();
        send("turn", "sideways", true);
        assertJournal();
        assertEquals(Connection.WIDTH, boundsOf("command").width);
    }

    @Test
    void anActivityCanRecreateItself() throws Exception {
        run("Pages.count", "Pages.recreate");
        assertJournal(
                "Main.pause",
                "Main.stop",
                "Main.save",
                "Main.destroy",
                "Main.create with 1",
                "Main.start",
                "Main.resume");
    }

    @Test
    void afterProcessDeathEachActivityReturnsWithItsStateWhenItIsNeeded() throws Exception {
        run("Pages.count", "Pages.second", "Pages.count", "Pages.count");
        killInBackground();
        assertEquals(List.of(), journal(".*destroy"));
        launch();
        assertJournal("Notes.create", "App.create", "Second.create with 2", "Second.start", "Second.resume");
        press(BACK);
        assertEquals(List.of("Main.create with 1", "Main.start", "Main.resume"), journal("Main.*"));
    }

    @Test
    void aForcedStopForgetsTheTask() throws Exception {
        run("Pages.count", "Pages.second");
        journal();
        send("stop");
        launch();
        assertJournal("Notes.create", "App.create", "Main.create", "Main.start", "Main.resume");
    }

    @Test
    void aResultArrivesBeforeItsCallerResumes() throws Exception {
        run("Pages.ask", "Pages.answer");
        assertEquals(List.of("result -1 yes", "Main.resume"), journal("result.*|Main.resume"));
    }

    @Test
    void backCancelsARequest() throws Exception {
        run("Pages.ask");
        press(BACK);
        assertEquals(List.of("result 0"), journal("result.*"));
    }

    @Test
    void aResultReachesACallerWhoseProcessHasDied() throws Exception {
        run("Pages.ask");
        restartProcess();
        run("Pages.answer");
        assertEquals(
                List.of("Main.create with 0", "Main.start", "result -1 yes", "Main.resume"),
                journal("result.*|Main.*"));
    }

    @Test
    void aStandardActivityIsStackedOnItself() throws Exception {
        run("Pages.second", "Pages.second");
        press(BACK);
        assertEquals("Second", page());
    }

    @Test
    void aSingleTopActivityOnTopGetsTheIntentWhilePaused() throws Exception {
        run("Pages.top");
        journal();
        run("Pages.top");
        assertJournal("Top.pause", "Top.intent", "Top.resume");
    }

    @Test
    void aSingleTaskActivityClearsWhatIsAboveIt() throws Exception {
        run("Pages.single", "Pages.second");
        journal();
        run("Pages.single");
        assertEquals(List.of("Single.intent", "Second.destroy"), journal(".*(create|intent|destroy)"));
        press(BACK);
        assertEquals("Main", page());
    }

    @Test
    void clearingTheTopReplacesAStandardActivity() throws Exception {
        run("Pages.second");
        journal();
        run("Pages.clearTop");
        assertEquals(List.of("Main.destroy", "Main.create", "Second.destroy"), journal(".*(create|intent|destroy).*"));
    }

    @Test
    void clearingTheTaskLeavesNothingToGoBackTo() throws Exception {
        run("Pages.second", "Pages.clearTask");
        assertEquals("Top", page());
        press(BACK);
        assertNull(page());
    }

    @Test
    void reorderingBringsAnActivityToTheFrontAndKeepsTheOthers() throws Exception {
        run("Pages.second");
        journal();
        run("Pages.reorder");
        assertEquals(List.of("Main.intent"), journal(".*(create|intent|destroy).*"));
        press(BACK);
        assertEquals("Second", page());
    }

    @Test
    void aLinkOpensTheActivityWhoseFilterTakesIt() throws Exception {
        send("link", "uri", "probe://item/7");
        assertEquals("Second", page());
        run("Pages.link");
        assertEquals(List.of("probe://item/7"), journal("probe.*"));
    }

    @Test
    void anActivityThatFinishesAsItIsCreatedNeverStarts() throws Exception {
        run("Pages.splash");
        assertEquals(List.of("Splash.create", "Splash.destroy"), journal("Splash.*"));
        assertEquals("Second", page());
        press(BACK);
        assertEquals("Main", page());
    }

    @Test
    void aFragmentAndItsArgumentsOutliveATurnAndTheProcess() throws Exception {
        run("Pages.fragment");
        send("turn", "sideways", true);
        assertEquals(List.of("Heavy cargo"), texts());
        restartProcess();
        assertEquals(List.of("Heavy cargo"), texts());
    }
}
