//! One page of a list.

use crate::{Error, Result};

pub(super) struct Page {
    pub offset: i64,
    pub size: i64,
}

impl Page {
    pub(super) fn new(size: u32, token: &str) -> Result<Page> {
        let offset = if token.is_empty() { Ok(0) } else { token.parse::<u32>() };
        let offset =
            offset.map_err(|_| Error::Invalid("the page token is not one; pass on the last answer's".into()))?;
        Ok(Page { offset: offset.into(), size: if size == 0 { 100 } else { size.min(1_000).into() } })
    }

    pub(super) fn of<T>(&self, all: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        all.skip(self.offset as usize).take(self.size as usize)
    }

    pub(super) fn next(&self, listed: usize) -> String {
        if (listed as i64) < self.size { String::new() } else { (self.offset + self.size).to_string() }
    }
}
