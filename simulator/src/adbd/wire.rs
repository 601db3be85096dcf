//! The wire protocol between an adb server and a device: many streams over one connection.

use std::{
    collections::HashMap,
    io::{ErrorKind, Result},
    sync::Arc,
    time::Duration,
};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, BufReader, DuplexStream},
    net::{TcpListener, TcpStream, tcp::ReadHalf},
    sync::{Notify, mpsc},
    task::{AbortHandle, JoinSet},
};

use crate::Device;

const CNXN: [u8; 4] = *b"CNXN";
const OPEN: [u8; 4] = *b"OPEN";
const OKAY: [u8; 4] = *b"OKAY";
const WRTE: [u8; 4] = *b"WRTE";
const CLSE: [u8; 4] = *b"CLSE";
const MAX_PAYLOAD: u32 = 1 << 20;

struct Message {
    command: [u8; 4],
    arguments: (u32, u32),
    payload: Vec<u8>,
}

#[derive(Clone)]
struct Outbox(mpsc::UnboundedSender<Vec<u8>>);

struct Stream {
    incoming: mpsc::Sender<Vec<u8>>,
    acknowledged: Arc<Notify>,
    task: AbortHandle,
}

pub(crate) async fn serve(device: Device, listener: TcpListener) {
    let mut connections = JoinSet::new();
    loop {
        match listener.accept().await {
            Ok((socket, _)) => _ = connections.spawn(connect(device.clone(), socket)),
            Err(error) => {
                tracing::warn!(%error, "a simulated device cannot accept a connection");
                tokio::time::sleep(Duration::from_millis(100)).await;
            }
        }
        while connections.try_join_next().is_some() {}
    }
}

async fn connect(device: Device, mut socket: TcpStream) -> Result<()> {
    socket.set_nodelay(true)?;
    // An unanswered handshake is what the server lists as `offline`.
    device.until(|system| system.is_online()).await;
    let link = device.system().history.link_drops;
    let (reader, mut writer) = socket.split();
    let (outbox, mut outgoing) = mpsc::unbounded_channel::<Vec<u8>>();
    let write = async {
        let mut batch = Vec::new();
        while outgoing.recv_many(&mut batch, 64).await > 0 {
            writer.write_all(&batch.concat()).await?;
            batch.clear();
        }
        Ok(())
    };
    tokio::select! {
        biased;
        () = device.until(|system| system.history.link_drops != link) => Ok(()),
        result = dispatch(&device, BufReader::new(reader), Outbox(outbox)) => result,
        result = write => result,
    }
}

async fn dispatch(device: &Device, mut reader: BufReader<ReadHalf<'_>>, outbox: Outbox) -> Result<()> {
    let (version, limit) = if device.profile().api < 24 { (0x0100_0000, 4096) } else { (0x0100_0001, MAX_PAYLOAD) };
    let mut payload_size = limit;
    let mut streams = HashMap::<u32, Stream>::new();
    let mut tasks = JoinSet::new();
    let mut last_id = 0_u32;
    loop {
        let Message { command, arguments: (peer, own), payload } = read(&mut reader).await?;
        while let Some(ended) = tasks.try_join_next() {
            ended.ok().and_then(|id| streams.remove(&id));
        }
        match (command, streams.get(&own)) {
            (CNXN, _) => {
                payload_size = own.clamp(1, limit);
                let product = "ro.product.name=sim;ro.product.model=Sim Phone;ro.product.device=simdev";
                outbox.send(
                    CNXN,
                    (version, limit),
                    format!("device::{product};features={}", device.features().join(",")).as_bytes(),
                );
            }
            (OPEN, _) => {
                let Some(service) = device.open(String::from_utf8_lossy(&payload).trim_end_matches('\0')) else {
                    outbox.send(CLSE, (0, peer), &[]);
                    continue;
                };
                last_id = last_id.wrapping_add(1).max(1);
                outbox.send(OKAY, (last_id, peer), &[]);
                let (incoming, received) = mpsc::channel(4);
                let acknowledged = Arc::new(Notify::new());
                let pump = pump(service, (last_id, peer), payload_size, outbox.clone(), received, acknowledged.clone());
                streams.insert(last_id, Stream { incoming, acknowledged, task: tasks.spawn(pump) });
            }
            (OKAY, Some(stream)) => stream.acknowledged.notify_one(),
            // A server that writes on without waiting for OKAY loses its data.
            (WRTE, Some(stream)) => _ = stream.incoming.try_send(payload),
            (CLSE, Some(stream)) => {
                stream.task.abort();
                streams.remove(&own);
            }
            _ => {}
        }
    }
}

/// Carries one stream both ways, and returns its id when the service ends.
async fn pump(
    service: DuplexStream,
    ids: (u32, u32),
    payload_size: u32,
    outbox: Outbox,
    mut incoming: mpsc::Receiver<Vec<u8>>,
    acknowledged: Arc<Notify>,
) -> u32 {
    let (mut output, mut input) = tokio::io::split(service);
    let inward = async {
        while let Some(data) = incoming.recv().await {
            let _ = input.write_all(&data).await;
            outbox.send(OKAY, ids, &[]);
        }
    };
    let outward = async {
        let mut data = Vec::with_capacity(payload_size.min(64 * 1024) as usize);
        while output.read_buf(&mut data).await.is_ok_and(|count| count > 0) {
            outbox.send(WRTE, ids, &data);
            data.clear();
            acknowledged.notified().await;
        }
    };
    tokio::select! {
        () = inward => {}
        () = outward => {}
    }
    outbox.send(CLSE, ids, &[]);
    ids.0
}

async fn read(reader: &mut BufReader<ReadHalf<'_>>) -> Result<Message> {
    let mut header = [0; 6];
    for word in &mut header {
        *word = reader.read_u32_le().await?;
    }
    let [command, first, second, length, _checksum, magic] = header;
    if magic != !command || length > MAX_PAYLOAD {
        return Err(ErrorKind::InvalidData.into());
    }
    let mut payload = vec![0; length as usize];
    reader.read_exact(&mut payload).await?;
    Ok(Message { command: command.to_le_bytes(), arguments: (first, second), payload })
}

impl Outbox {
    fn send(&self, command: [u8; 4], (first, second): (u32, u32), payload: &[u8]) {
        let command = u32::from_le_bytes(command);
        let checksum = payload.iter().map(|byte| u32::from(*byte)).sum();
        let header = [command, first, second, payload.len() as u32, checksum, !command].map(u32::to_le_bytes);
        let _ = self.0.send([header.as_flattened(), payload].concat());
    }
}
