//! The `sync:` service, which transfers files.

use std::io::{Error, ErrorKind, Result};

use tokio::io::{AsyncReadExt, AsyncWriteExt, DuplexStream};

use crate::{Device, system::Files};

const MAX_PATH: u32 = 1024;
const MAX_CHUNK: u32 = 64 * 1024;

pub(crate) async fn serve(device: &Device, mut stream: DuplexStream) -> Result<()> {
    loop {
        let (id, length) = header(&mut stream).await?;
        let path = String::from_utf8_lossy(&body(&mut stream, length, MAX_PATH).await?).into_owned();
        match &id {
            b"STAT" => stream.write_all(&[b"STAT", &stat(device, &path)[..]].concat()).await?,
            b"LIST" => list(device, &mut stream, &path).await?,
            b"SEND" => receive(device, &mut stream, path.rsplit_once(',').map_or(&*path, |(path, _mode)| path)).await?,
            b"RECV" => send(device, &mut stream, &path).await?,
            b"QUIT" => return Ok(()),
            _ => return fail(&mut stream, "unknown command").await,
        }
    }
}

/// Mode, size and time, or zeros.
fn stat(device: &Device, path: &str) -> Vec<u8> {
    let system = device.system();
    let time = system.date().0.as_secs() as u32;
    let fields = match system.files.read(path) {
        Some(content) => [0o100_644, content.len() as u32, time],
        None if system.files.is_folder(path) => [0o040_771, 4096, time],
        None => [0; 3],
    };
    fields.into_iter().flat_map(u32::to_le_bytes).collect()
}

async fn list(device: &Device, stream: &mut DuplexStream, folder: &str) -> Result<()> {
    let names: Vec<_> = device.system().files.list(folder).into_iter().map(str::to_owned).collect();
    for name in names {
        let length = (name.len() as u32).to_le_bytes();
        stream
            .write_all(&[b"DENT", &stat(device, &format!("{folder}/{name}"))[..], &length, name.as_bytes()].concat())
            .await?;
    }
    stream.write_all(&[&b"DONE"[..], &[0; 16]].concat()).await
}

async fn receive(device: &Device, stream: &mut DuplexStream, path: &str) -> Result<()> {
    let mut content = Vec::new();
    loop {
        match header(stream).await? {
            _ if content.len() > Files::MAX_SIZE => return fail(stream, "write failed: No space left on device").await,
            (id, length) if &id == b"DATA" => content.extend(body(stream, length, MAX_CHUNK).await?),
            (id, _time) if &id == b"DONE" => break,
            _ => return fail(stream, "invalid data message").await,
        }
    }
    let written = device.system().files.write(path, content);
    match written {
        Ok(()) => message(stream, b"OKAY", &[]).await,
        Err(cause) => fail(stream, &format!("couldn't create file: {cause}")).await,
    }
}

async fn send(device: &Device, stream: &mut DuplexStream, path: &str) -> Result<()> {
    let Some(content) = device.system().files.read(path) else {
        return fail(stream, "open failed: No such file or directory").await;
    };
    for chunk in content.chunks(MAX_CHUNK as usize) {
        message(stream, b"DATA", chunk).await?;
    }
    message(stream, b"DONE", &[]).await
}

async fn header(stream: &mut DuplexStream) -> Result<([u8; 4], u32)> {
    Ok((stream.read_u32().await?.to_be_bytes(), stream.read_u32_le().await?))
}

async fn body(stream: &mut DuplexStream, length: u32, limit: u32) -> Result<Vec<u8>> {
    if length > limit {
        fail(stream, "message too long").await?;
    }
    let mut body = vec![0; length as usize];
    stream.read_exact(&mut body).await?;
    Ok(body)
}

async fn message(stream: &mut DuplexStream, id: &[u8; 4], body: &[u8]) -> Result<()> {
    stream.write_all(&[id, &(body.len() as u32).to_le_bytes(), body].concat()).await
}

/// Tells the client, and ends the service.
async fn fail(stream: &mut DuplexStream, cause: &str) -> Result<()> {
    message(stream, b"FAIL", cause.as_bytes()).await?;
    Err(Error::new(ErrorKind::InvalidInput, cause))
}
