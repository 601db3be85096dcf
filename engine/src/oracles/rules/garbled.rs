//! No page shows what only a program should see: a missing value, a sum that failed, a blank that was never filled in.

use crate::analysis::{Change, Facts, Role, Run};
use crate::finding::{Evidence, Expectation};
use crate::oracles::{Blame, Case, Mismatch, Oracle};
use crate::ui::{Flags, Key, Layout, Target, View, has_a_token, quoted};

/// A longer text is prose, which may mention anything.
const LONGEST: usize = 60;
const NO_VALUES: [&str; 2] = ["null", "NaN"];
const BLANKS: [&str; 6] = ["%s", "%d", "%1$s", "%1$d", "%2$s", "%2$d"];
/// What becomes of a typed name that is escaped and never unescaped.
const ESCAPES: [&str; 7] = ["&amp;", "&#39;", "&#039;", "&apos;", "&#x27;", "\\'s", "''s"];

pub(super) struct Garbled;

impl Oracle for Garbled {
    fn name(&self) -> &'static str {
        "garbled"
    }

    fn blames(&self) -> Blame {
        Blame::Act
    }

    fn judge(&self, case: &Case) -> Vec<Mismatch> {
        case.each_screen(judge_screen)
    }

    fn title(&self, mismatch: &Mismatch, case: &Case) -> String {
        let (view, flaw) = flaw_of(mismatch).unwrap_or_default();
        let words = mismatch.actual[view].words();
        let place =
            if words.trim() == flaw { "in place of a value".into() } else { format!("in the text {}", quoted(words)) };
        format!("After the step {}, the app shows {} {place}", case.mutant.event(mismatch.steps.start), quoted(flaw))
    }

    fn knows_the_culprit(&self) -> bool {
        false
    }

    /// One missing value shows on each page that has it.
    fn key(&self, mismatch: &Mismatch) -> Key {
        Key::of(flaw_of(mismatch).unwrap_or_default().1)
    }

    fn evidence(&self, mismatch: &Mismatch, _: &Case) -> Vec<Evidence> {
        let told = |(view, flaw)| Evidence {
            view: Target::of(&mismatch.actual, view),
            expected: format!("a text without {}", quoted(flaw)),
            actual: quoted(mismatch.actual[view].words()),
        };
        flaw_of(mismatch).map(told).into_iter().collect()
    }

    fn expectation(&self, mismatch: &Mismatch, _: &Case) -> Expectation {
        Expectation::OtherWords(flaw_of(mismatch).unwrap_or_default().0)
    }
}

fn flaw_of(mismatch: &Mismatch) -> Option<(usize, &'static str)> {
    let view = mismatch.lead()?.new?;
    Some((view, flaw(&mismatch.actual[view])?))
}

fn flaw(view: &View) -> Option<&'static str> {
    let text = Some(view.text.as_str()).filter(|it| it.len() <= LONGEST && !it.is_empty())?;
    let is_a_word =
        |flaw: &&str| text.split(|c: char| !c.is_alphanumeric() && !"/_-".contains(c)).any(|word| word == *flaw);
    // A field may be for a pattern, and a label may explain one.
    let is_a_blank = |flaw: &&str| {
        !view.is(Flags::EDITABLE)
            && text.matches('%').count() == 1
            && text.split_whitespace().any(|word| word.trim_matches(['.', ',', ':', '"', '(', ')']) == *flaw)
    };
    let is_an_escape = |flaw: &&str| has_a_token(text) && text.contains(flaw);
    NO_VALUES
        .into_iter()
        .find(is_a_word)
        .or(BLANKS.into_iter().find(is_a_blank))
        .or(ESCAPES.into_iter().find(is_an_escape))
}

fn judge_screen(run: &Run, at: usize, _: &Facts) -> Option<Mismatch> {
    let page = run.layout(at);
    let first = |layout: &Layout| layout.views().iter().position(|view| flaw(view).is_some());
    // A chooser of files may have been led to /dev.
    let view = first(page).filter(|_| !run.mentions(0..at, "dev"))?;
    // It is told where it is first seen.
    let is_old = (1..at).any(|screen| {
        run.is_clear(screen)
            && run.layout(screen).views().iter().any(|it| {
                flaw(it) == flaw(&page[view]) && (it.widget() == page[view].widget() || it.text == page[view].text)
            })
    });
    let was_typed = run
        .trace
        .events()
        .filter_map(|event| event.action.text())
        .any(|typed| flaw(&page[view]).is_some_and(|it| typed.contains(it)));
    let changes = vec![Change { old: None, new: Some(view), role: Role::Label, row: None, is_of_state: false }];
    (!is_old && !was_typed).then(|| Mismatch { expected: page.clone(), changes, ..Mismatch::over(run, at - 1..at) })
}
