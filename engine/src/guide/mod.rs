//! What a team tells Sidetrip about its app: how to get in, what to keep out of, and which tests to start from.

mod censor;
pub(crate) mod export;
mod flow;
mod genie;
mod maestro;
mod secrets;
mod selector;
#[cfg(test)]
mod tests;
mod variables;
mod yaml;

pub use flow::{Act, Aim, Command, Condition, Op, Spot, SwipeEnd};
pub use maestro::{LOOKUP, OPTIONAL_LOOKUP, read_flow};
pub use secrets::Secrets;
pub use selector::Selector;

use crate::{Event, Layout};
use selector::Pattern;
use serde::Deserialize;
use std::fmt;

/// A seed flow is followed for at most so many events.
const MAX_SEED_EVENTS: u32 = 200;

/// Where files and variables come from.
pub trait Surroundings {
    /// The error is a cause and a cure.
    fn file(&mut self, path: &str) -> Result<String, String>;
    fn variable(&mut self, name: &str) -> Option<String>;
    /// Whether a flow is only being looked at, with each variable standing for itself as `${NAME}`.
    fn is_dry(&self) -> bool {
        false
    }
}

#[derive(Debug, thiserror::Error)]
pub struct GuideError {
    file: String,
    /// 0 for the whole file.
    line: usize,
    reason: String,
}

/// A guide as people write it.
#[derive(Clone, Default, PartialEq)]
pub struct GuideSettings {
    pub setup_flow: Option<String>,
    pub rule_flows: Vec<String>,
    pub seed_flows: Vec<String>,
    pub genie_files: Vec<String>,
    pub avoid: Vec<ViewPattern>,
    pub ignore: Vec<ViewPattern>,
    pub fields: Vec<ViewPattern>,
}

/// What is empty matches anything.
#[derive(Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ViewPattern {
    pub text: String,
    pub id: String,
    pub class: String,
    pub activity: String,
    pub page: String,
    /// For a field.
    pub input: String,
}

#[derive(Default)]
pub struct Guide {
    pub setup: Vec<Command>,
    pub rules: Vec<Rule>,
    pub seeds: Vec<Vec<Command>>,
    pub secrets: Secrets,
    /// The parts of Genie's files that mean nothing here, each as a sentence.
    pub unused: Vec<String>,
    pub avoid: Vec<Selector>,
    pub ignore: Vec<Selector>,
    fields: Vec<(Selector, String)>,
}

/// What to do whenever a screen appears.
pub struct Rule {
    pub when: Condition,
    /// One each time, in rotation.
    pub turns: Vec<Vec<Command>>,
    pub is_once: bool,
}

impl GuideError {
    fn new(file: &str, line: usize, reason: impl Into<String>) -> GuideError {
        GuideError { file: file.into(), line, reason: reason.into() }
    }
}

impl fmt::Display for GuideError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            0 => write!(f, "{}: {}", self.file, self.reason),
            line => write!(f, "{}:{line}: {}", self.file, self.reason),
        }
    }
}

impl Guide {
    pub fn read(settings: &GuideSettings, surroundings: &mut dyn Surroundings) -> Result<Guide, GuideError> {
        let (mut guide, mut reader) = (Guide::default(), maestro::Reader::new(surroundings));
        if let Some(file) = &settings.setup_flow {
            guide.setup = reader.flow(file)?;
        }
        for file in &settings.rule_flows {
            guide.rules.push(Rule::of(file, reader.flow(file)?)?);
        }
        reader.done = settings.setup_flow.as_deref().map(maestro::tidy);
        for file in &settings.seed_flows {
            guide.seeds.push(reader.flow(file).and_then(|flow| fit_for_a_seed(&flow).map(|()| flow))?);
        }
        let variables = &mut reader.variables;
        for file in &settings.genie_files {
            let text = variables.surroundings.file(file).map_err(|reason| GuideError::new(file, 0, reason))?;
            genie::read(file, &text, &mut guide).map_err(|(line, reason)| GuideError::new(file, line, reason))?;
        }
        let wrong = |name: &'static str| move |reason| GuideError::new(&format!("the setting `{name}`"), 0, reason);
        for pattern in &settings.avoid {
            guide.avoid.push(pattern.selector(false).map_err(wrong("avoid"))?);
        }
        for pattern in &settings.ignore {
            guide.ignore.push(pattern.selector(true).map_err(wrong("ignore"))?);
        }
        for pattern in &settings.fields {
            let input = Some(&pattern.input)
                .filter(|it| !it.is_empty())
                .ok_or("an entry has no `input`; say what to type".into());
            let field = input.and_then(|input| Ok((pattern.selector(true)?, variables.fill(input)?)));
            guide.fields.push(field.map_err(wrong("fields"))?);
        }
        let secrets = Secrets::new(std::mem::take(&mut variables.secrets));
        Ok(Guide { secrets: secrets.map_err(|reason| GuideError::new("the environment", 0, reason))?, ..guide })
    }

    /// The most events that each seed flow comes to.
    pub fn seed_events(&self) -> Vec<u32> {
        let events = |flow: &Vec<Command>| flow.iter().map(Command::events).fold(0, u32::saturating_add);
        self.seeds.iter().map(|flow| events(flow).min(MAX_SEED_EVENTS)).collect()
    }

    /// What is to be typed into the event's field, if that is laid down.
    pub fn input_for(&self, event: &Event, layout: &Layout) -> Option<String> {
        let field = event.action.text().filter(|_| !self.fields.is_empty()).and(event.receiver(layout))?.view;
        // In Compose a field's hint is a view inside it.
        let is_it = |selector: &Selector| selector.each(layout).any(|view| layout.subtree(field).contains(&view));
        self.fields.iter().find(|(selector, _)| is_it(selector)).map(|(_, input)| self.secrets.hide(input).into())
    }
}

/// A seed is a list of events, so that it can be played again with detours.
fn fit_for_a_seed(commands: &[Command]) -> Result<(), GuideError> {
    commands.iter().try_for_each(|command| match command.op {
        // Of the keys, there are events for Home, Back and Enter.
        Op::Act(Act::OpenLink(_)) | Op::Act(Act::Key(0..=2 | 5..=65 | 67..)) => {
            let reason = format!("a seed cannot hold this `{}`; move it into the set-up flow", command.name);
            Err(GuideError::new(&command.file, command.line, reason))
        }
        _ => fit_for_a_seed(command.commands()),
    })
}

impl Rule {
    /// Its screen is that on which its first command finds its view.
    fn of(file: &str, commands: Vec<Command>) -> Result<Rule, GuideError> {
        let first = commands.iter().find(|command| !matches!(command.op, Op::Nothing));
        let when = match first.map(|command| &command.op) {
            Some(Op::Wait(condition, _) | Op::Repeat { condition, .. }) if condition.awaits_a_view() => {
                condition.clone()
            }
            Some(Op::Tap { aim: Aim { view: Some(view), .. }, .. }) => Condition::showing(view),
            _ => {
                let reason =
                    "a rule flow does not say which screen is its own; begin it with `assertVisible` or `tapOn`";
                return Err(GuideError::new(file, first.map_or(0, |command| command.line), reason));
            }
        };
        Ok(Rule { when, turns: vec![commands], is_once: false })
    }
}

impl ViewPattern {
    fn selector(&self, needs_a_view: bool) -> Result<Selector, String> {
        let pattern = |source: &String| (!source.is_empty()).then(|| Pattern::new(source)).transpose();
        let selector = Selector {
            text: pattern(&self.text)?,
            id: pattern(&self.id)?,
            class: pattern(&self.class)?,
            activity: pattern(&self.activity)?,
            page: pattern(&self.page)?,
            ..Selector::default()
        };
        let names_a_screen = selector.activity.is_some() || selector.page.is_some();
        match selector.names_a_view() || (names_a_screen && !needs_a_view) {
            true => Ok(selector),
            false => Err("an entry names no view; give it a `text`, an `id` or a `class`".into()),
        }
    }
}
