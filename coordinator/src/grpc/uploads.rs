//! Takes in apps and test files.

use crate::store::{Upload, clean};
use crate::{Error, Manifest, Store};
use proto::v1;
use std::time::Duration;
use tonic::{Status, Streaming};

const MAX_APKS: usize = 200;
const MAX_PAUSE: Duration = Duration::from_secs(60);

fn too_large(max_bytes: u64) -> Status {
    let cure = "send less, or raise the coordinator's `max_upload_mb`";
    Status::resource_exhausted(format!("the upload is over the limit of {} MB; {cure}", max_bytes >> 20))
}

async fn next_piece<T>(pieces: &mut Streaming<T>) -> Result<Option<T>, Status> {
    let stalled = |_| Status::deadline_exceeded("the upload has stalled; send it again");
    tokio::time::timeout(MAX_PAUSE, pieces.message()).await.map_err(stalled)?
}

pub(super) async fn file(
    store: &Store,
    max_bytes: u64,
    mut pieces: Streaming<v1::UploadFileRequest>,
) -> Result<v1::UploadFileResponse, Status> {
    let mut upload = Upload::new()?;
    while let Some(piece) = next_piece(&mut pieces).await? {
        if upload.size() + piece.data.len() as u64 > max_bytes {
            return Err(too_large(max_bytes));
        }
        upload.append(&piece.data).await?;
    }
    store.store_file(&upload).await?;
    Ok(v1::UploadFileResponse { hash: upload.hash().into() })
}

pub(super) async fn app(
    store: &Store,
    max_bytes: u64,
    mut pieces: Streaming<v1::UploadAppRequest>,
) -> Result<v1::UploadAppResponse, Status> {
    let (mut uploads, mut bytes) = (Vec::<(String, Upload)>::new(), 0);
    while let Some(piece) = next_piece(&mut pieces).await? {
        bytes += piece.data.len() as u64;
        if bytes > max_bytes {
            return Err(too_large(max_bytes));
        }
        let is_full = uploads.len() == MAX_APKS;
        match uploads.last_mut() {
            Some((name, upload)) if piece.file_name.is_empty() || piece.file_name == *name => {
                upload.append(&piece.data).await?
            }
            _ if is_full => return Err(Error::TooLarge(format!("an app has at most {MAX_APKS} APKs")).into()),
            _ => uploads.push_mut((piece.file_name, Upload::new()?)).1.append(&piece.data).await?,
        }
    }
    let app = tokio::task::block_in_place(|| describe(&uploads))?;
    for (_, upload) in &uploads {
        store.store_file(upload).await?;
    }
    let app_id = store.store_app(&app).await?;
    Ok(v1::UploadAppResponse { app_id, package: app.package, launcher: app.launcher, version: app.version })
}

fn describe(uploads: &[(String, Upload)]) -> Result<v1::App, Error> {
    let read = |(name, upload): &(String, Upload)| match Manifest::read(upload.path()) {
        Ok(manifest) => Ok((manifest, upload.hash())),
        Err(Error::TooLarge(cause)) => Err(Error::TooLarge(format!("{}: {cause}", clean(name)))),
        Err(error) => Err(Error::Invalid(format!("{}: {error}", clean(name)))),
    };
    let mut apks: Vec<_> = uploads.iter().map(read).collect::<Result<_, _>>()?;
    apks.sort_by(|a, b| a.0.split.cmp(&b.0.split));
    let not_one_build =
        |cause: &str| Error::Invalid(format!("{cause}; give one base APK, and any splits of the same build"));
    let (base, _) =
        apks.first().filter(|(base, _)| base.split.is_none()).ok_or_else(|| not_one_build("there is no base APK"))?;
    if apks.windows(2).any(|pair| pair[0].0.split == pair[1].0.split || pair[0].0.package != pair[1].0.package) {
        return Err(not_one_build("these APKs are not one app"));
    }
    let abis: std::collections::BTreeSet<_> = apks.iter().flat_map(|(manifest, _)| manifest.abis.clone()).collect();
    Ok(v1::App {
        package: base.package.clone(),
        launcher: base.launcher.clone().unwrap_or_default(),
        apks: apks.iter().map(|(_, hash)| hash.into()).collect(),
        files: Vec::new(),
        version: base.version_name.clone().or(base.version_code.map(|code| code.to_string())).unwrap_or_default(),
        min_api_level: base.min_sdk,
        abis: abis.into_iter().collect(),
    })
}
