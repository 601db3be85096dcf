//! What a walk sets out to do. Most bugs lie a few steps past two or three items, so it makes those, and works on them.

use super::forms::is_blank;
use super::history::History;
use super::tries::{Sign, Tries};
use crate::analysis::{Intent, Move, words_of};
use crate::ui::{Action, Direction, Event, Key, Rng, Target, has_a_token};
use rand::RngExt;
use rand::seq::IndexedRandom;

/// A walk makes one of these numbers of items first. With none, it only roams.
const ITEMS_TO_CREATE: [usize; 8] = [0, 0, 1, 1, 2, 2, 2, 3];
/// What it may do after that, and how readily.
const THEN: [(Errand, f64); 6] = [
    (Errand::Roam, 3.5),
    (Errand::Edit, 2.0),
    (Errand::Look, 2.0),
    (Errand::Delete, 1.5),
    (Errand::Create, 1.0),
    (Errand::Probe, 0.5),
];
/// And after a change, to see whether that holds everywhere.
const AFTER_A_CHANGE: [(Errand, f64); 3] = [(Errand::Look, 2.0), (Errand::Probe, 1.0), (Errand::Roam, 1.5)];
const AFTER_A_LOOK: [(Errand, f64); 3] = [(Errand::Probe, 2.0), (Errand::Look, 1.0), (Errand::Roam, 2.0)];

/// A way through an item may lead to its parts, but more often only to its editor.
const CREATING_THROUGH_AN_ITEM: f64 = 0.4;
const ANOTHER_ITEM_THAN_OURS: f64 = 0.15;
/// What may lead there, as against what says that it does.
const A_GUESS: f64 = 0.3;
const THE_GOAL_ITSELF: f64 = 10.0;
/// What only says that it helps is believed less with this power of its tries, and at last not at all.
const DOUBT: f64 = 0.6;
const HOPELESS: f64 = 0.1;
/// Some bugs show only while the app is still empty.
const CHANCE_OF_ROAMING_FIRST: f64 = 0.3;
const CHANCE_OF_UNDOING: f64 = 0.4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Errand {
    Create,
    Edit,
    Delete,
    /// At another page that shows items.
    Look,
    /// While an undo is on offer.
    Undo,
    /// One of the oracles' probes.
    Probe,
    Roam,
}

impl Errand {
    pub(super) fn name(self) -> &'static str {
        match self {
            Errand::Create => "create",
            Errand::Edit => "edit",
            Errand::Delete => "delete",
            Errand::Look => "look",
            Errand::Undo => "undo",
            Errand::Probe => "probe",
            Errand::Roam => "roam",
        }
    }

    /// It is given up after so many events.
    fn patience(self) -> u32 {
        match self {
            Errand::Create => 10,
            Errand::Edit | Errand::Delete => 6,
            Errand::Roam => 5,
            Errand::Look | Errand::Undo | Errand::Probe => 1,
        }
    }

    /// How much an event promises to help. 0 is not at all.
    pub(super) fn leaning(self, event: &Event, kind: Key, history: &History, tries: &Tries) -> f64 {
        let layout = &history.layout;
        let target = event.target.as_ref();
        let is_of_ours = target.is_some_and(|it| it.row_name().or(it.caption()).is_some_and(has_a_token));
        let is_of_another = !is_of_ours && !layout.is_dialog() && event.subject(layout).is_some();
        let is_typing = event.action.text().is_some();
        let is_a_touch = matches!(event.action, Action::Tap | Action::LongTap);
        let said = match (self, event.intent()) {
            _ if event.is_back(layout) || history.has_just_idled(kind) => return 0.0,
            (Errand::Edit, None) if is_typing && target.is_some_and(|it| has_a_token(&it.text)) => {
                return THE_GOAL_ITSELF;
            }
            (Errand::Undo, _) if event.says_undo() => return THE_GOAL_ITSELF,
            (Errand::Delete, Some(Intent::Delete)) => return THE_GOAL_ITSELF,
            (Errand::Delete, Some(Intent::Save)) if layout.is_dialog() && !layout.has_fields() => {
                return THE_GOAL_ITSELF;
            }
            (Errand::Create, _) if is_blank(event, layout) => 1.0,
            _ if is_typing => return 0.0,
            (Errand::Create, Some(Intent::Add | Intent::Proceed)) | (Errand::Edit, Some(Intent::Edit)) => 1.0,
            (Errand::Create, Some(Intent::Save)) if !layout.has_fields() => 1.0,
            (Errand::Edit | Errand::Delete, None) if is_a_touch && is_of_ours => 1.0,
            (Errand::Edit | Errand::Delete, None) if history.is_within_an_item() && opens_a_menu(event) => A_GUESS,
            (Errand::Edit | Errand::Delete, None)
                if layout.is_dialog() && event.action == Action::Scroll(Direction::Down) =>
            {
                A_GUESS
            }
            (Errand::Delete, Some(Intent::Edit)) => A_GUESS,
            (Errand::Look, None) if tries.of(Sign::Goes.of(kind)) > 0.0 => A_GUESS,
            _ => 0.0,
        };
        let item = match self {
            Errand::Create if is_of_ours => CREATING_THROUGH_AN_ITEM,
            Errand::Edit | Errand::Delete if is_of_another => ANOTHER_ITEM_THAN_OURS,
            _ => 1.0,
        };
        let believed = said / (1.0 + tries.of(kind)).powf(DOUBT);
        let shown = tries.share(Sign::LeadsTo(self), kind).min(1.0).sqrt();
        if believed + shown < HOPELESS { 0.0 } else { item * (believed + shown) }
    }
}

fn opens_a_menu(event: &Event) -> bool {
    let is_named_so =
        |text: &String| words_of(text).iter().any(|word| ["more", "overflow", "menu", "options"].contains(&&**word));
    let is_named = |it: &Target| [&it.description, &it.resource_id].into_iter().any(is_named_so);
    event.action == Action::Menu || (event.action == Action::Tap && event.target.as_ref().is_some_and(is_named))
}

pub(super) struct Errands {
    current: Errand,
    items_to_create: usize,
    only_roams: bool,
    events_left: u32,
    /// How many changes the walk had made when the current one began.
    changes_before: u32,
}

impl Errands {
    /// A prefix has led to a place that is hard to come upon, so a walk that has one roams from there.
    pub(super) fn new(has_a_prefix: bool, rng: &mut Rng) -> Errands {
        let items_to_create = ITEMS_TO_CREATE.choose(rng).filter(|_| !has_a_prefix).copied().unwrap_or_default();
        Errands {
            current: Errand::Roam,
            items_to_create,
            only_roams: items_to_create == 0,
            events_left: if rng.random_bool(CHANCE_OF_ROAMING_FIRST) { Errand::Roam.patience() } else { 0 },
            changes_before: 0,
        }
    }

    /// The one that the next event is for.
    pub(super) fn next(&mut self, history: &History, rng: &mut Rng) -> Errand {
        let has_just_acted = matches!(history.last_move, Some(Move::Edit | Move::Commit));
        if has_just_acted && history.layout.events().iter().any(Event::says_undo) && rng.random_bool(CHANCE_OF_UNDOING)
        {
            return Errand::Undo;
        }
        let has_changed = history.deeds.changes > self.changes_before;
        if self.events_left == 0 || has_changed {
            let choices = match self.current {
                _ if self.items_to_create > 0 => &[(Errand::Create, 1.0)][..],
                _ if self.only_roams || history.deeds.changes == 0 => &[(Errand::Roam, 1.0)],
                Errand::Edit | Errand::Delete if has_changed => &AFTER_A_CHANGE,
                Errand::Look => &AFTER_A_LOOK,
                _ => &THEN,
            };
            self.current = choices.choose_weighted(rng, |it| it.1).map_or(Errand::Roam, |it| it.0);
            self.items_to_create = self.items_to_create.saturating_sub(1);
            self.events_left = self.current.patience();
            self.changes_before = history.deeds.changes;
        }
        self.events_left -= 1;
        self.current
    }
}
