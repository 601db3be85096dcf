//! Whether two layouts show the same page, with the same app views. Both list only what is on screen.

use engine::{Flags, Layout, View};
use regex::Regex;
use std::collections::BTreeSet;
use std::sync::LazyLock;

const STATE: Flags = Flags::CHECKED.union(Flags::SELECTED).union(Flags::DISABLED);

/// Dates, times and durations, in lower case. A bare number is none.
static TIME: LazyLock<Regex> = LazyLock::new(|| {
    let forms = [
        r"((mon|tue|wed|thu|fri|sat|sun), )?\d+\.\d+\.\d+",
        r"\d{4} week \d+",
        r"(january|february|march|april|may|june|july|august|september|october|november|december) \d{4}",
        r"\d+:\d\d",
        r"\d+' \d+''|\d+ (sec|min)\b|just now|a few seconds",
    ];
    Regex::new(&forms.join("|")).expect("the forms are valid")
});

#[derive(Debug, PartialEq)]
pub(super) struct Miss {
    /// Misses of one kind have the same.
    pub cause: String,
    pub difference: String,
}

#[derive(PartialEq)]
pub(super) struct Page<'a> {
    /// Without the package, to which a debug build adds a suffix.
    activity: &'a str,
    /// A dialog or a pop-up.
    pub floats: bool,
}

impl Page<'_> {
    pub(super) fn of(layout: &Layout) -> Page<'_> {
        let window = layout.bounds();
        Page {
            activity: layout.activity().rsplit('/').next().unwrap_or_default(),
            floats: (window.left, window.top) != (0, 0),
        }
    }

    fn name(&self) -> String {
        match self.activity.rsplit('.').next().unwrap_or_default() {
            "" => "no page".into(),
            class if self.floats => format!("a window over {class}"),
            class => class.into(),
        }
    }
}

/// What is compared of a view.
#[derive(PartialEq)]
struct Shown<'a> {
    id: &'a str,
    text: String,
    state: Flags,
}

/// Order does not count: Genie keeps one file for all the layouts that differ only in it.
pub(super) fn compare(recorded: &Layout, ours: &Layout) -> Option<Miss> {
    let [expected, page] = [recorded, ours].map(Page::of);
    if expected != page {
        let difference = format!("{} was recorded, and we show {}", expected.name(), page.name());
        return Some(Miss { cause: "another page".into(), difference });
    }
    let mut extra = app_views(ours);
    let mut missing = app_views(recorded);
    missing.retain(|view| extra.iter().position(|other| other == view).map(|twin| extra.remove(twin)).is_none());
    let ids = BTreeSet::from_iter(missing.iter().chain(&extra).map(Shown::name));
    (!ids.is_empty()).then(|| Miss {
        cause: format!("other views: {}", Vec::from_iter(ids).join(", ")),
        difference: format!("only recorded: [{}]; only ours: [{}]", list(&missing), list(&extra)),
    })
}

/// Those with a text, or with an id of the app's. The rest is scaffolding, which each Android builds in its own way.
fn app_views(layout: &Layout) -> Vec<Shown<'_>> {
    let mut views = Vec::new();
    // Some versions of the support library report a hint on the container, and others on its field while that is empty.
    let mut hint = "";
    for (index, view) in layout.views().iter().enumerate() {
        let mut text = view.text.as_str();
        if descendants(layout, index).any(|inner| inner.is(Flags::EDITABLE)) && !text.is_empty() {
            hint = std::mem::take(&mut text);
        } else if view.is(Flags::EDITABLE) {
            let hint = std::mem::take(&mut hint);
            text = if text.is_empty() { hint } else { text };
        }
        if !text.is_empty() || !(view.resource_id.is_empty() || view.resource_id.starts_with("android:")) {
            views.push(Shown { id: view.short_id(), text: plain(text), state: view.flags & STATE });
        }
    }
    views
}

/// Android 6 reports a button's text as it is written, and Android 14 in the capitals in which it is drawn.
pub(super) fn plain(text: &str) -> String {
    TIME.replace_all(&text.to_lowercase(), "<time>").into()
}

pub(super) fn descendants(layout: &Layout, view: usize) -> impl Iterator<Item = &View> {
    layout.views()[view + 1..].iter().take_while(move |inner| inner.depth > layout[view].depth)
}

impl Shown<'_> {
    fn name(&self) -> &str {
        if self.id.is_empty() { "(no id)" } else { self.id }
    }
}

fn list(views: &[Shown]) -> String {
    let describe = |view: &Shown| {
        let text = (!view.text.is_empty()).then(|| format!(" '{:.60}'", view.text));
        let state = view.state.iter_names().map(|(name, _)| format!(" {}", name.to_lowercase()));
        String::from_iter([view.name().into()].into_iter().chain(text).chain(state))
    };
    Vec::from_iter(views.iter().map(describe)).join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    const RECORDED: &str = "<node bounds='[0,0][800,1280]'>
        <node resource-id='a.debug:id/total' text='Sat, 2.22.20: 16 sec, 3 entries'/>
        <node resource-id='a.debug:id/box'><node class='EditText' resource-id='a.debug:id/name' text='Title'/></node>
        <node resource-id='a.debug:id/save' text='Save'/></node>";
    const OURS: &str = "<node bounds='[0,0][800,1280]'>
        <node resource-id='a:id/total' text='Wed, 6.11.25: 9 sec, 3 entries'/>
        <node resource-id='a:id/box' text='Title'><node class='EditText' resource-id='a:id/name' text=''/></node>
        <node resource-id='a:id/save' text='SAVE'/><node resource-id='android:id/statusBarBackground'/></node>";

    fn cause(activity: &str, ours: &str) -> Option<String> {
        let layout = |activity: &str, nodes: &str| {
            let dump = engine::read_layout(format!("<hierarchy>{nodes}</hierarchy>").as_bytes()).unwrap();
            Layout::new(activity.into(), 0, dump.views().into()).unwrap()
        };
        compare(&layout("a.debug/a.Main", RECORDED), &layout(activity, ours)).map(|miss| miss.cause)
    }

    #[test]
    fn times_and_what_android_reports_differently_are_set_aside() {
        assert_eq!(cause("a/a.Main", OURS), None);
    }

    #[test]
    fn any_other_change_is_a_miss() {
        assert_eq!(cause("a/a.Editor", OURS).as_deref(), Some("another page"));
        for (old, new, expected) in [
            ("[0,0]", "[14,383]", "another page"),
            ("3 entries", "4 entries", "other views: total"),
            ("Wed, 6.11.25: 9 sec", "-", "other views: total"),
            ("text=''", "text='Gardening'", "other views: name"),
            ("text='SAVE'", "text='SAVE' enabled='false'", "other views: save"),
            ("text='SAVE'/>", "text='SAVE'/><node resource-id='a:id/save' text='SAVE'/>", "other views: save"),
            ("<node resource-id='a:id/save' text='SAVE'/>", "", "other views: save"),
            ("Background'", "Background' text='Hello'", "other views: statusBarBackground"),
        ] {
            assert_eq!(cause("a/a.Main", &OURS.replace(old, new)).as_deref(), Some(expected), "{old} to {new}");
        }
    }
}
