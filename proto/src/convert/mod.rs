//! Between the wire's types and the engine's. What comes from the wire is checked here, once.

mod finding;
mod settings;
mod setup;
mod trace;
mod work;

pub(crate) use trace::encode_outcome;
pub use trace::{decode_layout, decode_trace};

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(pub String);

impl From<Invalid> for tonic::Status {
    fn from(invalid: Invalid) -> tonic::Status {
        tonic::Status::invalid_argument(invalid.0)
    }
}

impl From<prost::DecodeError> for Invalid {
    fn from(error: prost::DecodeError) -> Invalid {
        Invalid(error.to_string())
    }
}

fn unknown(what: &str) -> Invalid {
    Invalid(format!("{what} is missing, or from a later release; run the same release on both sides"))
}

fn each<A, B: From<A>>(items: impl IntoIterator<Item = A>) -> Vec<B> {
    items.into_iter().map(B::from).collect()
}

fn try_each<A, B: TryFrom<A>>(items: Vec<A>) -> Result<Vec<B>, B::Error> {
    items.into_iter().map(B::try_from).collect()
}
