//! What can go wrong, and its gRPC status.

use tonic::Status;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The caller's input.
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    NotFound(String),
    #[error("{0}")]
    TooLarge(String),
    #[error("no lease of this worker needs that")]
    NotLeased,
    #[error("the coordinator's Postgres has failed ({0}); check that it is running")]
    Database(#[from] sqlx::Error),
    /// The machine that the coordinator runs on.
    #[error("{0}")]
    Setup(String),
    #[error("stored data cannot be read ({0}); if a later release wrote it, upgrade this coordinator")]
    Unreadable(String),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn unreadable(cause: impl ToString) -> Error {
        Error::Unreadable(cause.to_string())
    }

    pub(crate) fn setup(cause: impl ToString) -> Error {
        Error::Setup(cause.to_string())
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Status {
        let status = match error {
            Error::Invalid(_) => Status::invalid_argument,
            Error::NotFound(_) => Status::not_found,
            Error::TooLarge(_) => Status::resource_exhausted,
            Error::NotLeased => Status::permission_denied,
            Error::Database(_) | Error::Setup(_) => Status::unavailable,
            Error::Unreadable(_) => Status::data_loss,
        };
        status(error.to_string())
    }
}
