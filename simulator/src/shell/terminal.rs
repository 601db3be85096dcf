//! The stream between a shell and its adb client.

use std::io::Result;

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, DuplexStream, ReadHalf, WriteHalf},
    sync::mpsc,
};

pub(crate) const STDOUT: u8 = 1;
pub(crate) const STDERR: u8 = 2;
const EXIT: u8 = 3;
const MAX_PACKET: u64 = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Framing {
    /// Shell protocol v2.
    Packets,
    Raw,
    /// A terminal that turns each line feed into two bytes.
    Crlf,
}

pub(crate) struct Terminal {
    pub framing: Framing,
    output: WriteHalf<DuplexStream>,
    /// An empty chunk ends the input.
    input: mpsc::Receiver<Vec<u8>>,
}

impl Terminal {
    /// The future feeds the terminal's input, and ends when the client hangs up.
    pub(crate) fn new(stream: DuplexStream, framing: Framing) -> (Self, impl Future<Output = Result<()>>) {
        let (reader, output) = tokio::io::split(stream);
        let (sender, input) = mpsc::channel(16);
        (Self { framing, output, input }, feed(reader, framing, sender))
    }

    pub(crate) async fn write(&mut self, descriptor: u8, data: &[u8]) {
        let _ = match self.framing {
            _ if data.is_empty() => return,
            Framing::Packets => {
                self.output.write_all(&[&[descriptor][..], &(data.len() as u32).to_le_bytes(), data].concat()).await
            }
            Framing::Raw => self.output.write_all(data).await,
            Framing::Crlf => {
                self.output.write_all(&data.split(|byte| *byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..])).await
            }
        };
    }

    pub(crate) async fn read(&mut self, size: usize) -> Vec<u8> {
        let mut data = Vec::new();
        while data.len() < size
            && let Some(chunk) = self.input.recv().await.filter(|chunk| !chunk.is_empty())
        {
            data.extend(chunk);
        }
        data.truncate(size);
        data
    }

    pub(crate) async fn exit(&mut self, status: u8) {
        if self.framing == Framing::Packets {
            self.write(EXIT, &[status]).await;
        }
    }
}

async fn feed(mut reader: ReadHalf<DuplexStream>, framing: Framing, input: mpsc::Sender<Vec<u8>>) -> Result<()> {
    const STDIN: u8 = 0;
    const CLOSE_STDIN: u8 = 4;
    loop {
        let mut data = Vec::new();
        if framing == Framing::Packets {
            let id = reader.read_u8().await?;
            let length = reader.read_u32_le().await?;
            (&mut reader).take(MAX_PACKET.min(length.into())).read_to_end(&mut data).await?;
            if id != CLOSE_STDIN && (id != STDIN || data.is_empty()) {
                continue;
            }
        } else {
            data.reserve(4096);
            if reader.read_buf(&mut data).await? == 0 {
                return Ok(());
            }
        }
        let _ = input.send(data).await;
    }
}
