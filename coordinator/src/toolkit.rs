//! Toolkits that draw an app's whole screen with native code or in a web view. A JVM device has neither.

use serde::Serialize;

/// Each with the starts of the names of files that give it away. A native library is named without its folder.
const SIGNS: [(&str, &[&str]); 13] = [
    ("Flutter", &["libflutter.so", "assets/flutter_assets/"]),
    ("React Native", &["libreactnative.so", "libreactnativejni.so", "assets/index.android.bundle"]),
    ("NativeScript", &["libNativeScript.so"]),
    ("Unity", &["libunity.so"]),
    ("Unreal Engine", &["libUE4.so", "libUnreal.so"]),
    ("Godot", &["libgodot_android.so"]),
    ("libGDX", &["libgdx.so"]),
    ("Cocos", &["libcocos.so", "libcocos2d"]),
    ("SDL", &["libSDL2.so", "libSDL3.so"]),
    (".NET", &["libmonodroid.so", "assemblies/Mono.Android.dll", "assemblies/assemblies.blob"]),
    ("Qt", &["libQt5Core", "libQt6Core"]),
    ("Capacitor", &["assets/capacitor.config.json"]),
    ("Cordova", &["assets/www/cordova.js"]),
];

#[derive(Clone, Debug, Serialize)]
pub struct Toolkit(pub(crate) String);

impl Toolkit {
    pub(crate) fn native_activity() -> Toolkit {
        Toolkit("a NativeActivity".into())
    }

    /// `path` is that of a file in an APK.
    pub(crate) fn of_file(path: &str) -> Option<Toolkit> {
        let library = path.strip_prefix("lib/").and_then(|rest| rest.split_once('/'));
        let name = library.map_or(path, |(_, name)| name);
        let (toolkit, _) = SIGNS.iter().find(|(_, signs)| signs.iter().any(|sign| name.starts_with(sign)))?;
        Some(Toolkit((*toolkit).into()))
    }

    pub fn why_not_on_jvm(&self) -> String {
        format!(
            "the app is built with {}, which a JVM device cannot run; start an emulator (`emulator -avd NAME`) or \
             connect a phone, see that `adb devices` lists it, and use `--on adb`",
            self.0
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_toolkit_is_known_by_its_own_files_only() {
        let name = |path| Toolkit::of_file(path).map(|toolkit| toolkit.0);
        assert_eq!(name("lib/arm64-v8a/libflutter.so").unwrap(), "Flutter");
        assert_eq!(name("lib/x86_64/libQt6Core_x86_64.so").unwrap(), "Qt");
        assert_eq!(name("assets/www/cordova.js").unwrap(), "Cordova");
        for path in ["lib/arm64-v8a/libsqlcipher.so", "assets/www/index.html", "assets/licenses/libflutter.so.txt"] {
            assert_eq!(name(path), None, "{path}");
        }
    }
}
