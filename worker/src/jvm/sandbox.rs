//! Keeps a JVM from the network, and from the user's files, environment and processes. Bubblewrap does it.

use super::java::Java;
use crate::fault::{Fault, gist};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use tokio::process::Command;

const ISOLATION: [&str; 12] = [
    "--unshare-all",
    "--unshare-user",
    "--uid",
    "10000",
    "--gid",
    "10000",
    "--cap-drop",
    "ALL",
    "--hostname",
    "localhost",
    "--new-session",
    "--die-with-parent",
];
/// Each as a link's target and its place.
const LINKS: [[&str; 2]; 5] = [
    ["/data/tmp", "/tmp"],
    ["/data/storage", "/storage"],
    ["/data/storage/emulated/0", "/sdcard"],
    ["/data/mnt", "/mnt"],
    ["/runtime/fonts", "/system/fonts"],
];
/// Without it, Java cannot name a file that has other letters than ASCII's.
const LOCALES: &str = "/usr/lib/locale";
const LIBRARY_INDEX: &str = "/etc/ld.so.cache";
/// Room beyond the quota, so that an app is mostly stopped before a write fails.
const SPARE_BYTES: u64 = 16 << 20;
const WITHOUT: &str = "For an app that you trust, --no-sandbox runs it with all your rights";

pub(super) struct Sandbox {
    program: PathBuf,
    java_home: PathBuf,
    system: BTreeSet<PathBuf>,
    /// Since bubblewrap 0.7. Before it, only the watch on the quotas bounds `/data`.
    can_bound_data: bool,
    /// Since 0.8.
    can_forbid_namespaces: bool,
}

impl Sandbox {
    /// It has been tried on this Java.
    pub(super) async fn find(java: &Java) -> Result<Sandbox, Fault> {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let mut programs = std::env::split_paths(&path).flat_map(|folder| folder.join("bwrap").canonicalize());
        let program = programs.next().ok_or_else(|| {
            let cure = "install it (`apt install bubblewrap`); it is for Linux only";
            Fault::Unusable(format!(
                "a JVM device's sandbox needs bubblewrap, and there is no `bwrap`; {cure}. {WITHOUT}"
            ))
        })?;
        if !Path::new("/proc/thread-self/children").exists() {
            tracing::warn!("this kernel lacks CONFIG_PROC_CHILDREN, so a JVM's memory and threads cannot be limited");
        }
        let mut sandbox = Sandbox {
            program,
            java_home: java.home.clone(),
            system: java.needs().await?,
            can_bound_data: true,
            can_forbid_namespaces: true,
        };
        loop {
            let Err(complaint) = sandbox.try_out().await else { return Ok(sandbox) };
            if !std::mem::take(&mut sandbox.can_forbid_namespaces) && !std::mem::take(&mut sandbox.can_bound_data) {
                return Err(Fault::Unusable(format!(
                    "no sandbox can be made here ({complaint}); {}. {WITHOUT}",
                    cure()
                )));
            }
        }
    }

    async fn try_out(&self) -> Result<(), String> {
        let mut java = self.java(&[], "/", 0);
        let output = java.arg("-version").kill_on_drop(true).output().await.map_err(|cause| cause.to_string())?;
        if output.status.success() { Ok(()) } else { Err(gist(&String::from_utf8_lossy(&output.stderr))) }
    }

    /// `java` in a new sandbox, to which arguments can be added. Each of `shown` is a path here, and its place there.
    pub(super) fn java(&self, shown: &[(PathBuf, String)], start_in: &str, data_bytes: u64) -> Command {
        let mut command = Command::new(&self.program);
        // Bubblewrap's own environment can be read from inside, so it must have none either.
        command.env_clear().args(ISOLATION).args(self.can_forbid_namespaces.then_some("--disable-userns"));
        for path in self.system.iter().map(PathBuf::as_path).chain([LOCALES, LIBRARY_INDEX].map(Path::new)) {
            if !is_taken(path) {
                command.arg("--ro-bind-try").args([path, path]);
            }
        }
        let java_home = if is_taken(&self.java_home) { Path::new("/java") } else { &self.java_home };
        command.arg("--ro-bind").args([&self.java_home, java_home]);
        for (path, place) in shown {
            command.arg("--ro-bind").arg(path).arg(format!("/{place}"));
        }
        for link in LINKS {
            command.arg("--symlink").args(link);
        }
        if self.can_bound_data {
            command.args(["--size", &(data_bytes + SPARE_BYTES).to_string()]);
        }
        command.args(["--tmpfs", "/data", "--proc", "/proc", "--dev", "/dev"]);
        command.args(["/proc", "/dev", "/"].into_iter().flat_map(|mount| ["--remount-ro", mount]));
        command.args(["--chdir", start_in, "--"]).arg(java_home.join("bin/java"));
        #[cfg(target_os = "linux")]
        // SAFETY: the closure only makes system calls, and neither allocates nor locks.
        unsafe {
            command.pre_exec(|| {
                _ = protect_device_files();
                Ok(())
            });
        }
        command
    }
}

/// Where the worker is root, the app would own the host's `/dev/null` and its like, and could change their modes.
/// Bubblewrap cannot make them read-only itself. Any other user owns none of them, and is refused the first call.
#[cfg(target_os = "linux")]
fn protect_device_files() -> nix::Result<()> {
    use nix::mount::{MsFlags, mount};
    const NONE: Option<&str> = None;
    nix::sched::unshare(nix::sched::CloneFlags::CLONE_NEWNS)?;
    mount(NONE, c"/dev", NONE, MsFlags::MS_REMOUNT | MsFlags::MS_BIND | MsFlags::MS_RDONLY, NONE)
}

/// Whether the sandbox has something of its own at this path.
fn is_taken(path: &Path) -> bool {
    LINKS.iter().map(|[_, place]| *place).chain(["/data", "/app", "/runtime"]).any(|own| path.starts_with(own))
}

fn cure() -> &'static str {
    let apparmor = std::fs::read_to_string("/proc/sys/kernel/apparmor_restrict_unprivileged_userns");
    if std::env::var_os("KUBERNETES_SERVICE_HOST").is_some() {
        "give the pod `hostUsers: false`, and its container `procMount: Unmasked` and Unconfined seccomp and AppArmor \
         profiles; \"The sandbox\" in docs/operations.md has the rest"
    } else if ["/.dockerenv", "/run/.containerenv"].iter().any(|sign| Path::new(sign).exists()) {
        "start the container with `--security-opt seccomp=unconfined --security-opt apparmor=unconfined \
         --security-opt systempaths=unconfined`; \"The sandbox\" in docs/operations.md has what Podman and an \
         Ubuntu 24.04 host need"
    } else if apparmor.is_ok_and(|setting| setting.trim() == "1") {
        "AppArmor forbids user namespaces, as on Ubuntu 24.04, so write `abi <abi/4.0>, profile bwrap /usr/bin/bwrap \
         flags=(unconfined) { userns, }` to /etc/apparmor.d/bwrap, and run `systemctl reload apparmor`; \
         \"The sandbox\" in docs/operations.md has a profile that allows them to Sidetrip alone"
    } else {
        "allow user namespaces, with `sysctl user.max_user_namespaces=15000` and, where it exists, \
         `sysctl kernel.unprivileged_userns_clone=1`"
    }
}
