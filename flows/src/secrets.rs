//! Keeps what came from the environment out of all that is stored or shown. `‹NAME›` stands in its place.

use regex::{Captures, Regex};
use std::borrow::Cow;

/// A shorter value would be found inside everything, so it is hidden only where it stands alone.
const SHORTEST_INFIX: usize = 4;

#[derive(Default)]
pub struct Secrets {
    /// The longest value first.
    values: Vec<(String, String)>,
    /// One group for each.
    any: Option<Regex>,
}

impl Secrets {
    pub(crate) fn new(mut values: Vec<(String, String)>) -> Result<Secrets, String> {
        values.retain(|(_, value)| !value.is_empty());
        values.sort_by_key(|(name, value)| (std::cmp::Reverse(value.len()), name.clone()));
        values.dedup();
        let group = |(_, value): &(String, String)| match regex::escape(value) {
            short if value.chars().count() < SHORTEST_INFIX => format!("(^{short}$)"),
            long => format!("({long})"),
        };
        // A button or a heading may show its words in capitals.
        let any = format!("(?i){}", Vec::from_iter(values.iter().map(group)).join("|"));
        let any = (!values.is_empty()).then(|| Regex::new(&any)).transpose();
        Ok(Secrets { values, any: any.map_err(|_| "the variables are too long to be kept secret; use shorter ones")? })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub(crate) fn are_in(&self, text: &str) -> bool {
        self.any.as_ref().is_some_and(|any| any.is_match(text))
    }

    pub fn hide<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let name = |found: &Captures| {
            let group = found.iter().skip(1).position(|group| group.is_some()).unwrap_or_default();
            format!("‹{}›", self.values[group].0)
        };
        self.any.as_ref().map_or(text.into(), |any| any.replace_all(text, name))
    }

    pub fn reveal(&self, text: &str) -> String {
        self.values.iter().fold(text.into(), |text, (name, value)| text.replace(&format!("‹{name}›"), value))
    }
}
