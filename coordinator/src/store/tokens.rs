//! Tokens. Only a hash of each secret is kept; a secret is long and random, so a quick hash will do.

use super::{Store, clean};
use crate::{Error, Result, Role};
use engine::Digest;
use uuid::Uuid;

const SHORTEST_SECRET: usize = 24;

#[derive(Clone, serde::Serialize, sqlx::FromRow)]
pub struct Token {
    #[serde(skip)]
    pub(crate) hash: Digest,
    pub name: String,
    pub role: String,
    pub created: String,
    pub revoked: bool,
}

impl Token {
    /// 244 random bits, behind a prefix by which a scanner can know it.
    pub fn new_secret() -> String {
        format!("sidetrip_{}{}", Uuid::new_v4().simple(), Uuid::new_v4().simple())
    }
}

impl Store {
    /// Making the same token again changes nothing.
    pub async fn create_token(&self, name: &str, role: Role, secret: &str) -> Result<()> {
        if name.is_empty() || name != clean(name) {
            return Err(Error::Invalid("the token's name is empty, too long or not one line; give another".into()));
        } else if secret.len() < SHORTEST_SECRET || !secret.bytes().all(|byte| byte.is_ascii_graphic()) {
            let cure = "make one with `openssl rand -hex 32`";
            return Err(Error::Invalid(format!(
                "a secret has {SHORTEST_SECRET} or more ASCII characters and no space; {cure}"
            )));
        }
        let hash = proto::digest(secret.as_bytes());
        let insert = sqlx::query("INSERT INTO tokens (hash, name, role) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING");
        insert.bind(hash).bind(name).bind(role.name()).execute(&self.pool).await?;
        match self.tokens().await?.into_iter().find(|token| token.hash == hash) {
            Some(token) if (&*token.name, &*token.role, token.revoked) == (name, role.name(), false) => Ok(()),
            Some(_) => Err(Error::Invalid("that secret is, or was, another token's; give a new one".into())),
            None => Err(Error::Invalid(format!("a token is named {name:?} already; revoke it, or give another name"))),
        }
    }

    pub async fn revoke_token(&self, name: &str) -> Result<()> {
        let update = sqlx::query("UPDATE tokens SET revoked_at = now() WHERE name = $1 AND revoked_at IS NULL");
        let revoked = update.bind(clean(name)).execute(&self.pool).await?.rows_affected();
        let unknown =
            || Error::NotFound(format!("no token is named {:?}; `sidetrip token list` lists them", clean(name)));
        (revoked > 0).then_some(()).ok_or_else(unknown)
    }

    pub async fn tokens(&self) -> Result<Vec<Token>> {
        let select = r#"SELECT hash, name, role, to_char(created_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"') AS created,
            revoked_at IS NOT NULL AS revoked FROM tokens ORDER BY created_at"#;
        Ok(sqlx::query_as(select).fetch_all(&self.pool).await?)
    }
}
