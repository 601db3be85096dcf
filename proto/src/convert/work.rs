use super::{Invalid, each, try_each, unknown};
use crate::v1::{self, work::Kind};
use engine::{Exploration, Key, Weight, Weights, Work};

impl From<&Work> for Kind {
    fn from(work: &Work) -> Self {
        let weight = |(event, weight): (&Key, &Weight)| v1::Weight {
            event: event.0,
            value: weight.value,
            times_played: weight.times_played,
            found_by: weight.found_by.map(|finder| finder.0),
        };
        match work {
            Work::Play(scripts) => Kind::Play(v1::Play {
                scripts: scripts.iter().map(|events| v1::Script { events: each(events) }).collect(),
            }),
            Work::Explore(exploration) => Kind::Explore(v1::Exploration {
                events: exploration.events,
                random_seed: exploration.random_seed,
                weights: exploration.weights.events.iter().map(weight).collect(),
                stale_for: exploration.weights.stale_for,
                parameters: Some((&exploration.parameters).into()),
                twice: exploration.twice,
                strategy: v1::Strategy::from(exploration.strategy).into(),
                pairs: exploration.weights.pairs.iter().map(|(pair, count)| (pair.0, *count)).collect(),
            }),
        }
    }
}

impl TryFrom<v1::Work> for Work {
    type Error = Invalid;

    fn try_from(work: v1::Work) -> Result<Self, Invalid> {
        let weight = |v1::Weight { event, value, times_played, found_by }| {
            (Key(event), Weight { value, times_played, found_by: found_by.map(Key) })
        };
        Ok(match work.kind.ok_or_else(|| unknown("the kind of task"))? {
            Kind::Play(play) => {
                Work::Play(play.scripts.into_iter().map(|script| try_each(script.events)).collect::<Result<_, _>>()?)
            }
            Kind::Explore(wire) => Work::Explore(Box::new(Exploration {
                strategy: wire.strategy().into(),
                events: wire.events,
                random_seed: wire.random_seed,
                weights: Weights {
                    events: wire.weights.into_iter().map(weight).collect(),
                    stale_for: wire.stale_for,
                    pairs: wire.pairs.into_iter().map(|(pair, count)| (Key(pair), count)).collect(),
                },
                parameters: wire.parameters.unwrap_or_default().into(),
                twice: wire.twice,
            })),
        })
    }
}
