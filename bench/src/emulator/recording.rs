//! Genie's recording of ActivityDiary, as runs to replay. The engine's readers keep no times, and no event that
//! changed nothing or went to another app.

use crate::Result;
use engine::{Action, Direction, Layout, Rect, View};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

const MUTANT: &str = "seed-tests/seed-test-7/mutant-659";
const LONGEST_PAUSE_SECONDS: u64 = 60;

pub(super) struct Recording {
    pub package: String,
    pub sha256: String,
    /// Each starts at a fresh launch.
    pub runs: [(&'static str, Vec<Step>); 3],
}

pub(super) struct Step {
    /// Genie's own.
    pub number: u64,
    /// The least that can have passed until the next step: the log has only whole seconds.
    pub time: Duration,
    pub action: Action,
    pub receiver: View,
    pub before: Layout,
    pub after: Layout,
}

#[derive(Deserialize)]
struct Graph {
    app_package: String,
    app_sha256: String,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

#[derive(Deserialize)]
struct Node {
    id: String,
    state_json_file_path: PathBuf,
}

#[derive(Deserialize)]
struct Edge {
    from: String,
    to: String,
    events: Vec<EdgeEvent>,
}

#[derive(Deserialize)]
struct EdgeEvent {
    event_id: u64,
    event_log_file_path: PathBuf,
}

#[derive(Deserialize)]
struct State {
    state_str: String,
}

#[derive(Deserialize)]
struct Logged {
    /// `YYYY-MM-DD_HHMMSS-n`
    tag: String,
    start_state: String,
    stop_state: String,
    event: Input,
}

#[derive(Deserialize)]
struct Input {
    event_type: String,
    direction: Option<String>,
    text: Option<String>,
    view: Option<Receiver>,
}

#[derive(Deserialize)]
struct Receiver {
    class: String,
    resource_id: Option<String>,
    bounds: [[i64; 2]; 2],
}

/// The file of each state, by its id.
type States = HashMap<String, PathBuf>;

impl Recording {
    pub(super) fn read(folder: &Path, events: usize) -> Result<Recording> {
        let mutant = folder.join(MUTANT);
        let graph: Graph = json(&mutant.join("utg.json"))?;
        let runs = [
            ("seed", graph.test(&mutant, "[s]")?),
            ("mutant", graph.test(&mutant, "[d]")?),
            ("recording", exploration(folder, events)?),
        ];
        Ok(Recording { package: graph.app_package, sha256: graph.app_sha256, runs })
    }
}

impl Graph {
    /// The suffix of a node's id says which test it belongs to.
    fn test(&self, folder: &Path, suffix: &str) -> Result<Vec<Step>> {
        let states = self.nodes.iter().map(|node| (node.id.clone(), folder.join(&node.state_json_file_path))).collect();
        let mut log = Vec::new();
        for Edge { from, to, events } in self.edges.iter().filter(|edge| edge.from.ends_with(suffix)) {
            for event in events {
                let logged = json(&folder.join(&event.event_log_file_path))?;
                log.push((event.event_id, Logged { start_state: from.clone(), stop_state: to.clone(), ..logged }));
            }
        }
        log.sort_by_key(|(number, _)| *number);
        steps(&log, &states)
    }
}

/// The first events after the launch.
fn exploration(folder: &Path, events: usize) -> Result<Vec<Step>> {
    let mut states = States::new();
    for path in json_files(&folder.join("states"))? {
        states.entry(json::<State>(&path)?.state_str).or_insert(path);
    }
    let mut log = Vec::new();
    for (number, path) in (0..).zip(json_files(&folder.join("events"))?) {
        let logged: Logged = json(&path)?;
        if log.len() == events {
            break;
        } else if !log.is_empty() || logged.event.view.is_some() {
            log.push((number, logged));
        }
    }
    steps(&log, &states)
}

fn steps(log: &[(u64, Logged)], states: &States) -> Result<Vec<Step>> {
    let layout = |id: &String| -> Result<Layout> {
        let path = states.get(id).ok_or(format!("the recording has no file for state {id}"))?;
        engine::read_layout(&read(path)?).map_err(|cause| format!("{}: {cause}", path.display()).into())
    };
    let step = |(index, (number, logged)): (usize, &(u64, Logged))| {
        let (action, receiver) = logged.event.gesture().ok_or(format!("event {} is no touch of a view", logged.tag))?;
        let seconds = log.get(index + 1).and_then(|(_, next)| next.second()?.checked_sub(logged.second()?));
        let time = Duration::from_secs(seconds.unwrap_or_default().saturating_sub(1).min(LONGEST_PAUSE_SECONDS));
        let before = layout(&logged.start_state)?;
        Ok(Step { number: *number, time, action, receiver, before, after: layout(&logged.stop_state)? })
    };
    log.iter().enumerate().map(step).collect()
}

impl Logged {
    /// Of its day.
    fn second(&self) -> Option<u64> {
        let clock: u64 = self.tag.get(11..17)?.parse().ok()?;
        Some(clock / 10_000 * 3600 + clock / 100 % 100 * 60 + clock % 100)
    }
}

impl Input {
    fn gesture(&self) -> Option<(Action, View)> {
        let action = match (self.event_type.as_str(), self.direction.as_deref()) {
            ("touch", _) => Action::Tap,
            ("long_touch", _) => Action::LongTap,
            ("set_text", _) => Action::Text(self.text.clone()?),
            ("scroll", Some("UP")) => Action::Scroll(Direction::Up),
            ("scroll", Some("DOWN")) => Action::Scroll(Direction::Down),
            ("scroll", Some("LEFT")) => Action::Scroll(Direction::Left),
            ("scroll", Some("RIGHT")) => Action::Scroll(Direction::Right),
            _ => return None,
        };
        let Receiver { class, resource_id, bounds: [[left, top], [right, bottom]] } = self.view.as_ref()?;
        let view = View {
            class: class.clone(),
            resource_id: resource_id.clone().unwrap_or_default(),
            bounds: Rect::new([*left, *top, *right, *bottom]),
            ..View::default()
        };
        Some((action, view))
    }
}

/// By name, and so by time.
fn json_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().map_err(|cause| format!("{}: {cause}", folder.display()))?;
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();
    Ok(paths)
}

fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|cause| format!("{}: {cause}", path.display()).into())
}

fn json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    serde_json::from_slice(&read(path)?).map_err(|cause| format!("{}: {cause}", path.display()).into())
}
