//! The emulator's text console: authentication, snapshots and `kill`.

use std::{
    collections::BTreeMap,
    fs,
    hash::{BuildHasher, RandomState},
    io::{self, Write},
    os::unix::fs::OpenOptionsExt,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
    sync::{Mutex, Notify},
    task::JoinSet,
};

use crate::{Device, Error, system::System};

const SNAPSHOT: Duration = Duration::from_millis(4500);
const OUTAGE: Duration = Duration::from_millis(500);
const MAX_LINE: u64 = 4096;
const WELCOME: &str = "Android Console: type 'help' for a list of commands\n";

pub(crate) struct Console {
    device: Device,
    avd: String,
    read_only: bool,
    token_file: PathBuf,
    snapshots: Mutex<BTreeMap<String, System>>,
    killed: Notify,
}

impl Console {
    pub(crate) fn new(device: Device, avd: String, read_only: bool, token_file: &Path) -> Result<Self, Error> {
        create_token(token_file).map_err(|cause| {
            Error::Emulator(format!("cannot create {}: {cause}; set HOME to a writable folder", token_file.display()))
        })?;
        Ok(Self {
            device,
            avd,
            read_only,
            token_file: token_file.into(),
            snapshots: Mutex::default(),
            killed: Notify::new(),
        })
    }

    /// Returns on `kill`.
    pub(crate) async fn serve(self, listener: TcpListener) {
        let console = Arc::new(self);
        let mut clients = JoinSet::new();
        loop {
            tokio::select! {
                accepted = listener.accept() => drop(accepted.map(|(socket, _)| clients.spawn(console.clone().converse(socket)))),
                Some(_) = clients.join_next() => {}
                () = console.killed.notified() => return,
            }
        }
    }

    async fn converse(self: Arc<Self>, socket: TcpStream) -> io::Result<()> {
        let mut socket = BufReader::new(socket);
        let token = fs::read_to_string(&self.token_file)?;
        // An empty token file switches authentication off.
        let mut trusted = token.trim().is_empty();
        let challenge = format!(
            "Android Console: Authentication required\nAndroid Console: type 'auth <auth_token>' to authenticate\n\
             Android Console: you can find your <auth_token> in \n'{}'\n",
            self.token_file.display()
        );
        let mut answer = Ok(if trusted { WELCOME.into() } else { challenge });
        loop {
            let text = answer.map_or_else(|reason| format!("KO: {reason}\n"), |text| text + "OK\n");
            socket.write_all(text.replace('\n', "\r\n").as_bytes()).await?;
            let mut line = String::new();
            (&mut socket).take(MAX_LINE).read_line(&mut line).await?;
            answer = match line.split_whitespace().collect::<Vec<_>>()[..] {
                _ if line.is_empty() => return Ok(()),
                ["quit" | "exit"] => return Ok(()),
                ["auth", given] if given == token.trim() => {
                    trusted = true;
                    Ok(WELCOME.into())
                }
                ["auth", ..] => Err("authentication token does not match ~/.emulator_console_auth_token".into()),
                ["ping"] => Ok("I am alive!\n".into()),
                ["avd", "name"] => Ok(format!("{}\n", self.avd)),
                ["avd", "snapshot", ref words @ ..] if trusted => self.snapshot(words).await,
                ["kill"] if trusted => {
                    let farewell = socket.write_all(b"OK: killing emulator, bye bye\r\nOK\r\n").await;
                    self.killed.notify_one();
                    return farewell;
                }
                _ => Err("unknown command, try 'help'".into()),
            };
        }
    }

    async fn snapshot(&self, words: &[&str]) -> Result<String, String> {
        let mut snapshots = self.snapshots.lock().await;
        let missing = |name| format!("snapshot '{name}' doesn't exist");
        match *words {
            ["list"] if snapshots.is_empty() => return Ok("There is no snapshot available.\n".into()),
            ["list"] => {
                let rows: String = snapshots.keys().map(|name| format!("--        {name}\n")).collect();
                return Ok(format!("List of snapshots present on all disks:\nID        TAG\n{rows}"));
            }
            [verb @ ("save" | "load" | "del"), _] if self.read_only => {
                return Err(format!("Snapshot {verb} is disabled because \"-read-only\" was specified"));
            }
            ["save", name] => {
                self.device.spend(SNAPSHOT).await;
                snapshots.insert(name.into(), self.device.system().clone());
            }
            ["load", name] => {
                let snapshot = snapshots.get(name).cloned().ok_or_else(|| missing(name))?;
                self.device.spend(SNAPSHOT).await;
                self.device.system().restore(snapshot, OUTAGE);
            }
            ["del", name] => _ = snapshots.remove(name).ok_or_else(|| missing(name))?,
            _ => return Err("bad sub-command".into()),
        }
        Ok(String::new())
    }
}

fn create_token(path: &Path) -> io::Result<()> {
    match fs::OpenOptions::new().write(true).create_new(true).mode(0o600).open(path) {
        Ok(mut file) => file.write_all(format!("{:016x}", RandomState::new().hash_one(path)).as_bytes()),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
        Err(error) => Err(error),
    }
}
