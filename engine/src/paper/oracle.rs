//! The containment oracle: a mutant may add effects to its seed's, but must lose none. The paper's Algorithm 3.

use super::Mutant;
use super::witness::Witness;
use crate::page::similar_layout_type;
use crate::{Effect, Key, Layout, Seed};
use std::collections::BTreeSet;

/// The earliest and shortest span in which the mutant lost an effect. Later ones mostly repeat it.
pub(crate) fn judge<'a>(seed: &'a Seed, mutant: &Mutant<'a>, return_text_difference: f64) -> Option<Witness<'a>> {
    let (pivot, run) = (mutant.pivot, mutant.trace);
    if text_difference(run.settled(pivot)?, run.settled(pivot + mutant.detour_len)?) > return_text_difference {
        return None;
    }
    let mut spans = (pivot + 1..=seed.len()).flat_map(|j| (0..j).rev().map(move |i| (i, j)));
    spans.find_map(|(i, j)| {
        let expected = seed.effects().get(&(i, j))?;
        let (a, b) = (seed.trace.settled(i)?, seed.trace.settled(j)?);
        let (x, y) = (run.settled(mutant.screen_for(i))?, run.settled(mutant.screen_for(j))?);
        if !similar_layout_type(a, x) || !similar_layout_type(x, y) {
            return None;
        }
        let mut extra = seed.steady_effects(x, y)?;
        let mut is_lost = |effect: &Effect| {
            let twin = extra.iter().position(|other| other.key(x, y) == effect.key(a, b));
            twin.map(|twin| extra.remove(twin)).is_none()
        };
        let lost: Vec<Effect> = expected.iter().copied().filter(|effect| is_lost(effect)).collect();
        (!lost.is_empty()).then_some(Witness { span: (i, j), seed: (a, b), mutant: (x, y), lost, extra })
    })
}

/// The share of texts that only one of the layouts has.
fn text_difference(a: &Layout, b: &Layout) -> f64 {
    let texts = |layout: &Layout| -> BTreeSet<Key> {
        layout.views().iter().filter(|view| !view.words().is_empty()).map(|view| Key::of(view.words())).collect()
    };
    let (a, b) = (texts(a), texts(b));
    a.symmetric_difference(&b).count() as f64 / (a.len() + b.len()).max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sketch::trace;

    fn diary(clock: &str, pictures: &str) -> String {
        format!("bar(title:Diary !camera) clock:{clock} name:Cinema name:Gym RecyclerView({pictures})")
    }

    /// The seed deletes picture A. The mutant takes a detour that ends on `returned`, and then shows `end`.
    fn title(returned: &str, end: &str) -> Option<String> {
        let run = |early, late| trace(&diary(early, "!pic:A !pic:B"), &[("A", &diary(late, "!pic:B"))]);
        let seed = Seed::new(&run("1", "2"), &run("3", "4"));
        let run = trace(&diary("5", "!pic:A !pic:B"), &[("camera", returned), ("A", end)]);
        let mutant = Mutant { trace: &run, pivot: 0, detour_len: 1 };
        judge(&seed, &mutant, 0.5).map(|witness| witness.finding("app", &seed, &mutant).title)
    }

    #[test]
    fn deleting_another_picture_is_a_violation() {
        let title = title(&diary("5", "!pic:A !pic:B"), &diary("6", "!pic:A")).unwrap();
        assert_eq!(title, "After a detour (tap the camera), the step tap “A” removes “B” instead of “A”");
    }

    #[test]
    fn an_added_effect_and_a_clock_are_not() {
        assert_eq!(title(&diary("5", "!pic:A !pic:B"), &format!("{} hint:Saved", diary("6", "!pic:B"))), None);
    }

    #[test]
    fn a_detour_that_did_not_come_back_is_not_judged() {
        assert_eq!(title("title:Camera hint:Smile !pic:A", &diary("6", "!pic:A")), None);
    }
}
