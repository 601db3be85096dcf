//! The controls that mean the same in every app: back, a dialog's two buttons, and undo.

use super::intents::{Intent, intent_of, words_of};
use super::offers::Offer;
use super::targets::Receiver;
use crate::ui::{Action, Event, Flags, Layout, Target, View, has_a_token};

/// "Undo" in the most used languages. It only gives a head start: in any other, an undo is known by its effect.
const UNDO: [&str; 24] = [
    "undo",
    "rückgängig",
    "annuler",
    "deshacer",
    "desfazer",
    "anular",
    "annulla",
    "ongedaan maken",
    "cofnij",
    "ångra",
    "fortryd",
    "kumoa",
    "geri al",
    "urungkan",
    "hoàn tác",
    "отменить",
    "відмінити",
    "撤消",
    "撤销",
    "復原",
    "元に戻す",
    "실행취소",
    "تراجع",
    "पहले जैसा करें",
];

impl Event {
    /// Back, a dialog's negative button, or the icon in the leading corner of a page.
    pub(crate) fn is_back(&self, layout: &Layout) -> bool {
        let Some(hit) = (self.action == Action::Tap).then(|| self.receiver(layout)).flatten() else {
            return self.action == Action::Back;
        };
        match layout.is_dialog() {
            true => {
                dialog_buttons(layout).is_some_and(|(dismiss, _)| dismiss.view == hit.view)
                    && !self.says_that_it_clears()
            }
            false => is_up_button(layout, hit),
        }
    }

    /// An app may put "Delete" or "Reset" where a dialog has its negative button.
    fn says_that_it_clears(&self) -> bool {
        let words = self.target.as_ref().and_then(Target::caption).map(words_of).unwrap_or_default();
        self.intent() == Some(Intent::Delete) || words.iter().any(|word| word == "reset" || word == "clear")
    }

    /// Whether its view is called "Undo".
    pub(crate) fn says_undo(&self) -> bool {
        self.target.as_ref().and_then(Target::caption).is_some_and(is_undo_word)
    }
}

fn is_up_button(layout: &Layout, hit: Receiver) -> bool {
    // Android's first action bars have the title inside the button.
    if layout.views()[layout.subtree(hit.view)].iter().any(|view| view.short_id() == "up") {
        return true;
    }
    let window = layout.bounds();
    let view = layout[hit.view].bounds;
    let corner = window.width().min(window.height()) / 4;
    if view.top - window.top >= corner || (view.left - window.left).min(window.right - view.right) >= corner / 3 {
        return false;
    }
    let leads = layout.offers().iter().filter(|it| layout[it.view].bounds.top < view.bottom).map(|it| it.view).min()
        == Some(hit.view);
    let is_icon = layout.views()[layout.subtree(hit.view)].iter().all(|view| view.text.chars().count() < 2);
    let title_follows =
        |(x, _)| layout.page().title_at.is_none_or(|(title, _)| (title - x) * (window.at(50, 0).0 - x) > 0);
    leads && is_icon && (view.left - window.left < corner || !title_is_left(layout)) && title_follows(hit.point)
}

/// In a script that runs from right to left, the title and the up button are on the right.
fn title_is_left(layout: &Layout) -> bool {
    layout.page().title_at.is_none_or(|(x, _)| x <= layout.bounds().at(55, 0).0)
}

/// Android's own dialogs name their buttons. In others, the last two stand side by side, and the second confirms
/// unless it says "cancel".
pub(crate) fn dialog_buttons(layout: &Layout) -> Option<(&Offer, &Offer)> {
    let taps = || layout.offers().iter().filter(|offer| offer.action == Action::Tap);
    let named = |id| taps().find(|offer| layout[offer.view].resource_id == id);
    named("android:id/button2").zip(named("android:id/button1")).or_else(|| {
        let confirm = taps().next_back()?;
        let dismiss = taps().nth_back(1)?;
        let side_by_side = layout[confirm.view].bounds.top == layout[dismiss.view].bounds.top;
        let is_the_other_way_round = confirm.event(layout).intent() == Some(Intent::Cancel);
        (layout.is_dialog() && side_by_side).then_some(if is_the_other_way_round {
            (confirm, dismiss)
        } else {
            (dismiss, confirm)
        })
    })
}

pub(super) fn is_undo_word(words: &str) -> bool {
    let words = words.trim();
    let is_it = |undo: &&str| undo.len() == words.len() && words.chars().flat_map(char::to_lowercase).eq(undo.chars());
    UNDO.iter().any(is_it)
}

impl Layout {
    /// Whether it is a dialog that asks for no more than a yes to deleting something.
    pub(crate) fn asks_to_delete(&self) -> bool {
        let says_so = |view: &View| intent_of(&words_of(view.words())) == Some(Intent::Delete);
        dialog_buttons(self).is_some()
            && !self.has_fields()
            && self.rows().next().is_none()
            && self.views().iter().any(|view| !view.is(Flags::TOUCHABLE) && says_so(view))
    }

    /// Whether its control for saving is disabled, as it is while something is missing.
    pub(crate) fn cannot_save_yet(&self) -> bool {
        let saves = |view: usize| {
            let tap = Event { action: Action::Tap, target: Some(Target::of(self, view)) };
            matches!(tap.intent(), Some(Intent::Save | Intent::Add))
        };
        let is_disabled = |&view: &usize| self[view].flags.contains(Flags::CLICKABLE | Flags::DISABLED);
        (0..self.views().len()).filter(is_disabled).any(saves)
    }

    /// Whether it has a control that saves, so that what is set on it may be unsaved.
    pub(crate) fn has_a_draft(&self) -> bool {
        let is_a_form = self.has_fields() && self.list().is_none();
        let saves = |event: &Event| match event.intent() {
            Some(Intent::Save) => event.subject(self).is_none(),
            intent => {
                intent == Some(Intent::Add) && is_a_form && self.rows().all(|row| !has_a_token(self.row_name(row)))
            }
        };
        self.events().iter().any(saves)
    }
}
