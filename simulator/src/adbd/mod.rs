//! The device's adb daemon.

mod sync;
mod wire;

use std::time::Duration;

use tokio::io::{AsyncWriteExt, DuplexStream, duplex};

pub(crate) use wire::serve;

use crate::{
    Device,
    clock::latency,
    shell::{self, Framing},
    u2,
};

const STREAM_BUFFER: usize = 256 * 1024;
const RESTART: Duration = Duration::from_millis(500);

enum Service {
    Shell(Framing, String),
    Sync,
    /// With the pid of the server.
    U2(u32),
    Root,
    Reboot,
}

pub(crate) fn open(device: &Device, service: &str) -> Option<DuplexStream> {
    let link = Some(device.system()).filter(|system| system.is_online())?.history.link_drops;
    let service = Service::parse(device, service)?;
    let (near, far) = duplex(STREAM_BUFFER);
    let device = device.clone();
    tokio::runtime::Handle::try_current().ok()?.spawn(async move {
        tokio::select! {
            biased;
            () = service.run(&device, far) => {}
            () = device.until(|system| system.history.link_drops != link) => {}
        }
    });
    Some(near)
}

impl Service {
    fn parse(device: &Device, service: &str) -> Option<Self> {
        let (name, argument) = service.split_once(':')?;
        let old = device.profile().api < 24;
        Some(match name {
            "exec" => Self::Shell(Framing::Raw, argument.into()),
            "shell" if old => Self::Shell(Framing::Crlf, argument.into()),
            _ if name.split(',').next() == Some("shell") && !old => {
                let v2 = name.split(',').any(|option| option == "v2");
                Self::Shell(if v2 { Framing::Packets } else { Framing::Raw }, argument.into())
            }
            "sync" => Self::Sync,
            "tcp" => {
                let port = argument.parse().ok()?;
                Self::U2(device.system().automation.as_ref().filter(|server| server.port == Some(port))?.pid)
            }
            "root" => Self::Root,
            "reboot" => Self::Reboot,
            _ => return None,
        })
    }

    async fn run(self, device: &Device, mut stream: DuplexStream) {
        device.spend(latency::SERVICE).await;
        match self {
            Self::Shell(framing, script) => shell::run(device, stream, framing, &script).await,
            Self::Sync => _ = sync::serve(device, stream).await,
            Self::U2(pid) => u2::serve(device, stream, pid).await,
            Self::Root if device.system().root => _ = stream.write_all(b"adbd is already running as root\n").await,
            Self::Root => {
                let _ = stream.write_all(b"restarting adbd as root\n").await;
                hang_up(stream).await;
                let mut system = device.system();
                system.root = true;
                system.drop_link(RESTART);
            }
            Self::Reboot => {
                hang_up(stream).await;
                device.reboot().await;
            }
        }
    }
}

/// Lets the answer get out before the link drops.
async fn hang_up(stream: DuplexStream) {
    drop(stream);
    tokio::time::sleep(Duration::from_millis(5)).await;
}
