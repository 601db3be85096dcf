//! Looks for deaths in a log.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    adb::parse::deaths(&String::from_utf8_lossy(bytes));
});
