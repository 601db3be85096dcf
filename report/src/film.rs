//! A seed and its mutant, lined up screen by screen.

use crate::capitalised;
use crate::picture::Gallery;
use engine::{Rect, Reproduction, Trace};

pub(crate) struct Film {
    pub columns: Vec<Column>,
    /// The columns between which the finding shows.
    pub before: usize,
    pub after: usize,
}

pub(crate) struct Column {
    pub is_detour: bool,
    /// The event that is played on this screen.
    pub step: String,
    pub seed: Option<Frame>,
    pub mutant: Option<Frame>,
}

pub(crate) struct Frame {
    pub picture: usize,
    pub width: i32,
    pub height: i32,
    pub touched: Option<Rect>,
    pub marks: Vec<Rect>,
    /// The app is no longer on screen.
    pub is_blank: bool,
}

impl Film {
    /// It ends where the finding shows. The seed's pivot stands over the screen that the detour comes back to.
    pub(crate) fn of(reproduction: &Reproduction, gallery: &mut Gallery) -> Film {
        let finding = &reproduction.finding;
        let pivot = finding.pivot;
        let detour_len = finding.detour.len();
        let last = finding.steps().min(reproduction.mutant.steps.len() + 1);
        let mut frame = |trace: &Trace, in_mutant: bool, index: usize, is_last: bool| {
            let screen = trace.screen(index)?;
            let picture = gallery.add(screen, trace);
            let marks = finding.marks.iter().filter(|mark| (mark.in_mutant, mark.screen) == (in_mutant, index));
            let touched = trace.steps.get(index).filter(|_| !is_last).and_then(|step| step.event.target.as_ref());
            Some(Frame {
                picture,
                width: gallery.pictures[picture].width,
                height: gallery.pictures[picture].height,
                touched: touched.map(|target| target.bounds),
                marks: marks.map(|mark| mark.bounds).collect(),
                is_blank: screen.layout.views().is_empty(),
            })
        };
        let mut steps = crate::steps(finding);
        let column = |index: usize| {
            let is_detour = (pivot..pivot + detour_len).contains(&index);
            let in_seed = if index < pivot { index } else { index.saturating_sub(detour_len) };
            let seed = reproduction.seed.as_ref().filter(|_| !is_detour);
            Column {
                is_detour,
                step: steps
                    .next()
                    .map_or("The result".into(), |(event, _)| format!("{}. {}", index + 1, capitalised(event))),
                seed: seed.and_then(|seed| frame(seed, false, in_seed, index == last)),
                mutant: frame(&reproduction.mutant, true, index, index == last),
            }
        };
        let before = if finding.span.0 < pivot || reproduction.seed.is_none() {
            finding.span.0
        } else {
            finding.span.0 + detour_len
        };
        Film { columns: (0..=last).map(column).collect(), before: before.min(last), after: last }
    }
}
