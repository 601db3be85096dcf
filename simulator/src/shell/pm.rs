//! `pm`, or `cmd package`.

use super::{Output, Shell, operands, value_of};
use crate::{
    Fault, apk,
    clock::latency,
    system::{Files, InstallSession, System, short},
};

const FORBIDDEN: &str = "Security exception: adb clearing user data is forbidden.
java.lang.SecurityException: adb clearing user data is forbidden.
\tat com.android.server.pm.ColorClearDataProtectManager.interceptClearUserDataIfNeeded(ColorClearDataProtectManager.java:88)
";

impl Shell<'_> {
    pub(super) async fn pm(&mut self, arguments: &[&str]) -> Output {
        let new_session =
            || InstallSession { options: arguments.iter().map(|word| word.to_string()).collect(), files: vec![] };
        let no_session =
            |id| Output::error(255, format!("java.lang.SecurityException: Caller has no access to session {id}\n"));
        let size = value_of(arguments, "-S").and_then(|size| size.parse().ok());
        match operands(arguments, &["-S", "--user", "-a", "-c", "-i"])[..] {
            ["install", ref path @ ..] => match self.apk(path.first().copied(), size).await {
                Ok(bytes) => self.commit(InstallSession { files: vec![apk::read(&bytes)], ..new_session() }).await,
                Err(output) => output,
            },
            ["install-create"] => {
                let mut system = self.device.system();
                let id = (system.random() >> 34) as u32;
                system.install_sessions.insert(id, new_session());
                Output::lines([format!("Success: created install session [{id}]")])
            }
            ["install-write", id, _name, ref path @ ..] => {
                let bytes = match self.apk(path.first().copied(), size).await {
                    Ok(bytes) => bytes,
                    Err(output) => return output,
                };
                let mut system = self.device.system();
                let Some(session) = id.parse().ok().and_then(|id| system.install_sessions.get_mut(&id)) else {
                    return no_session(id);
                };
                session.files.push(apk::read(&bytes));
                Output::lines([format!("Success: streamed {} bytes", bytes.len())])
            }
            [command @ ("install-commit" | "install-abandon"), id] => {
                let session = id.parse().ok().and_then(|id| self.device.system().install_sessions.remove(&id));
                match session {
                    Some(session) if command == "install-commit" => self.commit(session).await,
                    Some(_) => Output::lines(["Success"]),
                    None => no_session(id),
                }
            }
            ["clear", name] => {
                self.spend(latency::CLEAR).await;
                let mut system = self.device.system();
                if system.suffers(Fault::ClearForbidden) {
                    return Output::error(255, FORBIDDEN);
                }
                if system.clear(name) { Output::lines(["Success"]) } else { Output::error(1, "Failed\n") }
            }
            ["uninstall", name] => {
                self.spend(latency::CLEAR).await;
                if self.device.system().uninstall(name) {
                    Output::lines(["Success"])
                } else {
                    failure("DELETE_FAILED_INTERNAL_ERROR")
                }
            }
            ref operands => query(&mut self.device.system(), operands, arguments),
        }
    }

    async fn apk(&mut self, path: Option<&str>, size: Option<usize>) -> Result<Vec<u8>, Output> {
        match (path, size) {
            (Some(path), _) => {
                let content = self.device.system().files.read(path);
                content
                    .map(|content| content.to_vec())
                    .ok_or_else(|| Output::error(255, format!("Error: Can't open file: {path}\n")))
            }
            (None, Some(size)) if size > Files::MAX_SIZE => Err(failure("INSTALL_FAILED_INSUFFICIENT_STORAGE")),
            (None, Some(size)) => Ok(self.terminal.read(size).await),
            (None, None) => Err(Output::error(255, "Error: must either specify a package size or an APK file\n")),
        }
    }

    async fn commit(&mut self, session: InstallSession) -> Output {
        self.spend(latency::INSTALL).await;
        match self.device.system().install(session) {
            Ok(()) => Output::lines(["Success"]),
            Err(cause) if self.device.profile().api < 24 => failure(cause.split(':').next().unwrap_or_default()),
            Err(cause) => failure(&cause),
        }
    }
}

fn query(system: &mut System, operands: &[&str], arguments: &[&str]) -> Output {
    match *operands {
        [command @ ("grant" | "revoke"), name, permission] => {
            let refusal = |exception| {
                Output::error(255, format!("Exception occurred while executing '{command}':\n{exception}\n"))
            };
            let Some(package) = system.packages.get_mut(name) else {
                return refusal(format!("java.lang.IllegalArgumentException: Unknown package: {name}"));
            };
            let Some(permission) = package.app.0.permissions.iter().find(|requested| **requested == permission) else {
                return refusal(format!(
                    "java.lang.SecurityException: Package {name} has not requested permission {permission}"
                ));
            };
            _ = if command == "grant" {
                package.granted.insert(permission)
            } else {
                package.granted.remove(permission)
            };
            Output::default()
        }
        ["path", name] => system.packages.get(name).map_or(Output::error(1, ""), |package| {
            let files = ["base".into()].into_iter().chain(package.splits.iter().map(|split| format!("split_{split}")));
            Output::lines(files.map(|file| format!("package:/data/app/{name}-1/{file}.apk")))
        }),
        ["list", "packages", ref filter @ ..] => {
            let built_in = ["android", "com.android.browser", "com.android.launcher3", "com.android.systemui"];
            let names = built_in
                .into_iter()
                .filter(|_| !arguments.contains(&"-3"))
                .chain(system.packages.keys().map(String::as_str));
            Output::lines(
                names
                    .filter(|name| filter.iter().all(|part| name.contains(part)))
                    .map(|name| format!("package:{name}")),
            )
        }
        ["resolve-activity", name] if system.profile.api >= 24 => {
            let Some(package) = system.packages.get(name) else { return Output::lines(["No activity found"]) };
            let mut component = short(&format!("{name}/{}", package.app.0.activities[0]));
            if system.suffers(Fault::TwoLaunchers) {
                component = "android/com.android.internal.app.ResolverActivity".into();
            }
            Output::lines(["priority=0 preferredOrder=0 match=0x108000 specificIndex=-1 isDefault=false", &component])
        }
        _ => Output::unknown(arguments),
    }
}

fn failure(cause: &str) -> Output {
    Output { status: 1, ..Output::lines([format!("Failure [{cause}]")]) }
}
