//! `dumpsys activity exit-info`, from Android 11 on: why processes ended, also when the log has lost it.

use super::{Death, Ending, word_after};

pub fn exits(dump: &str) -> Vec<Death> {
    let exit = |record: &str| {
        let (ending, cause) = match word_after(record, " reason=")? {
            "3" => (Ending::Killed, "memory ran low"),
            "4" => (Ending::Java, "an exception that the log has lost"),
            "5" => (Ending::Native, "a signal that the log has lost"),
            "6" => (Ending::Anr, "a reason that the log has lost"),
            _ => return None,
        };
        Some(Death {
            ending,
            time: record.split_once("timestamp=")?.1.get("YYYY-".len().."YYYY-MM-DD hh:mm:ss.mmm".len())?.into(),
            process: word_after(record, "process=")?.into(),
            pid: word_after(record, " pid=").and_then(|pid| pid.parse().ok()),
            cause: cause.into(),
            stack: Vec::new(),
        })
    };
    dump.split("ApplicationExitInfo #").skip(1).filter_map(exit).collect()
}
