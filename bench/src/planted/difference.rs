//! What a person would see to be different between two builds that take the same steps.

use super::exam::Site;
use super::rig::Rig;
use crate::Result;
use engine::{Flags, Layout, Outcome, Trace, View};

const MOST_NAMED: usize = 4;
const LONGEST_NAME: usize = 48;

pub(super) enum Comparison {
    /// As far as both have come.
    Same,
    /// On the screen after so many steps, for the first time.
    Differs { steps: usize, what: String },
    /// A crash or a limit of the device came first.
    Broke,
}

/// Plays a trace's events with these bugs on, until a screen is not the trace's.
pub(super) async fn compare(rig: &mut Rig, on: &[Site], twin: &Trace) -> Result<Comparison> {
    let so_far = |trace: &Trace| difference(&twin.screen(trace.steps.len())?.layout, &trace.last_screen().layout);
    let next = |trace: &Trace| twin.events().nth(trace.steps.len()).filter(|_| so_far(trace).is_none()).cloned();
    let trace = rig.run(on, next).await?.trace;
    Ok(match (&trace.outcome, so_far(&trace)) {
        (Outcome::Crashed(_) | Outcome::Limited, _) => Comparison::Broke,
        (_, Some(what)) => Comparison::Differs { steps: trace.steps.len(), what },
        (_, None) => Comparison::Same,
    })
}

/// In words and check marks. Where views lie, and in what order, does not count.
pub(super) fn difference(twin: &Layout, planted: &Layout) -> Option<String> {
    if twin.fingerprint() == planted.fingerprint() {
        return None;
    }
    let mut lacks = looks(twin);
    let mut has = looks(planted);
    has.retain(|look| lacks.iter().position(|it| it == look).map(|place| lacks.remove(place)).is_none());
    let parts = [("lacks", lacks), ("has", has)].into_iter().filter(|(_, looks)| !looks.is_empty());
    let parts = Vec::from_iter(parts.map(|(verb, looks)| format!("{verb} {}", some_of(&looks))));
    (!parts.is_empty()).then(|| parts.join("; "))
}

fn looks(layout: &Layout) -> Vec<String> {
    let look = |view: &View| {
        let name = if view.words().is_empty() { view.short_id() } else { view.words() };
        let states = (view.flags & (Flags::CHECKED | Flags::DISABLED)).iter_names();
        format!("{}“{name}”", String::from_iter(states.map(|(state, _)| state.to_lowercase() + " ")))
    };
    layout
        .views()
        .iter()
        .filter(|view| !view.words().trim().is_empty() || view.is(Flags::CHECKABLE))
        .map(look)
        .collect()
}

fn some_of(looks: &[String]) -> String {
    let shortened = |look: &String| match look.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("{}…”", &look[..end]),
        None => look.clone(),
    };
    let more = looks.len().checked_sub(MOST_NAMED).filter(|more| *more > 0).map(|more| format!("{more} more"));
    Vec::from_iter(looks.iter().take(MOST_NAMED).map(shortened).chain(more)).join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layout(texts: &[&str]) -> Layout {
        let views = texts.iter().map(|text| View { text: text.to_string(), ..View::default() });
        Layout::new(String::new(), 0, views.collect()).unwrap()
    }

    #[test]
    fn words_count_as_often_as_they_show_and_in_any_order() {
        let twin = layout(&["Milk", "Milk", "Tea"]);
        assert_eq!(difference(&twin, &layout(&["Tea", "", "Milk", "Milk"])), None);
        assert_eq!(difference(&twin, &layout(&["Milk", "Tea", "Jam"])).unwrap(), "lacks “Milk”; has “Jam”");
    }
}
