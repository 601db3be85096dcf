//! The client's side of a connection to any of several coordinators.

use crate::Invalid;
use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use tonic::transport::{Channel, Endpoint};
use tonic::{Code, Status};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// A half-open connection looks healthy until something is sent on it.
const PING_EVERY: Duration = Duration::from_secs(5);

/// Any coordinator can serve any call, so a client keeps to one until it fails.
#[derive(Clone)]
pub struct Coordinators {
    urls: String,
    channels: Arc<[Channel]>,
    current: Arc<AtomicUsize>,
}

impl Coordinators {
    /// Nothing is dialled until the first call.
    pub fn new(urls: &[String]) -> Result<Coordinators, Invalid> {
        let channels = urls.iter().map(|url| channel(url)).collect::<Result<Arc<_>, _>>()?;
        if channels.is_empty() {
            return Err(Invalid("no coordinator is named; give --coordinator URL".into()));
        }
        Ok(Coordinators { urls: urls.join(", "), channels, current: Arc::default() })
    }

    /// Tries each coordinator once. The call must be safe to repeat.
    pub async fn call<T, F>(&self, deadline: Duration, call: impl Fn(Channel) -> F) -> Result<T, Status>
    where
        F: Future<Output = Result<T, Status>>,
    {
        let (mut cause, mut own) = (String::new(), None);
        let first = self.current.load(Relaxed);
        for index in (first..first + self.channels.len()).map(|turn| turn % self.channels.len()) {
            match tokio::time::timeout(deadline, call(self.channels[index].clone())).await {
                Err(_) => cause = "it did not answer in time".into(),
                // The coordinator itself says what it lacks.
                Ok(Err(status)) if status.code() == Code::Unavailable && status.source().is_none() => {
                    own = Some(status)
                }
                Ok(Err(status)) if is_transient(&status) => cause = root_cause(&status),
                Ok(answer) => {
                    self.current.store(index, Relaxed);
                    return answer;
                }
            }
        }
        let cure = "start one with `sidetrip coordinator`, or correct --coordinator";
        Err(own.unwrap_or_else(|| {
            Status::unavailable(format!("no coordinator can serve at {} ({cause}); {cure}", self.urls))
        }))
    }
}

/// Whether the same call may succeed later, or elsewhere.
pub fn is_transient(status: &Status) -> bool {
    matches!(
        status.code(),
        Code::Unavailable | Code::Unknown | Code::Cancelled | Code::DeadlineExceeded | Code::Internal
    )
}

fn root_cause(status: &Status) -> String {
    let causes = std::iter::successors(status.source(), |&error| error.source());
    causes.last().map_or_else(|| status.message().to_owned(), ToString::to_string)
}

fn channel(url: &str) -> Result<Channel, Invalid> {
    let full = if url.contains("://") { url.to_owned() } else { format!("http://{url}") };
    let is_usable =
        |endpoint: &Endpoint| endpoint.uri().scheme_str() == Some("http") && endpoint.uri().host().is_some();
    let endpoint = Endpoint::from_shared(full).ok().filter(is_usable);
    let endpoint =
        endpoint.ok_or_else(|| Invalid(format!("{url:?} is no coordinator URL; write it as http://HOST:PORT")))?;
    let pinged =
        endpoint.http2_keep_alive_interval(PING_EVERY).keep_alive_timeout(PING_EVERY).keep_alive_while_idle(true);
    Ok(pinged.connect_timeout(CONNECT_TIMEOUT).connect_lazy())
}
