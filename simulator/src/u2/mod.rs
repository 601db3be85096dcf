//! The HTTP server of uiautomator2's `u2.jar`.

mod rpc;
mod selector;

use std::{
    io::{ErrorKind, Result},
    time::Duration,
};

use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, DuplexStream},
    time::timeout,
};

use crate::Device;

pub(crate) const JAR: &str = "/data/local/tmp/u2.jar";
pub(crate) const DEFAULT_PORT: u16 = 9008;
const IDLE_LIMIT: Duration = Duration::from_secs(5);
const MAX_HEAD: u64 = 8192;
const MAX_BODY: usize = 1 << 20;

struct Request {
    path: String,
    body: String,
    closes: bool,
}

/// Serves one connection to the server with this pid.
pub(crate) async fn serve(device: &Device, stream: DuplexStream, pid: u32) {
    if device.system().automation.as_ref().is_none_or(|server| server.deaf) {
        return;
    }
    tokio::select! {
        biased;
        _ = converse(device, BufReader::new(stream), pid) => {}
        () = device.until(|system| !system.is_automating(pid)) => {}
    }
}

async fn converse(device: &Device, mut stream: BufReader<DuplexStream>, pid: u32) -> Result<()> {
    let methods = rpc::Methods { device };
    loop {
        let request = timeout(IDLE_LIMIT, read(&mut stream)).await??;
        if !device.system().is_automating(pid) {
            return Ok(());
        }
        let (status, kind, body) = match &*request.path {
            "/jsonrpc/0" => ("200 OK", "application/json", methods.answer(&request.body).await),
            "/ping" => ("200 OK", "text/plain", "pong".into()),
            "/stop" => ("200 OK", "text/plain", "Server stopped!!!".into()),
            _ => ("404 Not Found", "text/plain", "Not Found!!!".into()),
        };
        let connection = if request.closes { "close" } else { "keep-alive" };
        let head = format!(
            "HTTP/1.1 {status} \r\nContent-Type: {kind}\r\nConnection: {connection}\r\nContent-Length: {}",
            body.len()
        );
        stream.write_all([&head, "\r\n\r\n", &body].concat().as_bytes()).await?;
        if request.path == "/stop" {
            let _ = device.system().kill(pid);
        }
        if request.closes {
            return Ok(());
        }
    }
}

async fn read(stream: &mut BufReader<DuplexStream>) -> Result<Request> {
    let mut head = String::new();
    let mut limited = (&mut *stream).take(MAX_HEAD);
    while !head.ends_with("\r\n\r\n") && !head.ends_with("\n\n") {
        if limited.read_line(&mut head).await? == 0 {
            return Err(ErrorKind::UnexpectedEof.into());
        }
    }
    let path = head.split(' ').nth(1).unwrap_or_default().to_owned();
    head.make_ascii_lowercase();
    let header = |name| head.lines().find_map(|line| line.strip_prefix(name)).unwrap_or_default().trim();
    let length = header("content-length:").parse().unwrap_or(0);
    if length > MAX_BODY {
        return Err(ErrorKind::InvalidData.into());
    }
    let mut body = vec![0; length];
    stream.read_exact(&mut body).await?;
    let body = match header("content-type:").contains("charset=utf-8") {
        true => String::from_utf8_lossy(&body).into_owned(),
        false => body
            .iter()
            .map(|byte| if byte.is_ascii() { char::from(*byte) } else { char::REPLACEMENT_CHARACTER })
            .collect(),
    };
    Ok(Request { path, body, closes: header("connection:") == "close" })
}
