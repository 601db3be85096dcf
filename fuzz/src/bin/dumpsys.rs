//! Reads the same text as the output of dumpsys and of each other command.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    use adb::parse::*;
    let text = &String::from_utf8_lossy(bytes);
    _ = (focus(text), keyboard_is_shown(text), package(text), exits(text));
    _ = (launch(text), install(text), install_session(text), properties(text), display(text));
});
