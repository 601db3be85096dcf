//! `coordinator` and `worker`

use crate::exit::{Outcome, Verdict, bad_input, infrastructure};
use crate::settings::Settings;
use coordinator::{PrivatePostgres, Store};
use std::io::ErrorKind;
use std::net::SocketAddr;
use tokio::net::TcpListener;
use tokio::signal::unix::{Signal, SignalKind, signal};

/// Ctrl-C and SIGTERM. While this lives they no longer end the process, so what it started can be stopped in order.
pub(crate) struct Interrupts(Signal, Signal);

impl Interrupts {
    pub(crate) fn catch() -> Outcome<Interrupts> {
        let catch = |kind| signal(kind).map_err(infrastructure);
        Ok(Interrupts(catch(SignalKind::interrupt())?, catch(SignalKind::terminate())?))
    }

    pub(crate) async fn next(&mut self) {
        tokio::select! {
            _ = self.0.recv() => {}
            _ = self.1.recv() => {}
        }
    }
}

pub(crate) async fn listen(address: &str) -> Outcome<(TcpListener, SocketAddr)> {
    let listener = TcpListener::bind(address).await.map_err(|cause| match cause.kind() {
        ErrorKind::AddrInUse => {
            infrastructure(format!("{address} is in use; stop what listens there, or give another port"))
        }
        _ => bad_input(format!("cannot listen on {address} ({cause}); give an address of this machine, as HOST:PORT")),
    })?;
    let bound = listener.local_addr().map_err(infrastructure)?;
    if !bound.ip().is_loopback() {
        tracing::warn!("whoever can reach {bound} can use it: there is no authentication");
    }
    Ok((listener, bound))
}

pub(crate) async fn coordinator(settings: Settings) -> Outcome {
    let mut interrupts = Interrupts::catch()?;
    let (store, _postgres) = match (&settings.database_url, &settings.state_dir) {
        (Some(url), _) => (Store::connect(url).await?, None),
        (None, Some(state_dir)) => {
            let postgres = PrivatePostgres::start(state_dir).await?;
            (postgres.store().await?, Some(postgres))
        }
        (None, None) => {
            return Err(bad_input(
                "no database is named; give --database-url URL, or --state-dir DIR for a private one",
            ));
        }
    };
    let (grpc, address) = listen(settings.listen()).await?;
    let mut http = None;
    if let Some(address) = &settings.http_listen {
        let (listener, address) = listen(address).await?;
        tracing::info!("serving HTTP on http://{address}");
        http = Some(listener);
    }
    tracing::info!("serving gRPC on http://{address}");
    tokio::select! {
        stopped = coordinator::serve(store, grpc, http) => stopped?,
        () = interrupts.next() => {}
    }
    Ok(Verdict::Clean)
}

pub(crate) async fn worker(settings: Settings) -> Outcome {
    let mut interrupts = Interrupts::catch()?;
    tokio::select! {
        stopped = worker::run(settings.worker()?, settings.coordinators()?) => stopped?,
        () = interrupts.next() => {}
    }
    Ok(Verdict::Clean)
}
