//! The framing of adb's protocols.

use crate::{Error, Output, Result};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};

/// A longer request aborts the whole adb server if the device is an old one.
pub const MAX_REQUEST_BYTES: usize = 4_000;
/// The most that one command may print. It holds the largest layout or screenshot.
pub(crate) const MAX_OUTPUT_BYTES: usize = 48 << 20;

/// Sends one request, and reads whether it was accepted.
pub(crate) async fn request(stream: &mut (impl AsyncRead + AsyncWrite + Unpin), text: &str) -> Result<()> {
    send(stream, text).await?;
    read_status(stream).await
}

pub(crate) async fn send(stream: &mut (impl AsyncWrite + Unpin), text: &str) -> Result<()> {
    if text.len() > MAX_REQUEST_BYTES {
        return Err(Error::Setup(format!("a request of {} bytes is too long for adb", text.len())));
    }
    Ok(stream.write_all(format!("{:04x}{text}", text.len()).as_bytes()).await?)
}

pub async fn read_status(stream: &mut (impl AsyncRead + Unpin)) -> Result<()> {
    match &read_word(stream).await? {
        b"OKAY" => Ok(()),
        b"FAIL" => Err(Error::Refused(read_text(stream).await?)),
        other => Err(garbled("a status", other)),
    }
}

/// Four hex digits, and that many bytes.
pub async fn read_text(stream: &mut (impl AsyncRead + Unpin)) -> Result<String> {
    let digits = read_word(stream).await?;
    let length = std::str::from_utf8(&digits).ok().and_then(|digits| usize::from_str_radix(digits, 16).ok());
    let mut text = vec![0; length.ok_or_else(|| garbled("a length", &digits))?];
    stream.read_exact(&mut text).await?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}

/// The packets of `shell,v2`, up to the exit code. An end without one is a lost link.
pub async fn read_shell(stream: &mut (impl AsyncRead + Unpin)) -> Result<Output> {
    let mut printed = Vec::new();
    let mut total = 0;
    loop {
        let channel = stream.read_u8().await?;
        let length = stream.read_u32_le().await? as usize;
        total += length + 1;
        if total > MAX_OUTPUT_BYTES {
            return Err(too_much());
        }
        let start = printed.len();
        if (&mut *stream).take(length as u64).read_to_end(&mut printed).await? < length {
            return Err(Error::Link(std::io::ErrorKind::UnexpectedEof.into()));
        }
        match channel {
            1 | 2 => {}
            3 => return Ok(Output::new(&printed[..start], printed.get(start).copied())),
            _ => printed.truncate(start),
        }
    }
}

pub(crate) async fn read_all(stream: &mut (impl AsyncRead + Unpin)) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MAX_OUTPUT_BYTES as u64 + 1).read_to_end(&mut bytes).await?;
    if bytes.len() > MAX_OUTPUT_BYTES { Err(too_much()) } else { Ok(bytes) }
}

/// The answer that ends a push.
pub async fn read_sync_status(stream: &mut (impl AsyncRead + Unpin)) -> Result<()> {
    let status = read_word(stream).await?;
    let length = stream.read_u32_le().await?;
    let mut message = Vec::new();
    match &status {
        b"OKAY" => return Ok(()),
        b"FAIL" => stream.take(length.min(4096).into()).read_to_end(&mut message).await?,
        other => return Err(garbled("a status", other)),
    };
    Err(Error::Refused(String::from_utf8_lossy(&message).into_owned()))
}

async fn read_word(stream: &mut (impl AsyncRead + Unpin)) -> Result<[u8; 4]> {
    Ok(stream.read_u32().await?.to_be_bytes())
}

fn garbled(expected: &str, got: &[u8]) -> Error {
    Error::Garbled(format!(
        "\"{}\" came instead of {expected}; check that the port is an adb server's",
        got.escape_ascii()
    ))
}

fn too_much() -> Error {
    Error::Garbled(format!("a command printed over {} MB", MAX_OUTPUT_BYTES >> 20))
}
