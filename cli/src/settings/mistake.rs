//! Says where a setting is wrong, and what was likely meant.

use crate::exit::{Failure, bad_input};
use config::ConfigError;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Where the settings came from, so that a value out of range is blamed on the source that had the last word.
#[derive(Default)]
pub(super) struct Sources {
    pub file: Option<(PathBuf, String)>,
    overrides: HashMap<String, String>,
}

impl Sources {
    pub(super) fn note(&mut self, key: &str, source: String) {
        self.overrides.insert(key.rsplit('.').next().unwrap_or(key).into(), source);
    }

    /// A complaint starts with its setting's name.
    pub(super) fn blame(&self, complaint: &str) -> Failure {
        let name = complaint.split(' ').next().unwrap_or_default();
        let in_file = || self.file.as_ref().map(|(path, text)| place(path, text, Some(name)));
        let source = self.overrides.get(name).cloned().or_else(in_file);
        bad_input(source.map_or(complaint.into(), |source| format!("{source}: {complaint}")))
    }
}

pub(super) fn in_file(path: &Path, text: &str, error: &ConfigError) -> Failure {
    let cause = error.to_string();
    let key = quoted_after(&cause, "for key ").next().map(|key| key.rsplit('.').next().unwrap_or(key));
    of(&place(path, text, quoted_after(&cause, "unknown field ").next().or(key)), error)
}

fn place(path: &Path, text: &str, key: Option<&str>) -> String {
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
