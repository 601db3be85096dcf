//! A loopback proxy that can cut its connections, and lose what the server answers.

use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Notify;

#[derive(Default)]
struct Controls {
    cut: Notify,
    loses_replies: AtomicBool,
}

pub(super) struct Proxy {
    pub address: SocketAddr,
    controls: Arc<Controls>,
}

impl Proxy {
    pub(super) async fn to(server: String) -> Proxy {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let proxy = Proxy { address: listener.local_addr().unwrap(), controls: Arc::default() };
        let controls = proxy.controls.clone();
        tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                tokio::spawn(relay(client, server.clone(), controls.clone()));
            }
        });
        proxy
    }

    /// Requests still arrive, until the next cut.
    pub(super) fn lose_replies(&self) {
        self.controls.loses_replies.store(true, Relaxed);
    }

    pub(super) fn cut(&self) {
        self.controls.cut.notify_waiters();
        self.controls.loses_replies.store(false, Relaxed);
    }
}

async fn relay(mut client: TcpStream, server: String, controls: Arc<Controls>) -> std::io::Result<()> {
    let cut = controls.cut.notified();
    let mut server = TcpStream::connect(server).await?;
    [&client, &server].into_iter().try_for_each(|stream| stream.set_nodelay(true))?;
    let (mut requests, mut to_client) = client.split();
    let (mut replies, mut to_server) = server.split();
    let answer = async {
        let mut buffer = vec![0; 1 << 16];
        while let length @ 1.. = replies.read(&mut buffer).await? {
            if !controls.loses_replies.load(Relaxed) {
                to_client.write_all(&buffer[..length]).await?;
            }
        }
        Ok(())
    };
    tokio::select! {
        asked = tokio::io::copy(&mut requests, &mut to_server) => asked.map(drop),
        answered = answer => answered,
        () = cut => Ok(()),
    }
}
