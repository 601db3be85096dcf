package sidetrip.device;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BackgroundTest extends Probe {
    @Test
    void aStartedServiceIsCreatedOnceAndGetsEachCommand() throws Exception {
        run("Services.start", "Services.start", "Services.stop");
        assertJournal("create", "command 1", "command 2", "destroy");
    }

    @Test
    void aBoundServiceHandsOverItsOwnBinderAndEndsWithItsLastClient() throws Exception {
        run("Services.bind", "Services.unbind");
        assertJournal("create", "bind", "connected to Local", "unbind", "destroy");
    }

    @Test
    void aStoppedServiceLivesWhileItIsBound() throws Exception {
        run("Services.start", "Services.bind", "Services.stop");
        assertJournal("create", "command 1", "bind", "connected to Local");
        run("Services.unbind");
        assertJournal("unbind", "destroy");
    }

    @Test
    void anIntentServiceWorksThroughItsQueueAndStops() throws Exception {
        run("Services.queue");
        assertJournal("first", "second", "destroy");
    }

    @Test
    void aBroadcastReachesRegisteredAndDeclaredReceivers() throws Exception {
        run("Broadcasts.register", "Broadcasts.send");
        assertEquals(
                List.of("declared", "high", "low"), journal().stream().sorted().toList());
    }

    @Test
    void anOrderedBroadcastPassesItsResultDownByPriority() throws Exception {
        run("Broadcasts.register", "Broadcasts.ordered");
        assertJournal("high after sender", "declared after high", "low after declared", "last after low");
    }

    @Test
    void anAbortedBroadcastGoesStraightBackToItsSender() throws Exception {
        run("Broadcasts.register", "Broadcasts.aborted");
        assertJournal("high after sender", "last after high");
    }

    @ParameterizedTest
    @CsvSource({"Schedules.alarm, declared", "Schedules.job, job 7"})
    void whatIsScheduledTwiceRunsOnceWhenItIsDue(String schedule, String event) throws Exception {
        run(schedule, schedule);
        pass(MINUTE - 5_000);
        assertJournal();
        pass(10_000);
        assertJournal(event);
    }

    @ParameterizedTest
    @CsvSource({"Schedules.alarm, declared", "Schedules.job, job 7"})
    void whatIsScheduledStartsAProcessThatHasDied(String schedule, String event) throws Exception {
        run(schedule);
        killInBackground();
        journal();
        pass(2 * MINUTE);
        assertJournal("Notes.create", "App.create", event);
        assertNull(page());
    }

    @ParameterizedTest
    @ValueSource(strings = {"Schedules.alarm", "Schedules.job"})
    void aForcedStopCancelsWhatIsScheduled(String schedule) throws Exception {
        run(schedule);
        send("stop");
        pass(2 * MINUTE);
        assertJournal();
    }

    @Test
    void anAlarmIsCancelledByAnEqualIntent() throws Exception {
        run("Schedules.alarm", "Schedules.cancel");
        pass(2 * MINUTE);
        assertJournal();
    }

    @Test
    void everyWayToWaitGoesByTheDevicesTime() throws Exception {
        run("Schedules.waits");
        assertJournal();
        long before = answer.getLong("time_ms");
        pass(10 * MINUTE);
        assertEquals(before + 10 * MINUTE, answer.getLong("time_ms"));
        assertJournal(
                "handler after 60000",
                "executor after 120000",
                "timer after 180000",
                "sleep after 240000",
                "latch after 60000");
    }

    @Test
    void asyncTasksWorkInOneProcessAfterAnother() throws Exception {
        run("Schedules.task");
        assertJournal("work on main: false, result on main: true");
        restartProcess();
        run("Schedules.task");
        assertJournal("work on main: false, result on main: true");
    }

    @Test
    void theBatteryIsKnownFromItsStickyBroadcast() throws Exception {
        run("Broadcasts.battery");
        assertJournal("scale 100");
    }

    @Test
    void aNotificationAndItsChannelCanBeReadBack() throws Exception {
        run("Broadcasts.notification");
        assertJournal("News 1");
    }
}
