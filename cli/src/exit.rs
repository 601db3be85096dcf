//! The exit codes, which scripts depend on.

use std::fmt::Display;
use tonic::Code;

pub(crate) type Outcome<T = Verdict> = Result<T, Failure>;

pub(crate) enum Verdict {
    /// 0
    Clean,
    /// 1
    Findings,
}

impl Verdict {
    pub(crate) fn of(findings: u64) -> Verdict {
        if findings == 0 { Verdict::Clean } else { Verdict::Findings }
    }
}

pub(crate) struct Failure {
    pub code: u8,
    /// The cause, and the cure.
    pub message: String,
}

const INFRASTRUCTURE: u8 = 3;

impl Failure {
    pub(crate) fn is_of_infrastructure(&self) -> bool {
        self.code == INFRASTRUCTURE
    }
}

pub(crate) fn bad_input(message: impl Display) -> Failure {
    Failure { code: 2, message: message.to_string() }
}

pub(crate) fn infrastructure(message: impl Display) -> Failure {
    Failure { code: INFRASTRUCTURE, message: message.to_string() }
}

impl From<tonic::Status> for Failure {
    fn from(status: tonic::Status) -> Failure {
        match status.code() {
            _ if proto::is_transient(&status) => infrastructure(status.message()),
            Code::InvalidArgument
            | Code::NotFound
            | Code::ResourceExhausted
            | Code::Unauthenticated
            | Code::PermissionDenied => bad_input(status.message()),
            Code::Unimplemented => {
                infrastructure("the server is no Sidetrip coordinator of this release; correct --coordinator")
            }
            _ => infrastructure(status.message()),
        }
    }
}

impl From<coordinator::Error> for Failure {
    fn from(error: coordinator::Error) -> Failure {
        tonic::Status::from(error).into()
    }
}

impl From<proto::Invalid> for Failure {
    fn from(invalid: proto::Invalid) -> Failure {
        bad_input(invalid)
    }
}

impl From<worker::Fault> for Failure {
    fn from(fault: worker::Fault) -> Failure {
        if let worker::Fault::Refused(_) = fault { bad_input(fault) } else { infrastructure(fault) }
    }
}
