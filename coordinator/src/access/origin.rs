//! A browser sends its user's password with any site's request, and reaches loopback for any site. So it is asked
//! which site a request is from.

use axum::extract::Request;
use axum::http::{HeaderName, header};

fn header(request: &Request, name: HeaderName) -> Option<&str> {
    request.headers().get(name).map(|value| value.to_str().unwrap_or_default())
}

/// A program that is no browser sends neither header, and has no user's password to misuse.
pub(super) fn is_forged(request: &Request) -> bool {
    let is_foreign = match (header(request, HeaderName::from_static("sec-fetch-site")), header(request, header::ORIGIN))
    {
        (Some(site), _) => !["same-origin", "none"].contains(&site),
        (None, Some(origin)) => origin.split_once("://").map(|(_, host)| host) != header(request, header::HOST),
        (None, None) => false,
    };
    is_foreign && !request.method().is_safe()
}

/// Another site can point its own name at this machine, but cannot be called by one of these.
pub(super) fn names_this_machine(request: &Request) -> bool {
    header(request, header::HOST).is_none_or(|host| {
        let name = host.split(':').next().unwrap_or_default();
        host.starts_with('[') || name == "localhost" || name.parse::<std::net::Ipv4Addr>().is_ok()
    })
}
