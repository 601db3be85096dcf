//! Each fault fires, shows its symptom, and yields to its cure.

use std::time::Duration;

use serde_json::json;
use simulator::{Fault, Profile};
use tokio::time::{sleep, timeout};

use crate::phone::{Phone, START_U2, assert_has};

const IDLE_TAP: &str = "input tap 1 200";

async fn suffering(fault: Fault) -> Phone {
    Phone::running("diary", Profile { faults: vec![fault], ..Profile::default() }).await
}

/// Taps until the fault has struck, or is armed.
async fn provoke(phone: &Phone) {
    for _ in 0..150 {
        if phone.device.faults_fired().is_empty() {
            phone.run(IDLE_TAP).await;
        }
    }
}

#[test]
fn names_are_read_back() {
    for fault in Fault::ALL {
        assert_eq!(fault.to_string().parse::<Fault>().unwrap(), *fault);
    }
    assert_has(&"x".parse::<Fault>().unwrap_err().to_string(), "never-idle");
}

#[tokio::test(start_paused = true)]
async fn each_fault_shows_and_is_cured() {
    use Fault::*;
    let dump = "uiautomator dump /dev/tty";
    let start = "am start -W -n org.example.diary/.MainActivity";
    let restart = &format!("am force-stop org.example.diary; {start}");
    let resolve = "cmd package resolve-activity --brief org.example.diary";
    for (fault, probe, symptom, cure) in [
        (LeftoverServer, START_U2, "5deffd5already registered!", "pkill -f com.wetest.uia2.Main"),
        (ForeignAutomation, &format!("{dump}; logcat -d"), "already registered!", "pkill -f uiautomator"),
        (NeverIdle, dump, "ERROR: could not get idle state.", "sleep 30"),
        (SystemRestart, "pm path a", "cmd: Can't find service: package", &format!("sleep 3; {start}")),
        (SystemUiAnr, dump, "System UI isn't responding", "input tap 270 560"),
        (TwoLaunchers, resolve, "ResolverActivity", ""),
        (LaunchKilled, &format!("{restart}; logcat -d"), "(adj -10000): remove task", start),
        (ScreenOffKeyguard, "dumpsys power", "mWakefulness=Asleep", "input keyevent 224; wm dismiss-keyguard"),
        (ShadeCoversApp, "dumpsys window displays", "u0 NotificationShade}", "cmd statusbar collapse"),
        (NullRootStaleDump, dump, "ERROR: null root node", dump),
        (DumperCrash, &format!("{dump}; logcat -d -b crash"), "childNafCheck", ""),
        (MiuiDumpNoise, dump, "theme_compatibility.xml", ""),
        (LogcatEof, "logcat", "Unexpected EOF!", ""),
        (LowMemoryKill, "logcat -d -b main", "lowmemorykiller: Kill 'org.example.diary'", start),
        (ClearForbidden, "pm clear org.example.diary", "adb clearing user data is forbidden", ""),
        (InjectDenied, IDLE_TAP, "INJECT_EVENTS", ""),
    ] {
        let phone = suffering(fault).await;
        provoke(&phone).await;
        assert_has(&phone.run(probe).await, symptom);
        assert_eq!(phone.device.faults_fired(), [fault]);
        phone.run(cure).await;
        assert_eq!(phone.shows("Cinema").await, fault != ForeignAutomation, "after the cure for {fault}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_frozen_app_answers_no_dump_until_it_is_stopped() {
    let phone = suffering(Fault::FrozenApp).await;
    provoke(&phone).await;
    assert!(timeout(Duration::from_secs(10), phone.dump()).await.is_err());
    phone.run("am force-stop org.example.diary").await;
    assert!(timeout(Duration::from_secs(1), phone.dump()).await.is_ok());
}

#[tokio::test(start_paused = true)]
async fn an_offline_device_comes_back_as_it_was() {
    let phone = suffering(Fault::Offline).await;
    provoke(&phone).await;
    assert!(phone.device.open("exec:true").is_none());
    sleep(Duration::from_secs(3)).await;
    assert!(phone.shows("Cinema").await);
}

#[tokio::test(start_paused = true)]
async fn typing_loses_characters_once() {
    let phone = suffering(Fault::LostCharacters).await;
    provoke(&phone).await;
    phone.tap(&["Add activity", "Name"]).await;
    for arrives in [false, true] {
        phone.run(&format!("input keyevent {}; input text Lorem", "67 ".repeat(5))).await;
        assert_eq!(phone.shows("Lorem").await, arrives);
    }
}

#[tokio::test(start_paused = true)]
async fn a_disconnected_u2_server_must_be_replaced() {
    let phone = suffering(Fault::U2NotConnected).await;
    let server = phone.start_u2().await;
    provoke(&phone).await;
    assert_has(&phone.call("deviceInfo", json!([])).await, "UiAutomation not connected");
    drop(server);
    let _server = phone.start_u2().await;
    assert_has(&phone.call("deviceInfo", json!([])).await, "sdkInt");
}
