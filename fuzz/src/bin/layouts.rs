//! Reads a layout, and does with it what a worker and a coordinator would.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(whole) = engine::read_layout(bytes) {
        let app = whole.of_main_package();
        app.events().iter().for_each(|event| _ = (event.receiver(&app), event.to_string()));
        _ = (engine::same_page(&whole, &app), engine::effects(&whole, &app));
    }
});
