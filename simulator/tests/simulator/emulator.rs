//! The stand-in `emulator`, in a child process since it reads its environment.

use std::{env, fs, net::TcpListener, process::Stdio};

use simulator::{AdbServer, App, emulator};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    process::Command,
};

use crate::{phone::assert_has, real_clients::Client};

const ARGUMENTS: &str = "SIMULATOR_TEST_EMULATOR_ARGUMENTS";

fn words(line: &str) -> Vec<String> {
    line.split(' ').map(str::to_owned).collect()
}

async fn console(port: u16, commands: &str) -> String {
    let mut socket = TcpStream::connect(("127.0.0.1", port)).await.unwrap();
    let mut answers = String::new();
    socket.write_all(commands.as_bytes()).await.unwrap();
    socket.read_to_string(&mut answers).await.unwrap();
    answers
}

#[tokio::test]
async fn an_unknown_avd_is_refused() {
    assert_has(&emulator(words("-avd pixel -ports 0,0")).await.unwrap_err().to_string(), "Unknown AVD name [pixel]");
}

#[tokio::test]
async fn it_announces_itself_restores_a_snapshot_and_dies() {
    if let Ok(arguments) = env::var(ARGUMENTS) {
        return emulator(words(&arguments)).await.unwrap();
    }
    let server = AdbServer::start(0).await.unwrap();
    let [port, adb_port] =
        [0; 2].map(|any| TcpListener::bind(("127.0.0.1", any)).unwrap()).map(|free| free.local_addr().unwrap().port());
    let client = Client {
        port: server.port(),
        serial: format!("emulator-{}", adb_port - 1),
        folder: tempfile::tempdir().unwrap(),
    };
    let mut child = Command::new(env::current_exe().unwrap())
        .arg("it_announces_itself")
        .env(ARGUMENTS, format!("-avd api35 -no-window -ports {port},{adb_port}"))
        .env("ANDROID_ADB_SERVER_PORT", server.port().to_string())
        .env("HOME", client.folder.path())
        .stdout(Stdio::null())
        .kill_on_drop(true)
        .spawn()
        .unwrap();
    assert_eq!(client.adb("wait-for-device shell sleep 3; getprop sys.boot_completed").await, "1\n");

    let auth =
        format!("auth {}", fs::read_to_string(client.folder.path().join(".emulator_console_auth_token")).unwrap());
    assert_has(&console(port, "kill\nquit\n").await, "KO: unknown command");
    assert_has(
        &console(port, &format!("{auth}\navd snapshot save clean\navd snapshot list\nquit\n")).await,
        " clean\r\nOK",
    );
    client.write("app.apk", &App::named("diary").unwrap().apk());
    assert_has(&client.adb("install app.apk").await, "Success");
    console(port, &format!("{auth}\navd snapshot load clean\nquit\n")).await;
    tokio::time::sleep(std::time::Duration::from_millis(200)).await;
    assert_eq!(client.adb("wait-for-device shell pm list packages -3; echo none").await, "none\n");

    console(port, &format!("{auth}\nkill\n")).await;
    assert!(child.wait().await.unwrap().success());
}
