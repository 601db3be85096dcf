//! `service`, and the small commands of the system server: `settings`, `wm`, `svc`, `content` and the status bar.

use super::Output;
use crate::system::System;

const SERVICES: [(&str, &str); 7] = [
    ("SurfaceFlinger", "android.ui.ISurfaceComposer"),
    ("activity", "android.app.IActivityManager"),
    ("input", "android.hardware.input.IInputManager"),
    ("input_method", "com.android.internal.view.IInputMethodManager"),
    ("package", "android.content.pm.IPackageManager"),
    ("power", "android.os.IPowerManager"),
    ("window", "android.view.IWindowManager"),
];

pub(super) fn service(system: &System, arguments: &[&str]) -> Output {
    let running = if system.has_services() { &SERVICES[..] } else { &SERVICES[..1] };
    match arguments {
        ["list"] => {
            let lines =
                running.iter().enumerate().map(|(index, (name, interface))| format!("{index}\t{name}: [{interface}]"));
            Output::lines([format!("Found {} services:", running.len())].into_iter().chain(lines))
        }
        ["check", wanted] => {
            let found = running.iter().any(|(name, _)| name == wanted);
            Output::lines([format!("Service {wanted}: {}", if found { "found" } else { "not found" })])
        }
        _ => Output::unknown(arguments),
    }
}

pub(super) fn missing(api: u32, service: &str) -> Output {
    match (api, service) {
        (23, "package") => Output::error(1, "Error: Could not access the Package Manager.  Is the system running?\n"),
        (23, _) => Output::error(
            1,
            format!("android.util.AndroidException: Can't connect to {service} manager; is the system running?\n"),
        ),
        _ => Output::error(20, format!("cmd: Can't find service: {service}\n")),
    }
}

pub(super) fn call(system: &mut System, service: &str, arguments: &[&str]) -> Output {
    let api = system.profile.api;
    match (service, arguments) {
        ("settings", ["get", namespace, key]) => {
            return Output::lines([system.setting(namespace, key).unwrap_or("null")]);
        }
        ("settings", ["put", namespace @ ("system" | "secure" | "global"), key, value]) => {
            system.put_setting(namespace, key, value)
        }
        ("settings", ["delete", namespace, key]) => {
            let deleted = system.settings.remove(&(namespace.to_string(), key.to_string())).is_some();
            return Output::lines([format!("Deleted {} rows", u8::from(deleted))]);
        }
        ("window", ["size"]) => {
            let (width, height) = system.screen();
            return Output::lines([format!("Physical size: {width}x{height}")]);
        }
        ("window", ["density"]) => {
            return Output::lines([format!("Physical density: {}", system.display().pixels(160))]);
        }
        ("window", ["user-rotation"]) if api >= 31 => {
            return Output::lines([system.locked_rotation().map_or("free".into(), |turns| format!("lock {turns}"))]);
        }
        ("window", ["user-rotation", "free"]) if api >= 31 => system.lock_rotation(None),
        ("window", ["user-rotation", "lock", turns @ ("0" | "1" | "2" | "3")]) if api >= 31 => {
            system.lock_rotation(turns.parse().ok())
        }
        ("window", ["dismiss-keyguard"]) => system.dismiss_keyguard(),
        ("statusbar", ["collapse"]) => system.shade = 0,
        ("statusbar", ["expand-notifications"]) => system.shade = 1,
        ("svc", ["power", "stayon", mode]) => {
            system.put_setting("global", "stay_on_while_plugged_in", if *mode == "false" { "0" } else { "7" });
        }
        ("content", ["call", ..]) => return Output::lines(["Result: Bundle[{}]"]),
        ("settings" | "window" | "statusbar" | "svc" | "content", _) => return Output::unknown(arguments),
        _ => return missing(api, service),
    }
    Output::default()
}
