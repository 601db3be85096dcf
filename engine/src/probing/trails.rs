//! Ways that are worth walking again: a team's own tests, and walks that reached new code.

use super::moves::Stack;
use crate::key::Rng;
use crate::{Action, Event, Layout, Trace};
use rand::RngExt;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

const MAX_LEADS: usize = 8;
/// Leads build on each other, and must not grow without end.
const LONGEST_LEAD: usize = 60;
/// All of the first walks reach new code, which says nothing.
const PLAIN_WALKS: u32 = 8;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Trails {
    pub(super) flows_sent: u32,
    flows: Vec<Vec<Event>>,
    leads: VecDeque<Vec<Event>>,
    walks: u32,
    flows_followed: usize,
}

impl Trails {
    pub(super) fn add_flow(&mut self, trace: &Trace) {
        self.flows.extend(Some(Vec::from_iter(trace.events().cloned())).filter(|events| !events.is_empty()));
    }

    pub(crate) fn add_lead(&mut self, trace: &Trace) {
        if self.walks > PLAIN_WALKS && trace.steps.len() <= LONGEST_LEAD {
            self.leads.truncate(MAX_LEADS - 1);
            self.leads.push_front(trace.events().cloned().collect());
        }
    }

    /// For the next walk. One in three goes its own way from the start.
    pub(super) fn next(&mut self) -> Vec<Event> {
        self.walks += 1;
        match self.walks % 3 {
            0 => Vec::new(),
            turn if self.flows.is_empty() || (turn == 1 && !self.leads.is_empty()) => {
                self.leads.pop_front().unwrap_or_default()
            }
            _ => {
                self.flows_followed += 1;
                self.flows[self.flows_followed % self.flows.len()].clone()
            }
        }
    }
}

/// Leads a walk along a trail, lets it stray once, and brings it back.
pub(super) struct Follower<'a> {
    rest: &'a [Event],
    /// How many of the trail's events come after the detour, and how many events the detour may still take.
    after_detour: usize,
    detour: u32,
    /// How deep in the app the trail was last followed.
    depth: usize,
}

impl<'a> Follower<'a> {
    /// Half of the walks reach the trail's end undisturbed, since what lies there is hardest to come upon.
    pub(super) fn new(trail: &'a [Event], rng: &mut Rng) -> Follower<'a> {
        let strays = !trail.is_empty() && rng.random_bool(0.5);
        let (after_detour, detour) =
            if strays { (rng.random_range(1..=trail.len()), rng.random_range(1..=3)) } else { (0, 0) };
        Follower { rest: trail, after_detour, detour, depth: usize::MAX }
    }

    /// `None` leaves the choice to the walker.
    pub(super) fn next(&mut self, layout: &Layout, stack: &Stack) -> Option<Event> {
        let (next, depth) = (self.rest.first()?, stack.frames().len());
        if self.rest.len() == self.after_detour && self.detour > 0 {
            (self.detour, self.depth) = (self.detour - 1, self.depth.min(depth));
            None
        } else if depth > self.depth {
            Some(Action::Back.into())
        } else if next.target.is_none() || next.receiver(layout).is_some() {
            (self.rest, self.depth) = (&self.rest[1..], usize::MAX);
            Some(next.clone())
        } else {
            None
        }
    }
}
