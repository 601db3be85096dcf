//! Waits for the screen to come to rest, with as few dumps as that takes.

use super::Device;
use crate::Fault;
use engine::{Flags, Layout, SYSTEM_UI, View};
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use tokio::time::{Instant, sleep_until};

/// The most dumps for one screen, however quick they are.
const MAX_DUMPS: usize = 12;
/// How many times longer a screen must stay the same when it matters most, or seems to be loading.
const PATIENCE: u32 = 5;
const MAX_REMEMBERED: usize = 20_000;

/// The shapes of screens that have come to rest, each with its activity once that is known.
#[derive(Default)]
pub(super) struct Screens {
    known: HashMap<u64, Option<u64>>,
    last: u64,
}

impl Device {
    /// The screen once it has stopped changing, and whether the wait ran out first.
    pub(crate) async fn settle(&mut self) -> Result<(Layout, bool), Fault> {
        let start = Instant::now();
        let (mut last, mut still_since, mut dumps) = (None, start, 0);
        loop {
            let asked = Instant::now();
            let dump = self.driver.dump().await?;
            let (shape, look) = (looks(&dump, |byte| !byte.is_ascii_digit()), looks(&dump, |_| true));
            let is_same = last.replace(look) == Some(look);
            (still_since, dumps) = (if is_same { still_since } else { asked }, dumps + 1);
            // Content that is slow to come leaves its list empty meanwhile.
            let needs_patience = self.is_patient || dump.has_an_empty_list();
            let quiet = self.timing.quiet * if needs_patience { PATIENCE } else { 1 };
            // A screen that has been at rest before is no halfway state. The last one may be the app not yet reacting.
            let has_arrived = !needs_patience && shape != self.screens.last && self.screens.known.contains_key(&shape);
            let is_still = self.driver.waits_for_idle() || has_arrived || (is_same && asked - still_since >= quiet);
            let is_late = dumps >= MAX_DUMPS || (dumps > 1 && start.elapsed() >= self.timing.settle);
            if is_late || (is_still && (has_arrived || !dump.views().iter().any(is_spinner))) {
                self.screens.remember(shape, is_still);
                return Ok((dump, !is_still));
            }
            sleep_until((asked + self.timing.quiet).max(still_since + quiet)).await;
        }
    }
}

impl Screens {
    /// Whether the last screen has been this activity's before. If not, it was dumped just as it gave way.
    pub(super) fn belongs_to(&mut self, activity: &str) -> bool {
        let activity = BuildHasherDefault::<DefaultHasher>::default().hash_one(activity);
        self.known.get_mut(&self.last).is_none_or(|known| known.replace(activity).is_none_or(|known| known == activity))
    }

    fn remember(&mut self, shape: u64, is_at_rest: bool) {
        if self.known.len() >= MAX_REMEMBERED {
            self.known.clear();
        }
        if is_at_rest {
            self.known.entry(shape).or_default();
        }
        self.last = shape;
    }
}

/// The same for two dumps of one screen, whatever the order of its windows and whatever the status bar shows.
/// Only those bytes of its words count that `counts` lets through.
fn looks(dump: &Layout, counts: impl Fn(&u8) -> bool) -> u64 {
    let window = |views: &[View]| {
        let mut hasher = DefaultHasher::new();
        for View { depth, resource_id, text, description, bounds, flags, .. } in views {
            (depth, resource_id, description, bounds.left, bounds.top, bounds.bottom, flags.bits()).hash(&mut hasher);
            text.bytes().filter(&counts).for_each(|byte| hasher.write_u8(byte));
        }
        hasher.finish()
    };
    let windows = dump.views().chunk_by(|_, next| next.depth > 0).filter(|views| views[0].package != SYSTEM_UI);
    windows.map(window).fold(dump.rotation().into(), u64::wrapping_add)
}

/// A spinner stands still in a layout, but says that more is to come. A bar that measures something is thin.
fn is_spinner(view: &View) -> bool {
    let is_round = view.bounds.area() > 0 && view.bounds.width() < 8 * view.bounds.height();
    view.class.ends_with("ProgressBar") && is_round && !view.is(Flags::INVISIBLE)
}
