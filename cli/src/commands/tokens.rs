//! `token`. It goes to the database itself, since the first token cannot be asked of a coordinator.

use super::servers::open_store;
use crate::args::TokenAction;
use crate::exit::{Outcome, Verdict};
use crate::output::{note, print, print_json, print_table};
use crate::settings::{Settings, read_secret};
use coordinator::Token;

pub(crate) async fn token(action: &TokenAction, settings: Settings) -> Outcome {
    let (store, _postgres) = open_store(&settings).await?;
    match action {
        TokenAction::Create { name, role, secret_file: Some(file) } => {
            store.create_token(name, *role, &read_secret(file)?).await?
        }
        TokenAction::Create { name, role, secret_file: None } => {
            let secret = Token::new_secret();
            store.create_token(name, *role, &secret).await?;
            print(secret);
        }
        TokenAction::List { json: true } => print_json(serde_json::json!({ "tokens": store.tokens().await? })),
        TokenAction::List { json: false } => {
            let row = |it: Token| [it.name, it.role, it.created, if it.revoked { "revoked" } else { "valid" }.into()];
            print_table(["NAME", "ROLE", "CREATED", "STATE"], store.tokens().await?.into_iter().map(row));
        }
        TokenAction::Revoke { name } => {
            store.revoke_token(name).await?;
            note(format_args!("{name} is revoked."));
        }
    }
    Ok(Verdict::Clean)
}
