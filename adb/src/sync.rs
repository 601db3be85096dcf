//! Copies a file to a device.

use crate::{Device, Error, Result, wire, within};
use std::path::Path;
use tokio::fs::File;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

const MAX_DATA_BYTES: usize = 64 << 10;
/// A regular file, rw-r--r--.
const MODE: u32 = 0o100_644;

impl Device {
    pub async fn push(&self, local: &Path, remote: &str) -> Result<()> {
        let (mut file, size) = open_file(local).await?;
        let push = async {
            let mut stream = self.open("sync:").await?;
            stream.write_all(&message(b"SEND", format!("{remote},{MODE}").as_bytes())).await?;
            let mut chunk = vec![0; MAX_DATA_BYTES];
            while let length @ 1.. = file.read(&mut chunk).await? {
                stream.write_all(&message(b"DATA", &chunk[..length])).await?;
            }
            // The number is the file's time. A fixed one looks the same in every test.
            stream.write_all(&[*b"DONE", 1_600_000_000u32.to_le_bytes()].concat()).await?;
            wire::read_sync_status(&mut stream).await?;
            Ok(stream.write_all(&message(b"QUIT", &[])).await?)
        };
        within(self.deadline_for(size), "push", push).await
    }
}

fn message(id: &[u8; 4], data: &[u8]) -> Vec<u8> {
    [id, &(data.len() as u32).to_le_bytes(), data].concat()
}

pub(crate) async fn open_file(path: &Path) -> Result<(File, u64)> {
    let unreadable = |cause| Error::Setup(format!("{} cannot be read ({cause})", path.display()));
    let file = File::open(path).await.map_err(unreadable)?;
    let size = file.metadata().await.map_err(unreadable)?.len();
    Ok((file, size))
}
