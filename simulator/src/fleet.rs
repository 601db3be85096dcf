//! Devices that listen on loopback, and the adb server that they are attached to.

use std::{net::Ipv4Addr, time::Duration};

use tokio::{net::TcpListener, task::JoinSet, time::sleep};

use crate::{AdbServer, Device, Error, Fault, Profile};

const FIRST_SERVER_DEATH: Duration = Duration::from_secs(2);
const SERVER_LIFETIME: Duration = Duration::from_secs(20);

/// Running devices. They stop on drop, and so does their adb server.
pub struct Fleet {
    devices: Vec<Device>,
    addresses: Vec<String>,
    servers: Vec<AdbServer>,
    tasks: JoinSet<()>,
}

impl Fleet {
    /// The devices listen on consecutive ports, or on free ones if `first_port` is 0.
    pub async fn start(profiles: Vec<Profile>, first_port: u16) -> Result<Fleet, Error> {
        let mut fleet = Self { devices: vec![], addresses: vec![], servers: vec![], tasks: JoinSet::new() };
        for (port, profile) in (u32::from(first_port)..).zip(profiles) {
            let (listener, port) = listen(if first_port == 0 { 0 } else { port }).await?;
            let device = Device::new(profile);
            fleet.tasks.spawn(device.clone().serve(listener));
            fleet.addresses.push(format!("127.0.0.1:{port}"));
            fleet.devices.push(device);
        }
        Ok(fleet)
    }

    /// `HOST:PORT` of each device, which is also its serial.
    pub fn addresses(&self) -> Vec<String> {
        self.addresses.clone()
    }

    pub fn devices(&self) -> &[Device] {
        &self.devices
    }

    /// Starts an adb server (on a free port, given 0), connects every device to it, and returns its port.
    pub async fn attach(&mut self, adb_port: u16) -> Result<u16, Error> {
        let server = AdbServer::start(adb_port).await?;
        for address in &self.addresses {
            server.connect(address).await?;
        }
        let port = server.port();
        if self.devices.iter().any(|device| device.profile().faults.contains(&Fault::AdbServerDies)) {
            self.tasks.spawn(kill_now_and_then(server, self.devices.clone()));
        } else {
            self.servers.push(server);
        }
        Ok(port)
    }
}

/// Returns the listener and its port.
pub(crate) async fn listen(port: u32) -> Result<(TcpListener, u16), Error> {
    let bound = async {
        let listener =
            TcpListener::bind((Ipv4Addr::LOCALHOST, port.try_into().map_err(std::io::Error::other)?)).await?;
        let port = listener.local_addr()?.port();
        Ok((listener, port))
    };
    bound.await.map_err(|cause| Error::Listen { port, cause })
}

async fn kill_now_and_then(mut server: AdbServer, devices: Vec<Device>) {
    while devices.iter().all(|device| device.inputs() == 0) {
        sleep(Duration::from_millis(100)).await;
    }
    sleep(FIRST_SERVER_DEATH).await;
    loop {
        if let Err(error) = server.restart().await {
            tracing::warn!(%error, "the simulator's adb server did not come back");
        }
        devices.iter().for_each(|device| _ = device.system().suffers(Fault::AdbServerDies));
        sleep(SERVER_LIFETIME).await;
    }
}
