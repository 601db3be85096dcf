//! Sends apps and test files to a coordinator.

use crate::client::{TRANSFER_DEADLINE, service};
use crate::exit::{Failure, Outcome, bad_input};
use futures::{Stream, StreamExt, stream};
use proto::{Coordinators, v1};
use std::path::{Path, PathBuf};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tokio_util::io::ReaderStream;

/// Gives the app's id.
pub(crate) async fn app(any: &Coordinators, apks: &[PathBuf]) -> Outcome<String> {
    let (failed, mut failures) = unbounded_channel();
    let apk = move |path: PathBuf| {
        let file_name = path.display().to_string();
        pieces(path, failed.clone()).map(move |data| v1::UploadAppRequest { file_name: file_name.clone(), data })
    };
    let upload = async |to| service(to).upload_app(stream::iter(apks.to_vec()).flat_map(apk.clone())).await;
    tokio::select! {
        answer = any.call(TRANSFER_DEADLINE, upload) => Ok(answer?.into_inner().app_id),
        Some(failure) = failures.recv() => Err(failure),
    }
}

/// Gives the file's hash.
pub(crate) async fn file(any: &Coordinators, path: &Path) -> Outcome<Vec<u8>> {
    let (failed, mut failures) = unbounded_channel();
    let requests = || pieces(path.into(), failed.clone()).map(|data| v1::UploadFileRequest { data });
    let upload = async |to| service(to).upload_file(requests()).await;
    tokio::select! {
        answer = any.call(TRANSFER_DEADLINE, upload) => Ok(answer?.into_inner().hash),
        Some(failure) = failures.recv() => Err(failure),
    }
}

/// A file that cannot be read to its end must not pass for a shorter one, so its stream then never ends.
fn pieces(path: PathBuf, failed: UnboundedSender<Failure>) -> impl Stream<Item = Vec<u8>> {
    let read = stream::once(tokio::fs::File::open(path.clone())).flat_map(|file| match file {
        Ok(file) => ReaderStream::with_capacity(file, proto::CHUNK_BYTES).left_stream(),
        Err(error) => stream::iter([Err(error)]).right_stream(),
    });
    read.flat_map(move |piece| match piece {
        Ok(piece) => stream::iter([piece.into()]).left_stream(),
        Err(cause) => {
            _ = failed.send(bad_input(format!("{} cannot be read ({cause}); check it, and try again", path.display())));
            stream::pending().right_stream()
        }
    })
}
