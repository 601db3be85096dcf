//! Reads Maestro's flows. What Sidetrip cannot run is refused, with its file and line.
//!
//! Invariant: no message repeats a value, which may be a secret.

mod options;

use crate::flow::{Act, Aim, Command, Condition, Op, Spot, SwipeEnd};
use crate::variables::Variables;
use crate::yaml::{self, Entries, Flaw, Node, Value};
use crate::{SetupError, Surroundings};
use engine::Direction;
use std::time::Duration;

/// Maestro's own waits: for a view that must come, for one that may, and for one to scroll to.
pub const LOOKUP: Duration = Duration::from_secs(17);
pub const OPTIONAL_LOOKUP: Duration = Duration::from_secs(7);
const SCROLLING: Duration = Duration::from_secs(20);
const MAX_COMMANDS: usize = 10_000;
const MAX_NESTING: usize = 16;
const MAX_REPEATS: u32 = 100;

const KEYS: [(&str, u16); 9] = [
    ("enter", 66),
    ("back", 4),
    ("home", 3),
    ("backspace", 67),
    ("tab", 61),
    ("escape", 111),
    ("volumeup", 24),
    ("volumedown", 25),
    ("remotemenu", 82),
];
const DIRECTIONS: [(&str, Direction); 4] =
    [("up", Direction::Up), ("down", Direction::Down), ("left", Direction::Left), ("right", Direction::Right)];
const IS_SIDEWAYS: [(&str, bool); 3] = [("portrait", false), ("landscapeleft", true), ("landscaperight", true)];
/// Options that only tune Maestro's waiting and its output.
const TUNING: [&str; 5] = ["label", "retryTapIfNoChange", "waitUntilVisible", "waitToSettleTimeoutMs", "delay"];

/// A flaw in the file that is being read, or the error of one that it has drawn in.
enum Refusal {
    Here(Flaw),
    Elsewhere(SetupError),
}

impl From<Flaw> for Refusal {
    fn from(flaw: Flaw) -> Refusal {
        Refusal::Here(flaw)
    }
}

pub(crate) struct Reader<'a> {
    pub variables: Variables<'a>,
    /// A file that has run already, and that other flows need not run again.
    pub done: Option<String>,
    /// The files being read, outermost first, each with the app that its header names.
    open: Vec<(String, String)>,
    count: usize,
}

pub fn read_flow(file: &str, surroundings: &mut dyn Surroundings) -> Result<Vec<Command>, SetupError> {
    Reader::new(surroundings).flow(file)
}

/// A path without `.` and with as few `..` as it can have, so that each file has one name.
pub(crate) fn tidy(path: &str) -> String {
    let mut parts = Vec::new();
    for (place, part) in path.split('/').enumerate() {
        match part {
            "" if place > 0 => {}
            "." => {}
            ".." if parts.last().is_some_and(|last| !["", ".."].contains(last)) => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

pub(crate) fn key_code(name: &str) -> Option<u16> {
    choose(&KEYS, name)
}

pub(crate) fn direction(name: &str) -> Option<Direction> {
    choose(&DIRECTIONS, name)
}

fn choose<T: Copy>(choices: &[(&str, T)], name: &str) -> Option<T> {
    let name = name.replace([' ', '_'], "").to_lowercase();
    choices.iter().find(|(known, _)| *known == name).map(|(_, choice)| *choice)
}

impl<'a> Reader<'a> {
    pub(crate) fn new(surroundings: &'a mut dyn Surroundings) -> Reader<'a> {
        Reader { variables: Variables::new(surroundings), done: None, open: Vec::new(), count: 0 }
    }

    pub(crate) fn flow(&mut self, file: &str) -> Result<Vec<Command>, SetupError> {
        let file = tidy(file);
        let text = self.variables.surroundings.file(&file).map_err(|reason| SetupError::new(&file, 0, reason))?;
        self.count = 0;
        self.source(&file, &text)
    }

    fn source(&mut self, file: &str, text: &str) -> Result<Vec<Command>, SetupError> {
        self.open.push((file.into(), String::new()));
        let scope = self.variables.scope();
        let commands = self.documents(text);
        self.variables.leave(scope);
        self.open.pop();
        commands.map_err(|refusal| match refusal {
            Refusal::Here((line, reason)) => SetupError::new(file, line, reason),
            Refusal::Elsewhere(error) => error,
        })
    }

    fn documents(&mut self, text: &str) -> Result<Vec<Command>, Refusal> {
        let documents = yaml::documents(text)?;
        let (mut header, body) = match &documents[..] {
            [header @ Node { value: Value::Map(_), .. }, body] => (header.entries(""), body),
            [body @ Node { value: Value::List(_), .. }] => return self.commands(body),
            _ => {
                return Err(
                    (1, "it is no Maestro flow; write `appId: …`, then `---`, then a list of commands".into()).into()
                );
            }
        };
        let app = header.take("appId").and_then(Node::text).unwrap_or_default();
        self.open.last_mut().into_iter().for_each(|(_, named)| *named = app.into());
        self.define(header.take("env"))?;
        let opening = header.take("onFlowStart").map(|list| self.commands(list)).transpose()?;
        Ok([opening.unwrap_or_default(), self.commands(body)?].concat())
    }

    fn define(&mut self, env: Option<&Node>) -> Result<(), Flaw> {
        for (name, _, value) in env.map(|env| env.entries("").rest()).unwrap_or_default() {
            let value = self.text(value)?;
            self.variables.define(name, value);
        }
        Ok(())
    }

    fn commands(&mut self, list: &Node) -> Result<Vec<Command>, Refusal> {
        list.list()?.iter().map(|node| self.command(node)).collect()
    }

    fn command(&mut self, node: &Node) -> Result<Command, Refusal> {
        let none = Node { line: node.line, value: Value::Null };
        let line = node.line;
        let (name, value) = match (node.text(), &node.entries("").rest()[..]) {
            (Some(name), _) => (name, &none),
            (_, [(name, _, value)]) => (*name, *value),
            _ => return Err((line, "each dash takes one command; indent its options under it".into()).into()),
        };
        self.count += 1;
        if self.count > MAX_COMMANDS {
            return Err((line, format!("a flow has at most {MAX_COMMANDS} commands; split it")).into());
        }
        let mut options = value.entries(match name {
            "launchApp" | "stopApp" | "killApp" | "clearState" => "appId",
            "eraseText" => "charactersToErase",
            "pressKey" => "key",
            "openLink" => "link",
            "setOrientation" => "orientation",
            "runFlow" => "file",
            "takeScreenshot" | "startRecording" => "path",
            "swipe" | "scroll" | "scrollUntilVisible" | "extendedWaitUntil" | "repeat" | "retry" => "",
            _ => "text",
        });
        options.skip(&TUNING);
        let optional = self.flag(options.take("optional"))?.unwrap_or(false);
        let op = match name {
            "runFlow" | "repeat" | "retry" => self.block(name, line, &mut options)?,
            _ => self.op(name, line, optional, &mut options)?,
        };
        options.end()?;
        let file = self.open.last().map(|(file, _)| file.clone()).unwrap_or_default();
        Ok(Command { name: name.into(), file, line, optional, op })
    }

    fn op(&mut self, name: &str, line: usize, optional: bool, options: &mut Entries) -> Result<Op, Flaw> {
        let lookup = if optional { OPTIONAL_LOOKUP } else { LOOKUP };
        let lacks = |option: &str| (line, format!("`{name}` lacks its `{option}`; add it"));
        Ok(match name {
            "launchApp" => {
                self.own_app(options)?;
                options.skip(&["clearKeychain"]);
                for (_, line, wish) in options.take("permissions").map(|it| it.entries("").rest()).unwrap_or_default() {
                    if self.text(wish)? != "allow" {
                        return Err((line, "Sidetrip grants every permission; remove this line".into()));
                    }
                }
                let clears = self.flag(options.take("clearState"))?;
                let stops = self.flag(options.take("stopApp"))?;
                Op::Act(Act::Launch { clears: clears.unwrap_or(false), stops: stops.unwrap_or(true) })
            }
            "stopApp" | "killApp" | "clearState" => {
                self.own_app(options).map(|()| Op::Act(Act::Stop { clears: name == "clearState" }))?
            }
            "tapOn" | "doubleTapOn" => {
                let times =
                    self.number(options.take("repeat"), MAX_REPEATS)?.unwrap_or(if name == "tapOn" { 1 } else { 2 });
                Op::Tap { aim: self.aim(line, options)?, times }
            }
            "longPressOn" => Op::LongTap(self.aim(line, options)?),
            "inputText" => Op::Act(Act::Type(self.text(options.take("text").ok_or(lacks("text"))?)?)),
            "eraseText" => Op::Act(Act::Erase(self.number(options.take("charactersToErase"), 10_000)?.unwrap_or(50))),
            "back" => Op::Act(Act::Key(4)),
            "pressKey" => Op::Act(Act::Key(self.choice(options.take("key").ok_or(lacks("key"))?, &KEYS)?)),
            "hideKeyboard" | "hide keyboard" => Op::Act(Act::HideKeyboard),
            "scroll" => Op::Swipe(Aim { view: None, spot: Spot::MIDDLE }, SwipeEnd::Towards(Direction::Up)),
            "swipe" => {
                options.skip(&["duration"]);
                match (options.take("direction"), options.take("from")) {
                    (Some(finger), from) => {
                        let finger = self.choice(finger, &DIRECTIONS)?;
                        let view = from.map(|it| self.view(it)).transpose()?;
                        let spot = if view.is_some() { Spot::MIDDLE } else { Spot::start_of(finger) };
                        Op::Swipe(Aim { view, spot }, SwipeEnd::Towards(finger))
                    }
                    _ => {
                        let spot = self.spot(options.take("start").ok_or(lacks("direction"))?)?;
                        Op::Swipe(
                            Aim { view: None, spot },
                            SwipeEnd::At(self.spot(options.take("end").ok_or(lacks("end"))?)?),
                        )
                    }
                }
            }
            "scrollUntilVisible" => {
                options.skip(&["speed", "visibilityPercentage", "centerElement"]);
                let way = options.take("direction").map(|it| self.choice(it, &DIRECTIONS)).transpose()?;
                let view = self.view(options.take("element").ok_or(lacks("element"))?)?;
                Op::ScrollTo {
                    view,
                    finger: way.unwrap_or(Direction::Down).opposite(),
                    timeout: self.timeout(options, SCROLLING)?,
                }
            }
            "assertVisible" => Op::Wait(Condition::showing(&self.selector(line, options)?), lookup),
            "assertNotVisible" => {
                Op::Wait(Condition { not_visible: vec![self.selector(line, options)?], visible: Vec::new() }, lookup)
            }
            "extendedWaitUntil" => Op::Wait(self.sights(options)?, self.timeout(options, lookup)?),
            "openLink" => {
                options.skip(&["autoVerify"]);
                Op::Act(Act::OpenLink(self.text(options.take("link").ok_or(lacks("link"))?)?))
            }
            "setOrientation" => Op::Act(Act::Turn {
                sideways: self.choice(options.take("orientation").ok_or(lacks("orientation"))?, &IS_SIDEWAYS)?,
            }),
            // Every command waits for the screen to rest, and Sidetrip takes its own pictures.
            "waitForAnimationToEnd" | "takeScreenshot" | "startRecording" | "stopRecording" | "clearKeychain" => {
                options.skip(&["timeout", "path", "cropOn"]);
                Op::Nothing
            }
            "evalScript" | "runScript" | "assertTrue" => {
                return Err((line, format!("`{name}` needs JavaScript, which Sidetrip does not run; remove it")));
            }
            _ => return Err((line, format!("Sidetrip cannot run the command `{name}`; correct or remove it"))),
        })
    }

    fn block(&mut self, name: &str, line: usize, options: &mut Entries) -> Result<Op, Refusal> {
        let mut condition = options.take(if name == "repeat" { "while" } else { "when" }).map(|it| it.entries(""));
        let platform = condition.as_mut().and_then(|it| it.take("platform")).map(|it| self.text(it)).transpose()?;
        let truth = self.flag(condition.as_mut().and_then(|it| it.take("true")))?;
        // What never runs here may hold what cannot.
        if truth == Some(false) || platform.is_some_and(|it| !it.eq_ignore_ascii_case("android")) {
            options.skip(&["env", "file", "commands", "times"]);
            return Ok(Op::Nothing);
        }
        let sights = condition.map(|mut it| {
            it.skip(&TUNING);
            self.sights(&mut it).and_then(|sights| it.end().map(|()| sights))
        });
        let condition = sights.transpose()?.unwrap_or_default();
        let scope = self.variables.scope();
        self.define(options.take("env"))?;
        let commands = match (options.take("commands"), options.take("file")) {
            (Some(list), None) => self.commands(list)?,
            (None, Some(file)) => self.include(file)?,
            _ => return Err((line, format!("`{name}` takes either `commands` or a `file`; give one")).into()),
        };
        self.variables.leave(scope);
        Ok(match name {
            "retry" => Op::Retry { times: self.number(options.take("maxRetries"), 3)?.unwrap_or(1) + 1, commands },
            "repeat" => Op::Repeat {
                condition,
                times: self.number(options.take("times"), MAX_REPEATS)?.unwrap_or(MAX_REPEATS),
                commands,
            },
            _ => Op::Repeat { condition, times: 1, commands },
        })
    }

    fn include(&mut self, node: &Node) -> Result<Vec<Command>, Refusal> {
        let name = node.text().unwrap_or_default();
        let here = self.open.last().map_or("", |(file, _)| file);
        let file = if name.starts_with('/') { tidy(name) } else { tidy(&format!("{here}/../{name}")) };
        if self.open.len() >= MAX_NESTING || self.open.iter().any(|(open, _)| *open == file) {
            return Err((node.line, format!("{file} runs itself, or nests too deeply; break the circle")).into());
        } else if self.done.as_ref() == Some(&file) {
            return Ok(Vec::new());
        }
        let text =
            self.variables.surroundings.file(&file).map_err(|reason| (node.line, format!("{file}: {reason}")))?;
        self.source(&file, &text).map_err(Refusal::Elsewhere)
    }

    /// The header's app stands for the campaign's, since flavours of one app have many ids.
    fn own_app(&mut self, options: &mut Entries) -> Result<(), Flaw> {
        let Some(app) = options.take("appId") else { return Ok(()) };
        let headers = Vec::from_iter(self.open.iter().map(|(_, named)| named.clone()));
        // A header's variable is not filled in, so any id may be the one that it stands for.
        if headers.iter().any(|named| named.contains("${")) || headers.contains(&self.text(app)?) {
            return Ok(());
        }
        Err((app.line, "Sidetrip drives only the app that the header names; remove this".into()))
    }
}
