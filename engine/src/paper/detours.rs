//! The search for independent loops: the paper's Algorithm 2.

use super::independence::is_inactive;
use super::seed::Seed;
use crate::model::Model;
use crate::task::Parameters;
use crate::ui::{Event, Rng};
use rand::seq::SliceRandom;

/// The most paths that one level of the search keeps. The rest are dropped at random.
const WIDTH: usize = 2_000;

/// A transition, and which of its events.
pub(crate) type Hop = (usize, usize);

pub(crate) fn events_of(model: &Model, path: &[Hop]) -> Vec<Event> {
    path.iter().map(|&(transition, event)| model.transitions[transition].events[event].clone()).collect()
}

/// Loops from the pivot's state that start on an inactive view, shortest first.
pub(crate) fn search_detours(
    model: &Model,
    seed: &Seed,
    pivot: usize,
    limits: &Parameters,
    rng: &mut Rng,
) -> Vec<Vec<Hop>> {
    let Some((layout, next_event, _)) = seed.trace.moves().nth(pivot) else { return Vec::new() };
    let Some(home) = model.state_of(layout).filter(|&home| model.connects(home, next_event)) else { return Vec::new() };
    let distances = model.distances_to(home);
    let mut exits: Vec<Vec<Hop>> = vec![Vec::new(); model.states.len()];
    for (index, transition) in model.transitions.iter().enumerate() {
        let events = 0..transition.events.len().min(limits.views_per_group as usize);
        exits[transition.from].extend(events.map(|event| (index, event)));
    }
    let end = |path: &[Hop]| path.last().map_or(home, |hop| model.transitions[hop.0].to);
    let may_follow = |path: &[Hop], hop: Hop| {
        let transition = &model.transitions[hop.0];
        let repeats = path.iter().filter(|&&earlier| earlier == hop).count();
        let starts_independently = || {
            let receiver = transition.events[hop.1].receiver(layout);
            receiver.is_some_and(|receiver| is_inactive(layout, &seed.active[pivot], receiver.view))
        };
        distances[transition.to] < (limits.detour_events as usize).saturating_sub(path.len())
            && (transition.from != transition.to || repeats < limits.self_loop_repeats as usize)
            && (!path.is_empty() || starts_independently())
    };

    let mut loops = Vec::new();
    let mut level = vec![Vec::new()];
    while !level.is_empty() && loops.len() < limits.mutants_per_pivot as usize {
        let mut longer: Vec<Vec<Hop>> = Vec::new();
        for path in &level {
            let hops = exits[end(path)].iter().filter(|&&hop| may_follow(path, hop));
            longer.extend(hops.map(|&hop| [path, &[hop][..]].concat()));
        }
        longer.shuffle(rng);
        let (closed, open): (Vec<_>, Vec<_>) = longer.into_iter().partition(|path| end(path) == home);
        loops.extend(closed);
        level = open;
        level.truncate(WIDTH);
    }
    loops.truncate(limits.mutants_per_pivot as usize);
    loops
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sketch::trace;
    use crate::ui::Key;

    const MAIN: &str = "bar(title:Main !settings) RecyclerView(!card(name:Cinema) !card(name:Gym))";
    const SETTINGS: &str = "bar(!up title:Settings) !sound !trap";

    fn detours(limits: Parameters) -> Vec<String> {
        let mut model = Model::default();
        let walk = [("Cinema", MAIN), ("Gym", MAIN), ("settings", SETTINGS), ("sound", SETTINGS), ("up", MAIN)];
        model.learn(&trace(MAIN, &walk));
        model.learn(&trace(SETTINGS, &[("trap", "title:Nowhere")]));
        let run = trace(MAIN, &[("Cinema", MAIN)]);
        let found = search_detours(&model, &Seed::new(&run, &run), 0, &limits, &mut Key(1).rng());
        let name = |event: Event| event.target.unwrap().to_string().replace("the ", "");
        found.iter().map(|path| events_of(&model, path).into_iter().map(name).collect::<Vec<_>>().join(" ")).collect()
    }

    #[test]
    fn loops_start_on_inactive_views_and_take_a_self_loop_at_most_twice() {
        let expected = ["“Gym”", "settings up", "settings sound up", "settings sound sound up"];
        assert_eq!(detours(Parameters::default()), expected);
    }

    #[test]
    fn the_limits_hold() {
        assert_eq!(detours(Parameters { detour_events: 2, ..Parameters::default() }), ["“Gym”", "settings up"]);
        assert_eq!(detours(Parameters { mutants_per_pivot: 1, ..Parameters::default() }), ["“Gym”"]);
    }
}
