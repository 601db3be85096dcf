//! The shell and the u2 server, in process.

use std::time::Duration;

use serde_json::json;
use tokio::{io::AsyncReadExt, time::sleep};

use crate::phone::{Phone, api, assert_has};

#[tokio::test(start_paused = true)]
async fn the_shell_has_quotes_lists_pipes_and_redirections() {
    let phone = Phone::running("diary", api(30)).await;
    for (script, output) in [
        (r#"echo 'a'\''b'  "c  d" ''"#, "a'b c  d \n"),
        ("false && echo a || echo b$?; true || echo c", "b1\n"),
        ("nope 2>/dev/null; echo $?", "127\n"),
        ("nope 2>&1 | grep -c", "grep: Unknown option 'c'\n"),
        ("getprop | grep -m1 -E 'sdk|zzz' | head -n 1", "[ro.build.version.sdk]: [30]\n"),
        (r"echo a | grep 'b\|a'; echo a | grep -F -e . -e b; echo $?", "a\n1\n"),
        (
            "echo hi > /sdcard/a; cat /sdcard/a; rm /sdcard/a; ls /sdcard/a",
            "hi\nls: /sdcard/a: No such file or directory\n",
        ),
        ("echo 'open", "/system/bin/sh: no closing quote\n"),
        ("date +%Y", "2026\n"),
    ] {
        assert_eq!(phone.run(script).await, output, "{script}");
    }
    assert_eq!(Phone::running("diary", api(23)).await.bytes("shell:echo a").await, b"a\r\n");
}

#[tokio::test(start_paused = true)]
async fn no_mangled_command_panics() {
    let phone = Phone::running("diary", api(35)).await;
    let commands = "input swipe 1e99 -1e99 nan 5 -7\nlogcat -d -t 1e999 -b all é:é\nsleep 1e18\ndate +%3é%\nam start -n é/.\n\
                    pm install-write -S 0 1 a -\necho é | grep -éemé -m 0 '(' | head -é\nps -A -o é,,\nkill -9 -1 1 é\nrm -rf /";
    for command in commands.lines() {
        for (end, _) in command.char_indices().chain([(command.len(), ' ')]) {
            let script = command[..end].replace("logcat", "logcat -d");
            let output = phone.bytes(&format!("shell,v2,raw:{script}")).await;
            assert_eq!(output[output.len() - 6..][..5], [3, 1, 0, 0, 0], "no exit status after {script}");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_reboot_drops_the_link_and_is_then_not_ready() {
    let phone = Phone::running("diary", api(30)).await;
    phone.run("reboot").await;
    assert!(phone.device.open("exec:true").is_none());
    sleep(Duration::from_secs(2)).await;
    assert_eq!(phone.run("getprop sys.boot_completed; pm path a").await, "\ncmd: Can't find service: package\n");
    sleep(Duration::from_secs(4)).await;
    assert_eq!(phone.run("getprop sys.boot_completed").await, "1\n");
}

#[tokio::test(start_paused = true)]
async fn u2_holds_the_slot_for_as_long_as_its_stream() {
    let phone = Phone::running("diary", api(30)).await;
    let server = phone.start_u2().await;
    assert_eq!(phone.dump().await, "Killed\n");
    let idle_since = tokio::time::Instant::now();
    phone.device.open("tcp:9008").unwrap().read_to_end(&mut Vec::new()).await.unwrap();
    assert_eq!(idle_since.elapsed().as_secs(), 5);
    drop(server);
    assert!(phone.shows("Cinema").await);
    assert!(phone.device.open("tcp:9008").is_none());
}

#[tokio::test(start_paused = true)]
async fn u2_does_not_wait_for_a_new_activity_and_needs_a_charset() {
    let phone = Phone::running("diary", api(30)).await;
    let _server = phone.start_u2().await;
    let dump = async || phone.call("dumpWindowHierarchy", json!([false, 50])).await;
    phone.call("click", json!([{"mask": 0x40, "description": "Add activity"}])).await;
    assert_has(&dump().await, "Cinema");
    assert!(!dump().await.contains("Save"));
    assert_has(&dump().await, "Save");

    let typing = json!([{"mask": 0x10, "className": "android.widget.EditText"}, "é😀"]);
    phone.call("setText", typing.clone()).await;
    assert_has(&dump().await, "text=\"é..\"");
    assert_has(&dump().await, "com.android.inputmethod.latin");
    phone.post("application/json", "setText", typing).await;
    assert_has(&dump().await, "text=\"\u{fffd}");
}
