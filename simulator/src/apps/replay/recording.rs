//! Reads a recording into distinct screens, and runs of steps between them.

use std::{
    collections::HashMap,
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    path::{Path, PathBuf},
    sync::Arc,
};

use serde::de::DeserializeOwned;

use super::files::{EventFile, Graph, StateFile};
use crate::{
    Error,
    ui::{Point, Window},
};

pub(crate) struct Recording {
    pub package: String,
    launcher: String,
    pub screens: Vec<Screen>,
    /// Each begins with a fresh app, and none is empty.
    pub runs: Vec<Vec<Step>>,
    screen_by_tree: HashMap<u64, usize>,
}

pub(crate) struct Screen {
    pub component: String,
    pub window: Window,
}

pub(crate) struct Step {
    pub from: usize,
    pub action: Action,
    pub point: Point,
    pub to: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Action {
    Tap,
    LongTap,
    /// The way that the finger moves, as a unit vector.
    Drag(Point),
    Type,
    Back,
}

impl Recording {
    pub(crate) fn read(folder: &Path) -> Result<Self, Error> {
        let graph: Graph = read_json(&folder.join("utg.json"))?;
        let launcher = match graph.app_main_activity.starts_with('.') {
            true => format!("{}{}", graph.app_package, graph.app_main_activity),
            false => graph.app_main_activity,
        };
        let mut recording = Self {
            package: graph.app_package,
            launcher,
            screens: vec![],
            runs: vec![],
            screen_by_tree: HashMap::new(),
        };
        recording.read_events(folder)?;
        for seed in entries(&folder.join("seed-tests")) {
            for mutant in entries(&seed).into_iter().filter(|mutant| mutant.join("utg.json").is_file()) {
                recording.read_mutant(&mutant)?;
            }
        }
        recording.runs.retain(|run| !run.is_empty());
        if recording.runs.is_empty() {
            return Err(Error::Recording { path: folder.into(), cause: "it has no event after a launch".into() });
        }
        Ok(recording)
    }

    pub(crate) fn activities(&self) -> Vec<String> {
        let mut classes = vec![self.launcher.clone()];
        for (package, class) in self.screens.iter().filter_map(|screen| screen.component.split_once('/')) {
            if package == self.package && !classes.iter().any(|known| known == class) {
                classes.push(class.into());
            }
        }
        classes
    }

    fn read_events(&mut self, folder: &Path) -> Result<(), Error> {
        let mut screens = HashMap::new();
        for path in json_files(&folder.join("states")) {
            let (id, screen) = self.read_state(&path)?;
            screens.entry(id).or_insert(screen);
        }
        let mut events =
            json_files(&folder.join("events")).map(|path| read_json(&path)).collect::<Result<Vec<EventFile>, _>>()?;
        events.sort_by_cached_key(EventFile::order);
        for event in events {
            if event.is_launch() {
                self.runs.push(Vec::new());
            } else if let (Some(from), Some(to)) = (screens.get(&event.start_state), screens.get(&event.stop_state)) {
                self.add_step(*from, &event, *to);
            }
        }
        Ok(())
    }

    /// Follows the graph, as the folder may also hold runs that were given up.
    fn read_mutant(&mut self, folder: &Path) -> Result<(), Error> {
        let graph: Graph = read_json(&folder.join("utg.json"))?;
        let mut screens = HashMap::new();
        for node in graph.nodes.iter().filter(|node| node.id.ends_with("[d]")) {
            screens.insert(&node.id, self.read_state(&folder.join(&node.state_json_file_path))?.1);
        }
        let mut events: Vec<_> =
            graph.edges.iter().flat_map(|edge| edge.events.iter().map(move |event| (event, edge))).collect();
        events.sort_by_key(|(event, _)| event.event_id);
        self.runs.push(Vec::new());
        for (event, edge) in events {
            if let (Some(from), Some(to)) = (screens.get(&edge.from), screens.get(&edge.to)) {
                self.add_step(*from, &read_json(&folder.join(&event.event_log_file_path))?, *to);
            }
        }
        Ok(())
    }

    fn add_step(&mut self, from: usize, event: &EventFile, to: usize) {
        if let (Some(run), Some((action, point))) = (self.runs.last_mut(), event.action()) {
            run.push(Step { from, action, point, to });
        }
    }

    /// Returns the state's id in its own run, and its screen. Ids differ between runs, so screens are told by tree.
    fn read_state(&mut self, path: &Path) -> Result<(String, usize), Error> {
        let state: StateFile = read_json(path)?;
        let mut window =
            state.window().ok_or_else(|| Error::Recording { path: path.into(), cause: "it has no views".into() })?;
        let photo = path.with_file_name(format!("screen_{}.png", state.tag));
        window.photo = photo.is_file().then(|| Arc::new(photo));
        let mut tree = DefaultHasher::new();
        for view in window.root.all() {
            (&view.class, &view.id, &view.text, &view.description, view.checked, view.selected, view.children.len())
                .hash(&mut tree);
        }
        let index = *self.screen_by_tree.entry(tree.finish()).or_insert(self.screens.len());
        match self.screens.get_mut(index) {
            None => self.screens.push(Screen { component: state.component(), window }),
            Some(known) if known.window.photo.is_none() && window.photo.is_some() => known.window = window,
            Some(_) => {}
        }
        Ok((state.state_str, index))
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn json_files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    entries(folder).into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "json"))
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let bytes = fs::read(path).map_err(|error| error.to_string());
    let value = bytes.and_then(|bytes| serde_json::from_slice(&bytes).map_err(|error| error.to_string()));
    value.map_err(|cause| Error::Recording { path: path.into(), cause })
}
