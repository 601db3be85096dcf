//! Group views, and which of their members a seed has made active. A detour starts on any other view.

use crate::analysis::similar_layout_type;
use crate::ui::{Flags, Layout, Target, Trace};

/// The child of a group view that `view` lies in: the nearest one that has a sibling of its own kind to act on.
fn member(layout: &Layout, view: usize) -> Option<usize> {
    layout.lineage(view).find(|&member| {
        let is_peer = |other: usize| {
            let acts = |view: usize| layout.row(view) == Some(view) || layout[view].is(Flags::ACTIONABLE);
            other != member && layout[other].widget() == layout[member].widget() && layout.subtree(other).any(acts)
        };
        layout.parent(member).is_some_and(|group| layout.children(group).any(is_peer))
    })
}

/// The active members on each layout that a seed's event was played on, that event included.
pub(crate) fn active_views(seed: &Trace) -> Vec<Vec<usize>> {
    let mut history: Vec<(&Layout, Vec<usize>)> = Vec::new();
    for (layout, event, _) in seed.moves() {
        let latest = history.iter().rev().find(|(earlier, _)| similar_layout_type(earlier, layout));
        let carry = |earlier, view| Target::of(earlier, view).locate(layout, 0..layout.views().len());
        let mut active: Vec<usize> = latest
            .iter()
            .flat_map(|(earlier, active)| active.iter().filter_map(|&view| carry(earlier, view)))
            .collect();
        if let Some(chosen) = event.receiver(layout).and_then(|receiver| member(layout, receiver.view)) {
            active.retain(|&other| layout.parent(other) != layout.parent(chosen));
            active.push(chosen);
        }
        history.push((layout, active));
    }
    history.into_iter().map(|(_, active)| active).collect()
}

pub(crate) fn is_inactive(layout: &Layout, active: &[usize], view: usize) -> bool {
    member(layout, view).is_none_or(|member| !active.contains(&member))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sketch::{layout, tap, trace};

    const MAIN: &str = "bar(title:Main !camera) RecyclerView(!card(name:Cinema) !card(name:Gym))";

    fn inactive_at_last_pivot(steps: &[(&str, &str)]) -> Vec<String> {
        let seed = trace(MAIN, steps);
        let active = active_views(&seed).pop().unwrap();
        let pivot = &seed.screen(steps.len() - 1).unwrap().layout;
        let inactive = pivot.offers().iter().filter(|offer| is_inactive(pivot, &active, offer.view));
        inactive.map(|offer| offer.event(pivot).to_string()).collect()
    }

    #[test]
    fn a_tapped_row_stays_active_across_other_pages_and_ungrouped_views() {
        let steps = [("Cinema", MAIN), ("camera", "!shutter"), ("shutter", MAIN), ("camera", MAIN)];
        assert_eq!(inactive_at_last_pivot(&steps), ["tap the camera", "tap “Gym”"]);
    }

    #[test]
    fn a_sibling_takes_over() {
        assert_eq!(inactive_at_last_pivot(&[("Cinema", MAIN), ("Gym", MAIN)]), ["tap the camera", "tap “Cinema”"]);
    }

    #[test]
    fn a_row_is_found_again_after_it_moves() {
        let moved = layout("bar(title:Main !camera) RecyclerView(!card(name:Gym) !card(name:Cinema))");
        let receiver = tap(&layout(MAIN), "Cinema").receiver(&moved).unwrap();
        assert_eq!(moved.words(receiver.view).collect::<Vec<_>>(), ["Cinema"]);
    }
}
