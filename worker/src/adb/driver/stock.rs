//! The driver that needs nothing but adb: `uiautomator dump` and `input`.

use super::{input_fault, read_dump, slot_is_taken};
use crate::fault::{Fault, gist};
use adb::quote;
use engine::{Layout, LayoutReader};

const DUMP_TRIES: usize = 5;
/// Each key takes three bytes of a request, whose length is limited.
const KEYS_PER_CALL: usize = 500;
const MOVE_END: u8 = 123;
const DELETE: u8 = 67;

pub(crate) struct Stock(pub adb::Device);

impl Stock {
    /// The dump goes to the stream, because a failed one would leave the last one's file in place. Only a whole
    /// document counts: exit codes and stack traces come with good dumps and bad alike.
    pub(super) async fn dump(&self, reader: &mut LayoutReader) -> Result<Layout, Fault> {
        let mut said = String::new();
        for _ in 0..DUMP_TRIES {
            let output = self.0.exec("uiautomator dump /dev/tty").await?;
            if let Some(layout) = read_dump(reader, &output)? {
                return Ok(layout);
            }
            said = gist(&String::from_utf8_lossy(&output));
        }
        if said.contains("idle state") {
            return Err(Fault::Disturbed("a screen never comes to rest, and only the u2 driver can read those".into()));
        }
        let log = self.0.shell("logcat -b crash -t 60").await?.text;
        let is_taken = log.contains("already registered") && !said.contains("ERROR");
        Err(if is_taken {
            slot_is_taken()
        } else {
            Fault::Sick(format!("uiautomator gives no layout; it said: {said}"))
        })
    }

    pub(super) async fn input(&self, arguments: &str) -> Result<(), Fault> {
        let output = self.0.shell(&format!("input {arguments}")).await?;
        // Some vendors' tools print a harmless stack trace, so only these exceptions count where no exit code tells.
        let failures = ["SecurityException", "NullPointerException", "Can't find service", "DeadObject", "Killed"];
        let has_failed =
            output.exit_code.is_some_and(|code| code != 0) || failures.iter().any(|it| output.text.contains(it));
        if has_failed { Err(input_fault(&output.text)) } else { Ok(()) }
    }

    pub(crate) async fn set_text(&self, text: &str, old_chars: usize) -> Result<(), Fault> {
        for deleted in (0..old_chars).step_by(KEYS_PER_CALL) {
            let deletes = format!(" {DELETE}").repeat(KEYS_PER_CALL.min(old_chars - deleted));
            self.input(&format!("keyevent {MOVE_END}{deletes}")).await?;
        }
        // `input` reads %s as a space and has no escape for it, so each piece ends at a percent sign.
        for piece in text.split_inclusive('%') {
            self.input(&format!("text {}", quote(&piece.replace(' ', "%s")))).await?;
        }
        Ok(())
    }
}
