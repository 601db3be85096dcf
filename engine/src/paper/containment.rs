//! The containment oracle: a mutant may add effects to its seed's, but must lose none. The paper's Algorithm 3.

use super::mutant::Mutant;
use super::seed::Seed;
use super::witness::Witness;
use crate::analysis::{Facts, Run, similar_layout_type};
use crate::diff::Effect;
use crate::finding::{Finding, Reproduction};
use crate::oracles::{Blame, Case, Mismatch, Oracle, mark_detour};
use crate::task::Parameters;
use crate::ui::{Key, Layout, Trace};
use std::collections::BTreeSet;
use std::ops::Range;

pub(crate) const CONTAINMENT: &str = "containment";

/// It adds no probe to a walk, since the model gives its detours. Nor has it a control: the paper runs nothing again.
pub(crate) struct Containment<'a> {
    pub seed: &'a Seed,
    pub parameters: &'a Parameters,
}

impl Oracle for Containment<'_> {
    fn name(&self) -> &'static str {
        CONTAINMENT
    }

    fn blames(&self) -> Blame {
        Blame::ActAfterDetour
    }

    /// Only the earliest and shortest span in which the mutant lost an effect. Later ones mostly repeat it.
    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        let Some(mutant) = Mutant::of(case).filter(|mutant| self.has_returned(mutant)) else { return Vec::new() };
        let mut spans = (mutant.pivot + 1..=self.seed.len()).flat_map(|j| (0..j).rev().map(move |i| (i, j)));
        let span = spans.find(|&span| self.witness(&mutant, span).is_some());
        span.map(|(i, j)| Mismatch::over(case.mutant, mutant.screen_for(i)..mutant.screen_for(j))).into_iter().collect()
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        self.finding(mismatch, case, "").title
    }

    /// It is told by the lost effects, and not by how two screens differ.
    fn finding(&self, mismatch: &Mismatch, case: &Case, package: &str) -> Finding {
        let told = Mutant::of(case).and_then(|mutant| {
            let span = (mutant.screen_of_seed(mismatch.steps.start), mutant.screen_of_seed(mismatch.at()));
            Some(self.witness(&mutant, span)?.finding(package, self.seed, &mutant))
        });
        Finding { oracle: self.name().into(), ..told.unwrap_or_default() }
    }
}

impl Containment<'_> {
    /// Judges a mutant whose detour is these steps.
    pub(crate) fn reproduction(&self, mutant: &Trace, detour: Range<usize>, package: &str) -> Option<Reproduction> {
        let run = Run::of(mutant);
        let detours = mark_detour(detour.end, detour);
        let case = Case { mutant: &run, seed: None, detours: &detours, facts: &Facts::default() };
        let finding = self.finding(self.judge(&case).first()?, &case, package);
        Some(Reproduction::new(finding, Some(self.seed.trace.clone()), mutant.clone()))
    }

    fn has_returned(&self, Mutant { trace, pivot, detour_len }: &Mutant) -> bool {
        let screens = trace.settled(*pivot).zip(trace.settled(pivot + detour_len));
        screens.is_some_and(|(left, back)| text_difference(left, back) <= self.parameters.return_text_difference)
    }

    /// What the mutant lost between two screens of the seed, if anything.
    fn witness<'a>(&'a self, mutant: &Mutant<'a>, (i, j): (usize, usize)) -> Option<Witness<'a>> {
        let expected = self.seed.effects().get(&(i, j))?;
        let a = self.seed.trace.settled(i)?;
        let b = self.seed.trace.settled(j)?;
        let x = mutant.trace.settled(mutant.screen_for(i))?;
        let y = mutant.trace.settled(mutant.screen_for(j))?;
        if !similar_layout_type(a, x) || !similar_layout_type(x, y) {
            return None;
        }
        let mut extra = self.seed.steady_effects(x, y)?;
        let mut is_lost = |effect: &Effect| {
            let twin = extra.iter().position(|other| other.key(x, y) == effect.key(a, b));
            twin.map(|twin| extra.remove(twin)).is_none()
        };
        let lost: Vec<Effect> = expected.iter().copied().filter(|effect| is_lost(effect)).collect();
        (!lost.is_empty()).then_some(Witness { span: (i, j), seed: (a, b), mutant: (x, y), lost, extra })
    }
}

/// The share of texts that only one of the layouts has.
fn text_difference(a: &Layout, b: &Layout) -> f64 {
    let texts = |layout: &Layout| -> BTreeSet<Key> {
        layout.views().iter().filter(|view| !view.words().is_empty()).map(|view| Key::of(view.words())).collect()
    };
    let a = texts(a);
    let b = texts(b);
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
        let oracle = Containment { seed: &seed, parameters: &Parameters::default() };
        oracle.reproduction(&run, 0..1, "app").map(|it| it.finding.title)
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
