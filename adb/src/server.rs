//! The adb server: which devices it has, and how it is told of more.

use crate::parse::{self, Listed};
use crate::{Error, Link, Reply, Result, Stream, wire, within};
use std::process::Stdio;
use std::sync::Arc;
use std::time::Duration;
use tokio::io::BufReader;
use tokio::net::{TcpStream, UnixStream};

const DEADLINE: Duration = Duration::from_secs(5);
/// The server itself gives a silent device ten seconds.
const CONNECT_DEADLINE: Duration = Duration::from_secs(15);

#[derive(Clone, Debug, PartialEq)]
pub enum Server {
    Tcp { host: String, port: u16 },
    Unix(String),
}

impl Server {
    pub fn on_port(port: u16) -> Server {
        Server::Tcp { host: "127.0.0.1".into(), port }
    }

    /// The server that the `adb` command would use.
    pub fn from_env() -> Result<Server> {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        Server::named(
            variable("ADB_SERVER_SOCKET"),
            variable("ANDROID_ADB_SERVER_ADDRESS"),
            variable("ANDROID_ADB_SERVER_PORT"),
        )
    }

    fn named(socket: Option<String>, host: Option<String>, port: Option<String>) -> Result<Server> {
        let host = host.unwrap_or("127.0.0.1".into());
        let Some(socket) = socket else {
            let port = port.unwrap_or("5037".into());
            let wrong = |_| Error::Setup(format!("ANDROID_ADB_SERVER_PORT is {port:?}; set it to a port number"));
            return Ok(Server::Tcp { host, port: port.trim().parse().map_err(wrong)? });
        };
        if let Some(path) = socket.strip_prefix("localfilesystem:") {
            return Ok(Server::Unix(path.into()));
        }
        let tcp = socket.strip_prefix("tcp:").map(|address| address.rsplit_once(':').unwrap_or((&host, address)));
        let server = tcp.and_then(|(host, port)| Some((host.trim_matches(['[', ']']).to_owned(), port.parse().ok()?)));
        let wrong = || Error::Setup(format!("ADB_SERVER_SOCKET is {socket:?}; set it to tcp:HOST:PORT"));
        server.map(|(host, port)| Server::Tcp { host, port }).ok_or_else(wrong)
    }

    /// The port, if the server is on this machine.
    pub fn local_port(&self) -> Option<u16> {
        match self {
            Server::Tcp { host, port } if ["127.0.0.1", "localhost", "::1"].contains(&host.as_str()) => Some(*port),
            _ => None,
        }
    }

    async fn dial(&self) -> Result<Box<dyn Stream>> {
        let dialled: std::io::Result<Box<dyn Stream>> = match self {
            Server::Unix(path) => UnixStream::connect(path).await.map(|stream| Box::new(BufReader::new(stream)) as _),
            Server::Tcp { host, port } => TcpStream::connect((host.as_str(), *port)).await.and_then(|stream| {
                stream.set_nodelay(true)?;
                Ok(Box::new(BufReader::new(stream)) as _)
            }),
        };
        dialled.map_err(|cause| Error::NoServer { address: self.to_string(), cause })
    }

    async fn open(&self, service: &str) -> Result<Box<dyn Stream>> {
        let mut stream = self.dial().await?;
        wire::request(&mut stream, service).await?;
        Ok(stream)
    }

    async fn ask(&self, question: &str, deadline: Duration) -> Result<String> {
        within(deadline, question, async { wire::read_text(&mut self.open(question).await?).await }).await
    }

    /// Starts a server on this machine if none answers, as the `adb` command would. It is never stopped: others may
    /// come to share it.
    pub async fn ensure_running(&self) -> Result<()> {
        let port = match (self.devices().await, self.local_port()) {
            (Err(Error::NoServer { .. }), Some(port)) => port,
            (answer, _) => return answer.map(drop),
        };
        let mut adb = tokio::process::Command::new("adb");
        adb.args(["-P", &port.to_string(), "start-server"]).env_remove("ADB_SERVER_SOCKET").process_group(0);
        adb.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).kill_on_drop(true);
        let missing = |cause| Error::Setup(format!("adb cannot be run ({cause}); install it: apt-get install adb"));
        let status =
            within(CONNECT_DEADLINE, "adb start-server", async { adb.status().await.map_err(missing) }).await?;
        let failed = || Error::Setup(format!("`adb -P {port} start-server` failed ({status}); run it to see why"));
        self.devices().await.map(drop).map_err(|error| if status.success() { error } else { failed() })
    }

    pub async fn devices(&self) -> Result<Vec<Listed>> {
        Ok(parse::devices(&self.ask("host:devices", DEADLINE).await?))
    }

    pub async fn track(&self) -> Result<Tracker> {
        within(DEADLINE, "track-devices", self.open("host:track-devices")).await.map(Tracker)
    }

    /// Tells the server of a device that it would not find by itself: one at `HOST:PORT`, or an emulator past its
    /// scan. A USB device needs no telling.
    pub async fn attach(&self, serial: &str) -> Result<()> {
        if let Some(console) = serial.strip_prefix("emulator-").and_then(|port| port.parse::<u16>().ok()) {
            // This has no answer. The server closes the socket once it has tried.
            let announce = async {
                let mut stream = self.dial().await?;
                wire::send(&mut stream, &format!("host:emulator:{}", u32::from(console) + 1)).await?;
                wire::read_all(&mut stream).await.map(drop)
            };
            within(DEADLINE, "host:emulator", announce).await
        } else if is_address(serial) {
            let answer = self.ask(&format!("host:connect:{serial}"), CONNECT_DEADLINE).await?;
            if answer.contains("connected to") { Ok(()) } else { Err(Error::Refused(answer)) }
        } else {
            Ok(())
        }
    }

    /// Drops the link to a device, so that a new one can be made.
    pub async fn detach(&self, serial: &str) -> Result<()> {
        let request = if is_address(serial) {
            format!("host:disconnect:{serial}")
        } else {
            format!("host-serial:{serial}:reconnect")
        };
        within(DEADLINE, &request, self.open(&request)).await.map(drop)
    }

    pub fn link(&self, serial: &str) -> Arc<dyn Link> {
        Arc::new(Transport { server: self.clone(), serial: serial.to_owned() })
    }
}

fn is_address(serial: &str) -> bool {
    serial.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok())
}

impl std::fmt::Display for Server {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Server::Tcp { host, port } => write!(f, "{host}:{port}"),
            Server::Unix(path) => f.write_str(path),
        }
    }
}

pub struct Tracker(Box<dyn Stream>);

impl Tracker {
    /// The whole list: at once, and then after each change.
    pub async fn next(&mut self) -> Result<Vec<Listed>> {
        Ok(parse::devices(&wire::read_text(&mut self.0).await?))
    }
}

struct Transport {
    server: Server,
    serial: String,
}

impl Link for Transport {
    fn open<'a>(&'a self, service: &'a str) -> Reply<'a, Box<dyn Stream>> {
        Box::pin(async move {
            // Sent in one write, the second request would be dropped.
            let mut stream = self.server.open(&format!("host:transport:{}", self.serial)).await?;
            wire::request(&mut stream, service).await?;
            Ok(stream)
        })
    }

    fn features(&self) -> Reply<'_, Vec<String>> {
        Box::pin(async move {
            let features = self.server.ask(&format!("host-serial:{}:features", self.serial), DEADLINE).await?;
            Ok(features.split(',').map(|feature| feature.trim().to_owned()).collect())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_socket_variable_wins_and_a_wrong_one_is_named() {
        let named = |socket: Option<&str>, port: &str| Server::named(socket.map(Into::into), None, Some(port.into()));
        assert_eq!(named(None, "6000").unwrap(), Server::on_port(6000));
        assert_eq!(named(Some("tcp:7000"), "6000").unwrap(), Server::on_port(7000));
        assert_eq!(named(Some("tcp:[::1]:7000"), "6000").unwrap().local_port(), Some(7000));
        assert_eq!(named(Some("tcp:farm:7000"), "6000").unwrap().local_port(), None);
        assert!(named(Some("7000"), "6000").unwrap_err().to_string().contains("ADB_SERVER_SOCKET"));
        assert!(named(None, "many").unwrap_err().to_string().contains("ANDROID_ADB_SERVER_PORT"));
    }
}
