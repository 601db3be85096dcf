//! Each limit, just under and far over. A call has a deadline, and the coordinator's memory is capped.

use crate::rig::{Process, Rig, eventually};
use crate::servers::{Puppet, any_profile, coordinator, count, get, line, postgres};
use futures::{StreamExt, stream};
use prost::Message;
use proto::v1::{self, campaign_service_client::CampaignServiceClient};
use std::time::Duration;
use tonic::{Code, Status};

const MOST_MB: u64 = 300;

fn code<T>(rig: &Rig, call: impl Future<Output = Result<T, Status>>) -> Code {
    let answer = rig.runtime.block_on(async { tokio::time::timeout(Duration::from_secs(60), call).await });
    answer.expect("an answer").map_or_else(|status| status.code(), |_| Code::Ok)
}

#[test]
fn uploads_are_limited_and_leave_nothing_behind() {
    let rig = Rig::without_adb(Vec::new());
    let postgres = postgres(&rig);
    std::fs::create_dir(rig.path("uploads")).unwrap();
    rig.set("TMPDIR", rig.path("uploads").display());
    rig.configure("max_upload_mb = 8");
    let (server, at) = coordinator(&rig, &postgres);
    let client = CampaignServiceClient::new(line(&rig, &at, None));
    let megabytes = |count| stream::repeat(v1::UploadFileRequest { data: vec![7; 1 << 20] }).take(count);
    let waiting = || server.open_files().filter(|path| path.starts_with(rig.path("uploads"))).count();

    let mut broken_off = client.clone();
    let half = rig.runtime.spawn(async move { broken_off.upload_file(megabytes(4).chain(stream::pending())).await });
    eventually("the upload has begun", || (waiting() == 1).then_some(()));
    assert_eq!(rig.path("uploads").read_dir().unwrap().count(), 0, "a kill would leave it behind");
    half.abort();
    drop(client);
    eventually("it is removed", || (waiting() == 0).then_some(()));
    let client = CampaignServiceClient::new(line(&rig, &at, None));
    assert_eq!(code(&rig, client.clone().upload_file(megabytes(1 << 20))), Code::ResourceExhausted);
    assert_eq!((waiting(), count(&rig, &postgres, "SELECT count(*) FROM file_chunks")), (0, 0));
    assert_eq!(code(&rig, client.clone().upload_file(megabytes(8))), Code::Ok);

    let one_piece = |bytes| stream::iter([v1::UploadFileRequest { data: vec![7; bytes] }]);
    assert_eq!(code(&rig, client.clone().upload_file(one_piece((4 << 20) - 16))), Code::Ok);
    assert_eq!(code(&rig, client.clone().upload_file(one_piece(400 << 20))), Code::ResourceExhausted);

    // An APK whose manifest unpacks to so many bytes, and says that it has so many.
    let pad = "import sys, zipfile as z; size, said = map(int, sys.argv[1:]); m = z.ZipFile('diary.apk').read('AndroidManifest.xml')
with z.ZipFile('padded.apk', 'w', z.ZIP_DEFLATED, compresslevel=1) as out:
    out.writestr('AndroidManifest.xml', m.ljust(size, b'\\0')); out.filelist[0].file_size = said";
    rig.apk("diary");
    let padded = |size: usize, said: usize| {
        Process::start(rig.command("python3", "-c").args([pad, &size.to_string(), &said.to_string()]))
            .wait()
            .exits(&[0]);
        let piece = v1::UploadAppRequest {
            file_name: "padded.apk".into(),
            data: std::fs::read(rig.path("padded.apk")).unwrap(),
        };
        code(&rig, client.clone().upload_app(stream::iter([piece])))
    };
    assert_eq!([padded(8 << 20, 8 << 20), padded(500 << 20, 500 << 20)], [Code::Ok, Code::ResourceExhausted]);
    assert_eq!(padded(500 << 20, 9_000), Code::ResourceExhausted);
    assert!(server.peak_mb() < MOST_MB, "{} MB", server.peak_mb());
}

#[test]
fn what_a_worker_sends_is_limited() {
    let rig = Rig::without_adb(Vec::new());
    let postgres = postgres(&rig);
    let (server, at) = coordinator(&rig, &postgres);
    let puppet = rig.runtime.block_on(Puppet::join(line(&rig, &at, None), &[], any_profile())).unwrap();
    let send = |result: Vec<u8>, blobs| code(&rig, puppet.clone().send(Default::default(), result, blobs));
    let blob = |blob: Vec<u8>| {
        let start = Some(v1::Screen { layout: proto::digest(&blob).into(), ..Default::default() });
        let result = v1::TaskResult { traces: vec![v1::Trace { start, ..Default::default() }], ..Default::default() };
        send(result.encode_to_vec(), vec![blob])
    };
    let picture = |bytes: usize| blob([&b"\x89PNG"[..], &vec![0; bytes]].concat());
    let nested = |depth| {
        let views = (0..depth).map(|depth| v1::View { depth, ..Default::default() }).collect();
        blob(v1::Layout { views, ..Default::default() }.encode_to_vec())
    };
    let flat = |views| blob([0x1a, 0].repeat(views));
    let traces = |traces| send([0x0a, 0].repeat(traces), Vec::new());
    let under_and_over = [
        ("message", picture((16 << 20) - 200), picture(400 << 20)),
        ("depth", nested(500), nested(50_000)),
        ("views", flat(50_000), flat(8_000_000)),
        ("parts", traces(500_000), traces(8_000_000)),
    ];
    for (limit, under, over) in under_and_over {
        assert_eq!((under, over), (Code::Ok, Code::ResourceExhausted), "{limit}");
    }
    assert!(server.peak_mb() < MOST_MB, "{} MB", server.peak_mb());
}

#[test]
fn a_caller_that_asks_too_often_is_told_to_wait_and_probes_are_not() {
    let rig = Rig::without_adb(Vec::new());
    let postgres = postgres(&rig);
    rig.configure("requests_per_second = 10");
    let (server, at) = coordinator(&rig, &postgres);
    let client = CampaignServiceClient::new(line(&rig, &at, None));
    let at_once = |calls| {
        let call = async |_| client.clone().list_workers(v1::ListWorkersRequest::default()).await.err();
        Vec::from_iter(rig.runtime.block_on(futures::future::join_all((0..calls).map(call))).into_iter().flatten())
    };
    assert!(at_once(10).is_empty());
    let refused = at_once(1_000);
    assert!(
        refused.len() > 500 && refused.iter().all(|it| it.code() == Code::ResourceExhausted && proto::is_transient(it))
    );
    eventually("HTTP is refused too", || (get(&server, "/none", None).0 == 429).then_some(()));
    assert_eq!(get(&server, "/readyz", None).0, 200);
}
