//! Says where a setting is wrong, and what was likely meant.

use crate::exit::{Failure, bad_input};
use config::ConfigError;
use std::path::Path;

/// The source that put a value out of range, and the complaint. A later source may still mend it.
#[derive(Default)]
pub(super) struct Blame(Option<(String, String)>);

impl Blame {
    /// `source` is given the setting's name.
    pub(super) fn note(&mut self, complaint: Option<String>, source: impl FnOnce(&str) -> String) {
        if complaint.as_ref() != self.0.as_ref().map(|(_, known)| known) {
            self.0 = complaint.map(|it| (source(it.split(' ').next().unwrap_or_default()), it));
        }
    }

    pub(super) fn verdict(self) -> Result<(), Failure> {
        self.0.map_or(Ok(()), |(source, complaint)| Err(bad_input(format!("{source}: {complaint}"))))
    }
}

pub(super) fn in_file(path: &Path, text: &str, error: &ConfigError) -> Failure {
    let cause = error.to_string();
    let key = quoted_after(&cause, "for key ").next().map(|key| key.rsplit('.').next().unwrap_or(key));
    of(&place(path, text, quoted_after(&cause, "unknown field ").next().or(key)), error)
}

pub(super) fn place(path: &Path, text: &str, key: Option<&str>) -> String {
    let line = key.and_then(|key| line_of(key, text));
    format!("{}{}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())
}

pub(super) fn of(source: &str, error: &ConfigError) -> Failure {
    let cause = error.to_string().replace("expected a duration", "expected a duration such as 90s or 30m");
    let mut names = quoted_after(cause.split("for key").next().unwrap_or_default(), "unknown field ");
    if let Some(name) = names.next()
        && let Some(nearest) = names.min_by_key(|known| distance(name, known))
    {
        return bad_input(format!("{source}: there is no setting `{name}`; did you mean `{nearest}`?"));
    }
    // The parser quotes the line that it stumbles on, which may hold a secret.
    let may_be_secret =
        |line: &&str| line.contains(" | ") && ["token", "secret", "input", "://"].iter().any(|it| line.contains(it));
    let cause = Vec::from_iter(cause.lines().filter(|line| !may_be_secret(line))).join("\n");
    bad_input(format!("{source} is wrong: {}; correct it, or leave it out", cause.trim_end()))
}

/// The names in backticks, from these words on.
fn quoted_after<'a>(message: &'a str, words: &str) -> impl Iterator<Item = &'a str> {
    message.split_once(words).map_or("", |(_, rest)| rest).split('`').skip(1).step_by(2)
}

/// A name that holds the other, as `timeout` holds `time`, is nearer than its letters say.
fn distance(name: &str, known: &str) -> (bool, usize) {
    let edits = strsim::damerau_levenshtein(name, known);
    (edits > 2 && !name.contains(known) && !known.contains(name), edits)
}

/// Where it is first a key or a table's name.
fn line_of(name: &str, text: &str) -> Option<usize> {
    let names_it = |line: &str| {
        let parts = line.split('#').next().unwrap_or_default().split_inclusive(['=', '.', ']']);
        let mut keys = parts.filter_map(|part| part.strip_suffix(['=', '.', ']'])?.rsplit(['[', '{', ',']).next());
        keys.any(|key| key.trim().trim_matches(['"', '\'']).eq_ignore_ascii_case(name))
    };
    text.lines().position(names_it).map(|index| index + 1)
}
