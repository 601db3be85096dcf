//! The one way out of a sandbox: a socket that relays connections to the allowed hosts.

use futures::{StreamExt, stream};
use proto::AllowedHost;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, copy_bidirectional};
use tokio::net::{TcpStream, UnixListener, UnixStream};
use tokio::time::timeout;
use tokio_util::task::AbortOnDropHandle;

/// Any more wait their turn, so that an app cannot use up the worker's file descriptors.
const MAX_CONNECTIONS: usize = 32;
const MAX_REQUEST_BYTES: u64 = 300;
const PATIENCE: Duration = Duration::from_secs(10);

pub(super) struct Gate {
    socket: PathBuf,
    _relays: AbortOnDropHandle<()>,
    _folder: TempDir,
}

impl Gate {
    /// It lets through what both the campaign and the worker's operator allow.
    pub(super) fn open(campaign: Vec<AllowedHost>, operator: Vec<AllowedHost>) -> io::Result<Gate> {
        let folder = super::process::private_folder()?;
        let socket = folder.path().join("gate");
        let listener = UnixListener::bind(&socket)?;
        let relays = tokio::spawn(async move {
            let lists = [campaign, operator];
            let callers = stream::unfold(listener, async |listener| Some((listener.accept().await.ok()?.0, listener)));
            callers.for_each_concurrent(MAX_CONNECTIONS, |caller| async { _ = relay(caller, &lists).await }).await;
        });
        Ok(Gate { socket, _relays: AbortOnDropHandle::new(relays), _folder: folder })
    }

    pub(super) fn socket(&self) -> &Path {
        &self.socket
    }
}

async fn relay(caller: UnixStream, lists: &[Vec<AllowedHost>]) -> io::Result<()> {
    let mut caller = BufReader::new(caller);
    let mut request = String::new();
    timeout(PATIENCE, (&mut caller).take(MAX_REQUEST_BYTES).read_line(&mut request)).await??;
    let wanted = request.trim_end().split_once(' ').and_then(|(name, port)| Some((name, port.parse().ok()?)));
    let is_allowed =
        |&(name, port): &(&str, u16)| lists.iter().all(|hosts| hosts.iter().any(|host| host.allows(name, port)));
    let Some((name, port)) = wanted.filter(is_allowed) else { return caller.write_all(b"-").await };
    let Ok(Ok(mut host)) = timeout(PATIENCE, TcpStream::connect((name.trim_matches(['[', ']']), port))).await else {
        return caller.write_all(b"!").await;
    };
    caller.write_all(b"+").await?;
    copy_bidirectional(&mut caller, &mut host).await.map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;
    use tokio::net::TcpListener;

    /// Gives its port.
    async fn greeter() -> u16 {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let port = listener.local_addr().unwrap().port();
        tokio::spawn(async move { listener.accept().await.unwrap().0.write_all(b"hello").await });
        port
    }

    async fn answer(gate: &Gate, request: &str) -> String {
        let mut stream = UnixStream::connect(gate.socket()).await.unwrap();
        stream.write_all(format!("{request}\n").as_bytes()).await.unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).await.unwrap();
        answer
    }

    #[tokio::test]
    async fn it_relays_only_what_both_campaign_and_operator_allow() {
        let [both, campaigns, operators] = [greeter().await, greeter().await, greeter().await];
        let hosts = |ports: [u16; 2]| ports.map(|port| format!("127.0.0.1:{port}").parse().unwrap()).to_vec();
        let gate = Gate::open(hosts([both, campaigns]), hosts([both, operators])).unwrap();
        assert_eq!(answer(&gate, &format!("127.0.0.1 {campaigns}")).await, "-");
        assert_eq!(answer(&gate, &format!("127.0.0.1 {operators}")).await, "-");
        assert_eq!(answer(&gate, "nonsense").await, "-");
        assert_eq!(answer(&gate, &format!("127.0.0.1 {both}")).await, "+hello");
    }
}
