//! Reads the same bytes as each kind of answer from adb.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    futures_executor::block_on(async {
        _ = adb::wire::read_status(&mut &bytes[..]).await;
        _ = adb::wire::read_text(&mut &bytes[..]).await.map(|list| adb::parse::devices(&list));
        _ = adb::wire::read_shell(&mut &bytes[..]).await;
        _ = adb::wire::read_sync_status(&mut &bytes[..]).await;
    });
});
