//! A private, real adb server.

use std::{
    io,
    net::{Ipv4Addr, TcpListener},
    os::unix::process::CommandExt,
    process::{Child, Command, Stdio},
    sync::mpsc,
    time::Duration,
};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    sync::oneshot,
    time::{sleep, timeout},
};

use crate::Error;

const PATIENCE: Duration = Duration::from_secs(20);
const RETRY: Duration = Duration::from_millis(20);

/// An `adb` child process that listens on loopback and looks for no device by itself. It is killed on drop.
pub struct AdbServer {
    port: u16,
    child: Child,
    /// Keeps alive the thread that started the child.
    _parent: mpsc::Sender<()>,
}

impl AdbServer {
    /// Port 0 means a free one.
    pub async fn start(port: u16) -> Result<AdbServer, Error> {
        let free = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|listener| listener.local_addr());
        Self::start_on(free.map_err(|cause| Error::Listen { port: port.into(), cause })?.port()).await
    }

    pub fn port(&self) -> u16 {
        self.port
    }

    /// Kills the server without warning, and starts one that knows no device on the same port.
    pub async fn restart(&mut self) -> Result<(), Error> {
        self.kill();
        *self = Self::start_on(self.port).await?;
        Ok(())
    }

    /// Connects a device, and waits until it is online.
    pub(crate) async fn connect(&self, address: &str) -> Result<(), Error> {
        let online = async {
            while !ask(self.port, &format!("host-serial:{address}:get-state"))
                .await
                .is_ok_and(|state| state.ends_with("0006device"))
            {
                if !ask(self.port, &format!("host:connect:{address}"))
                    .await
                    .is_ok_and(|answer| answer.contains("connected"))
                {
                    sleep(RETRY).await;
                }
            }
        };
        timeout(PATIENCE, online).await.map_err(|_| self.error(format!("did not connect to {address}")))
    }

    async fn start_on(port: u16) -> Result<Self, Error> {
        let (parent, dropped) = mpsc::channel();
        let (started, child) = oneshot::channel();
        // Linux ties the death signal to the parent *thread*, and a runtime's threads come and go.
        std::thread::spawn(move || {
            let _ = started.send(command(port).spawn());
            let _ = dropped.recv();
        });
        let child = child.await.map_err(io::Error::other).flatten().map_err(Error::AdbMissing)?;
        let mut server = Self { port, child, _parent: parent };
        let answering = async {
            while ask(port, "host:version").await.is_err() {
                if let Ok(Some(status)) = server.child.try_wait() {
                    return Err(format!("ended at once ({status})"));
                }
                sleep(RETRY).await;
            }
            Ok(())
        };
        let outcome = timeout(PATIENCE, answering).await.unwrap_or_else(|_| Err("does not answer".into()));
        outcome.map_err(|cause| server.error(cause))?;
        Ok(server)
    }

    fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }

    fn error(&self, cause: String) -> Error {
        Error::AdbServer { port: self.port, cause }
    }
}

impl Drop for AdbServer {
    fn drop(&mut self) {
        self.kill();
    }
}

/// Sends one host request, and returns all of the answer.
pub(crate) async fn ask(port: u16, request: &str) -> io::Result<String> {
    let mut socket = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).await?;
    socket.write_all(format!("{:04x}{request}", request.len()).as_bytes()).await?;
    let mut answer = String::new();
    socket.read_to_string(&mut answer).await?;
    Ok(answer)
}

fn command(port: u16) -> Command {
    let mut command = Command::new("adb");
    command.args(["-L", &format!("tcp:{port}"), "server", "nodaemon"]);
    command.envs([("ADB_EMU", "0"), ("ADB_MDNS", "0"), ("ADB_USB", "0")]);
    // Its own group spares it the terminal's Ctrl-C, so that its owner can still end cleanly.
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0);
    #[cfg(target_os = "linux")]
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe {
        command.pre_exec(|| Ok(nix::sys::prctl::set_pdeathsig(nix::sys::signal::Signal::SIGKILL)?));
    }
    command
}
