//! Crashes and ANRs: their log lines and dialogs.

use super::{Buffer, SYSTEM_PID, System, short, surfaces::Prompt};

const MAIN_LOOP: &str = "\tat android.os.Handler.dispatchMessage(Handler.java:106)
\tat android.os.Looper.loop(Looper.java:223)
\tat android.app.ActivityThread.main(ActivityThread.java:7656)
\tat java.lang.reflect.Method.invoke(Native Method)
\tat com.android.internal.os.ZygoteInit.main(ZygoteInit.java:947)";

impl System {
    /// A shell tool's crash names no process.
    pub(crate) fn log_tool_crash(&mut self, stack: &str) {
        let pid = self.new_pid();
        self.log(Buffer::Crash, pid, 'E', "AndroidRuntime", &format!("FATAL EXCEPTION: main\nPID: {pid}\n{stack}"));
    }

    pub(super) fn throw(&mut self, name: &str, suffix: &str, stack: &str) {
        let pid = self.pid_of(name).filter(|_| suffix.is_empty()).unwrap_or_else(|| self.new_pid());
        let report = format!("FATAL EXCEPTION: main\nProcess: {name}{suffix}, PID: {pid}\n{stack}\n{MAIN_LOOP}");
        self.log(Buffer::Crash, pid, 'E', "AndroidRuntime", &report);
        self.crashed(name, suffix);
    }

    pub(super) fn segfault(&mut self, name: &str) {
        let pid = self.pid_of(name).unwrap_or_default();
        let dumper = self.new_pid();
        let api = self.profile.api;
        let thread = name.get(name.len().saturating_sub(15)..).unwrap_or(name);
        let signal = match api {
            ..28 => format!("Fatal signal 11 (SIGSEGV), code 1, fault addr 0x0 in tid {pid} ({thread})"),
            _ => format!(
                "Fatal signal 11 (SIGSEGV), code 1 (SEGV_MAPERR), fault addr 0x0 in tid {pid} ({thread}), pid {pid} ({thread})"
            ),
        };
        self.log(Buffer::Crash, pid, 'F', "libc", &signal);
        let library = format!("/data/app/{name}-{:x}/lib/{}/libnative.so", self.random() >> 40, self.profile.abi);
        let tombstone = [
            "*** *** *** *** *** *** *** *** *** *** *** *** *** *** *** ***".into(),
            format!("Build fingerprint: '{}'\nRevision: '0'\nABI: '{}'", self.profile.fingerprint(), self.profile.abi),
            format!("pid: {pid}, tid: {pid}, name: {thread}  >>> {name} <<<"),
            "signal 11 (SIGSEGV), code 1 (SEGV_MAPERR), fault addr 0x0".into(),
            format!("    rax 0000000000000000  rsp {:016x}\n\nbacktrace:", self.random() >> 17),
            format!("      #00 pc 0000000000000f3c  {library} (decode_frame+28)"),
            format!("      #01 pc 0000000000001184  {library} (Java_{}_Native_decode+52)", name.replace('.', "_")),
            "      #02 pc 000000000013f3cb  /system/lib64/libart.so (art_quick_generic_jni_trampoline+219)".into(),
        ];
        self.log(Buffer::Crash, dumper, 'F', "DEBUG", &tombstone.join("\n"));
        self.crashed(name, "");
    }

    pub(super) fn report_anr(&mut self, name: &str) {
        let pid = self.pid_of(name).unwrap_or_default();
        let activity = short(&self.resumed());
        let reason = format!(
            "Input dispatching timed out ({activity} (server) is not responding. Waited 5001ms for MotionEvent)"
        );
        self.log(Buffer::Events, SYSTEM_PID, 'I', "am_anr", &format!("[0,{pid},{name},952680262,{reason}]"));
        let report = format!("ANR in {name} ({activity})\nPID: {pid}\nReason: {reason}\nLoad: 0.42 / 0.31 / 0.12");
        self.log_system('E', "ActivityManager", &report);
        if self.hides_error_dialogs() {
            self.died(name);
        } else {
            self.prompt = Some(Prompt::Anr { package: name.into() });
        }
    }

    pub(super) fn died(&mut self, name: &str) {
        if let Some(pid) = self.pid_of(name) {
            self.log_system('I', "ActivityManager", &format!("Process {name} (pid {pid}) has died: fg  TOP"));
        }
        self.end_process(name);
    }

    fn crashed(&mut self, name: &str, suffix: &str) {
        if suffix.is_empty() {
            self.died(name);
        }
        let again =
            self.packages.get_mut(name).is_some_and(|package| std::mem::replace(&mut package.has_crashed, true));
        if (self.profile.api < 28 || again) && !self.hides_error_dialogs() {
            self.prompt = Some(Prompt::Crash { package: name.into(), process: format!("{name}{suffix}") });
        }
    }

    fn hides_error_dialogs(&self) -> bool {
        self.profile.api >= 28 && self.setting("global", "hide_error_dialogs") == Some("1")
    }
}
