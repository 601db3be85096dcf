//! What to type into a field, so that the app takes it and it can be known again.

use crate::analysis::words_of;
use crate::task::Parameters;
use crate::ui::{Event, Flags, PUNCTUATION, Rng, TOKENS, View, tokens_in};
use rand::RngExt;
use rand::seq::IndexedRandom;

/// Where a dump does not give the input type, a field's name has to.
const NUMBERS: &str = "amount price cost number num count qty quantity weight age volume odometer mileage phone zip pin year \
    minutes hours seconds days duration distance size value total limit";
/// Large enough for a thousands separator.
const CHANCE_OF_A_LARGE_NUMBER: f64 = 0.25;
const LARGE: u32 = 1200;
const CHANCE_OF_PUNCTUATION: f64 = 0.1;
const CHANCE_OF_A_FREED_NAME: f64 = 0.5;
/// A team's own texts are typed as often as tokens.
const CHANCE_OF_A_GIVEN_TEXT: f64 = 0.5;
/// A second field for a password wants what the first got.
const PASSWORD: &str = "Secret-4711";

/// Every walk types the same series, so that walks meet the same screens again.
pub(super) struct Inputs {
    tokens: usize,
    numbers: u32,
    /// The name of an item that has been deleted, and the last such that was typed again.
    pub freed: Option<&'static str>,
    reused: Option<&'static str>,
}

impl Inputs {
    /// The series goes on from what these events type.
    pub(super) fn after(events: &[Event]) -> Inputs {
        let typed = events.iter().filter_map(|event| event.action.text()).flat_map(tokens_in);
        let used = typed.filter_map(|token| TOKENS.iter().position(|it| *it == token)).max();
        Inputs { tokens: used.map_or(0, |last| last + 1), numbers: 0, freed: None, reused: None }
    }

    pub(super) fn next(&mut self, field: &View, refuses_words: bool, parameters: &Parameters, rng: &mut Rng) -> String {
        let name = [field.short_id(), &field.description, &field.text].map(words_of).concat();
        let is_named = |any: &str| any.split(' ').any(|it| name.iter().any(|word| word == it));
        let is_given = parameters.texts != Parameters::default().texts && rng.random_bool(CHANCE_OF_A_GIVEN_TEXT);
        let holds_a_number =
            !field.text.is_empty() && field.text.chars().all(|c| c.is_ascii_digit() || ".,".contains(c));
        match () {
            _ if is_given => parameters.texts.choose(rng).cloned().unwrap_or_default(),
            _ if field.is(Flags::NUMERIC) || refuses_words || holds_a_number => self.number(rng),
            _ if field.is(Flags::PASSWORD) => PASSWORD.into(),
            _ if is_named("email mail") => format!("{}@example.org", self.token().to_lowercase()),
            _ if is_named("url link website") => format!("https://example.org/{}", self.token().to_lowercase()),
            _ if is_named(NUMBERS) && !is_named("name title note") => self.number(rng),
            _ if self.freed != self.reused && self.freed.is_some() && rng.random_bool(CHANCE_OF_A_FREED_NAME) => {
                self.reused = self.freed;
                self.freed.unwrap_or_default().into()
            }
            _ if rng.random_bool(CHANCE_OF_PUNCTUATION) => format!("{}{PUNCTUATION}", self.token()),
            _ => self.token().into(),
        }
    }

    fn token(&mut self) -> &'static str {
        self.tokens += 1;
        TOKENS[(self.tokens - 1) % TOKENS.len()]
    }

    /// They rise, as a reading of a meter must, and begin low enough for an hour or a day of the month.
    fn number(&mut self, rng: &mut Rng) -> String {
        self.numbers += 1;
        (10 + self.numbers + if rng.random_bool(CHANCE_OF_A_LARGE_NUMBER) { LARGE } else { 0 }).to_string()
    }
}
