//! What each event amounted to: going somewhere, coming back, or changing something. It is read from the layouts
//! alone, so it holds in any language.

use super::content::{changes, row_name};
use crate::motif::dialog_buttons;
use crate::{Action, Event, Key, Layout, same_page};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Move {
    Rotate,
    Resume,
    Restart,
    Scroll,
    /// On to another page or a dialog.
    Open,
    /// To another tab.
    Switch,
    /// Back, by Back or the up button.
    Leave,
    /// Out of a dialog, by Back or its negative button.
    Dismiss,
    /// Out of a dialog or a page, by any other control.
    Commit,
    /// The page stayed, and shows something else.
    Edit,
    /// The page stayed as it was.
    Nothing,
}

/// A page on the back stack.
#[derive(Clone)]
pub(super) struct Frame {
    layout: Arc<Layout>,
    /// Names the rows that were opened on the way here: two notes have one editor, but two subjects.
    pub subject: Key,
    /// The screen on which it was opened.
    pub since: usize,
    /// The events that lead to it from the frame below.
    pub way: Vec<Event>,
}

pub(super) struct Stack {
    frames: Vec<Frame>,
    screens: usize,
}

impl Stack {
    pub(super) fn new(start: &Arc<Layout>) -> Stack {
        Stack {
            frames: vec![Frame { layout: start.clone(), subject: Key::default(), since: 0, way: Vec::new() }],
            screens: 1,
        }
    }

    pub(super) fn frames(&self) -> &[Frame] {
        &self.frames
    }

    pub(super) fn top(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    pub(super) fn advance(&mut self, event: &Event, after: &Arc<Layout>) -> Move {
        let (top, before) = (self.frames.len() - 1, self.top().layout.clone());
        let here = Frame { layout: after.clone(), subject: self.top().subject, since: self.screens, way: Vec::new() };
        self.screens += 1;
        let lower = self.frames[..top].iter().rposition(|frame| same_page(&frame.layout, after));
        let stays = same_page(&before, after);
        let goes_back = is_back(event, &before);
        let (what, lands_on) = match event.action {
            Action::Restart => {
                self.frames = vec![Frame { subject: Key::default(), ..here }];
                return Move::Restart;
            }
            Action::Rotate => (Move::Rotate, top),
            Action::HomeAndResume => (Move::Resume, lower.filter(|_| !stays).unwrap_or(top)),
            Action::Scroll(_) if !is_another_tab(&before, after) => (Move::Scroll, top),
            _ if stays && changes(&before, after).is_empty() => (Move::Nothing, top),
            _ if stays => (Move::Edit, top),
            _ if is_another_tab(&before, after) => {
                self.frames[top].way.push(event.clone());
                (Move::Switch, top)
            }
            // A dialog may have renamed the page under it.
            _ if before.page().is_dialog && !after.page().is_dialog => {
                let under = top.checked_sub(1).filter(|&under| has_same_bones(&self.frames[under].layout, after));
                let what = if goes_back { Move::Dismiss } else { Move::Commit };
                let Some(frame) = lower.or(under) else {
                    let way = self.frames[top].way.iter().chain([event]).cloned().collect();
                    self.frames[top] = Frame { way, ..here };
                    return what;
                };
                (what, frame)
            }
            _ if goes_back && !after.page().is_dialog && !after.page().drawer_is_open => {
                (Move::Leave, lower.unwrap_or(top.saturating_sub(1)))
            }
            _ => match lower {
                Some(frame) if before.page().drawer_is_open || goes_back => (Move::Leave, frame),
                Some(frame) => (Move::Commit, frame),
                None => {
                    let subject = subject_of(event, &before).map_or(here.subject, |row| here.subject.text(row));
                    self.frames.push(Frame { subject, way: vec![event.clone()], ..here });
                    return Move::Open;
                }
            },
        };
        self.frames.truncate(lands_on + 1);
        self.frames[lands_on].layout = after.clone();
        what
    }
}

/// The name of the row that an event is about.
pub(super) fn subject_of<'a>(event: &Event, layout: &'a Layout) -> Option<&'a str> {
    let row = layout.row(event.receiver(layout)?.view).filter(|_| !layout.page().drawer_is_open);
    row.map(|row| row_name(layout, row))
}

/// Back, a dialog's negative button, or the icon in the leading corner of a page.
pub(super) fn is_back(event: &Event, layout: &Layout) -> bool {
    let Some(hit) = (event.action == Action::Tap).then(|| event.receiver(layout)).flatten() else {
        return event.action == Action::Back;
    };
    if layout.page().is_dialog {
        return dialog_buttons(layout).is_some_and(|(dismiss, _)| dismiss.view == hit.view);
    }
    let (window, view) = (layout.bounds(), layout[hit.view].bounds);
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

fn is_another_tab(a: &Layout, b: &Layout) -> bool {
    let (p, q) = (a.page(), b.page());
    p.tab_bar.is_some() && p.tab_bar == q.tab_bar && p.selected_tabs != q.selected_tabs && a.activity() == b.activity()
}

/// The same page in all but its title.
pub(super) fn has_same_bones(a: &Layout, b: &Layout) -> bool {
    a.page().bones == b.page().bones && a.activity() == b.activity()
}
