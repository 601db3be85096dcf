//! Writes a finding as a Maestro flow. Each selector is read back and tried on the layouts before it is used.

use super::maestro::Reader;
use super::yaml::{self, quote};
use super::{Surroundings, variables};
use crate::{Action, Direction, Event, Flags, Layout, Point, Rect, Trace};
use std::ops::Range;

/// How two screens differ, by their views.
pub(crate) struct Difference<'a> {
    pub expected: &'a Layout,
    pub actual: &'a Layout,
    /// The most telling first: a view of `expected`, one of `actual`, or both.
    pub views: Vec<(Option<usize>, Option<usize>)>,
}

pub(crate) struct Export<'a> {
    lines: Vec<String>,
    indent: usize,
    setup: Option<&'a str>,
}

impl<'a> Export<'a> {
    pub(crate) fn new(package: &str, title: &str, setup: Option<&'a str>) -> Export<'a> {
        let mut lines = vec![format!("appId: {}", quote(package)), format!("name: {}", literal(title))];
        lines.extend(["tags: [sidetrip]".into(), "---".into()]);
        let mut export = Export { lines, indent: 0, setup };
        export.start();
        export
    }

    pub(crate) fn finish(self) -> String {
        self.lines.join("\n") + "\n"
    }

    fn line(&mut self, line: impl AsRef<str>) {
        self.lines.push(format!("{}{}", " ".repeat(self.indent), line.as_ref()));
    }

    pub(crate) fn start(&mut self) {
        self.line("- launchApp: { clearState: true }");
        self.setup.into_iter().for_each(|file| self.line(format!("- runFlow: {}", quote(file))));
    }

    pub(crate) fn play(&mut self, trace: &Trace, steps: Range<usize>) {
        for ((before, event, _), step) in trace.moves().zip(&trace.steps).take(steps.end).skip(steps.start) {
            let like = trace.screens().map(|it| &it.layout).filter(|other| other.rotation() == before.rotation());
            let largest = like.map(|layout| layout.bounds()).max_by_key(Rect::area).unwrap_or_default();
            self.event(event, before, Rect { left: 0, top: 0, ..largest });
            step.screen.way_back.iter().for_each(|event| self.come_back(event));
        }
    }

    /// Another device may not ask for the permission, or may have another camera.
    fn come_back(&mut self, event: &Event) {
        match &event.target {
            Some(button) => self.line(format!("- tapOn: {{ id: {}, optional: true }}", pattern(&button.resource_id))),
            None => self.event(event, &Layout::default(), Rect::default()),
        }
    }

    fn event(&mut self, event: &Event, layout: &Layout, screen: Rect) {
        let percent =
            |(x, y): Point| quote(&format!("{}%, {}%", x * 100 / screen.right.max(1), y * 100 / screen.bottom.max(1)));
        let hit = event.receiver(layout);
        let bounds =
            hit.map_or(event.target.as_ref().map_or(screen, |it| it.bounds), |it| layout.visible_bounds(it.view));
        let aim = || {
            let point = || format!("{{ point: {} }}", percent(hit.map_or(bounds.at(50, 50), |it| it.point)));
            hit.and_then(|hit| handle(layout, hit.view)).unwrap_or_else(point)
        };
        let lines = match &event.action {
            Action::Tap => vec![format!("tapOn: {}", aim())],
            Action::LongTap => vec![format!("longPressOn: {}", aim())],
            Action::Text(text) => {
                let erase = format!(
                    "eraseText: {}",
                    hit.map_or(0, |it| layout[it.view].text.chars().count()).clamp(50, 10_000)
                );
                vec![format!("tapOn: {}", aim()), erase, format!("inputText: {}", literal(text)), "hideKeyboard".into()]
            }
            Action::Scroll(direction) => {
                let (from, to) = Direction::swipe(*direction, bounds);
                vec![format!("swipe: {{ start: {}, end: {}, duration: 500 }}", percent(from), percent(to))]
            }
            Action::Back => vec!["back".into()],
            Action::Enter => vec!["pressKey: Enter".into()],
            Action::Rotate if layout.rotation().is_multiple_of(2) => vec!["setOrientation: LANDSCAPE_LEFT".into()],
            Action::Rotate => vec!["setOrientation: PORTRAIT".into()],
            Action::HomeAndResume => vec!["pressKey: Home".into(), "launchApp: { stopApp: false }".into()],
            Action::Restart => vec!["pressKey: Home".into(), "launchApp".into()],
        };
        lines.iter().for_each(|line| self.line(format!("- {line}")));
    }

    /// Asserts that the screen is the expected one.
    pub(crate) fn expect(&mut self, difference: &Difference) {
        self.assert(sign(difference));
    }

    fn assert(&mut self, sign: Option<(bool, String)>) {
        match sign {
            Some((true, view)) => self.line(format!("- assertVisible: {view}")),
            Some((false, view)) => self.line(format!("- assertNotVisible: {view}")),
            None => self.line("# No selector tells the right screen from the wrong one. Add an assertion here."),
        }
    }

    /// Asserts that the words of this view are not shown in its place.
    pub(crate) fn expect_other_words(&mut self, layout: &Layout, view: usize) {
        let name = names(layout, view).into_iter().rfind(|name| name.contains("text: "));
        self.assert(name.map(|name| (false, braced(&name))));
    }

    /// Asserts that what `between` does changes nothing. A finding shows that two screens disagree, and not which of
    /// them is right: the first may be the stale one.
    pub(crate) fn expect_unchanged(&mut self, difference: &Difference, between: impl FnOnce(&mut Self)) {
        if let Some((is_visible, view)) = sign(difference) {
            self.line("# What holds here must still hold at the end.");
            self.line("- runFlow:");
            self.line(format!("    when: {{ {}: {view} }}", if is_visible { "visible" } else { "notVisible" }));
            self.line("    commands:");
            self.indent = 6;
        }
        between(self);
        self.expect(difference);
    }

    /// Asserts that the app is on screen, as far as a layout of it has any ids to tell by.
    pub(crate) fn expect_alive(&mut self, package: &str, trace: &Trace) {
        self.line(r#"- assertNotVisible: { id: "android:id/aerr_.*" }"#);
        let prefix = format!("{package}:id/");
        if trace.screens().flat_map(|screen| screen.layout.views()).any(|view| view.resource_id.starts_with(&prefix)) {
            self.line(format!("- assertVisible: {{ id: {} }}", quote(&format!("{}.*", regex::escape(&prefix)))));
        }
    }
}

/// A text that Maestro does not take for a script. What stands for a secret becomes its variable.
fn literal(text: &str) -> String {
    let mut parts = text.split('‹').map(|part| part.replace("${", "\\${"));
    let first = parts.next().unwrap_or_default();
    let rest = parts.map(|part| match part.split_once('›') {
        Some((name, rest)) if variables::is_name(name) => format!("${{{name}}}{rest}"),
        _ => format!("‹{part}"),
    });
    quote(&(first + &rest.collect::<String>()))
}

fn pattern(text: &str) -> String {
    let escape = |c: char| if r"\.+*?()|[]{}^$".contains(c) { format!("\\{c}") } else { c.into() };
    literal(&text.chars().map(escape).collect::<String>())
}

/// Layouts hold what stands for a secret, so that is its value here.
struct Placeholders;

impl Surroundings for Placeholders {
    fn file(&mut self, _: &str) -> Result<String, String> {
        Err("a selector names no file".into())
    }

    fn variable(&mut self, name: &str) -> Option<String> {
        Some(format!("‹{name}›"))
    }
}

fn matches(options: &str, layout: &Layout) -> Vec<usize> {
    let node = yaml::documents(&braced(options)).ok().and_then(|mut documents| documents.pop());
    let selector = node.and_then(|node| Reader::new(&mut Placeholders).view(&node).ok());
    selector.map(|selector| selector.all(layout)).unwrap_or_default()
}

fn braced(options: &str) -> String {
    format!("{{ {options} }}")
}

/// Ways to name a view, the steadiest first: a row's views are told apart by their words, and others by their ids.
fn names(layout: &Layout, view: usize) -> Vec<String> {
    let id_of = |view: usize| {
        Some(layout[view].short_id()).filter(|id| !id.is_empty()).map(|id| format!("id: {}", pattern(id)))
    };
    let (id, text) = (
        id_of(view),
        Some(layout[view].words()).filter(|it| !it.is_empty()).map(|it| format!("text: {}", pattern(it))),
    );
    let both = id.as_ref().zip(text.as_ref()).map(|(id, text)| format!("{id}, {text}"));
    let Some(row) = layout.row(view) else { return [id, text, both].into_iter().flatten().collect() };
    let plain = Vec::from_iter([both, text, id].into_iter().flatten());
    let parent = layout.words(row).next().map(|name| match id_of(row) {
        Some(id) => format!("childOf: {{ {id}, containsDescendants: [{}] }}", pattern(name)),
        None => format!("childOf: {{ containsChild: {} }}", pattern(name)),
    });
    let within =
        Vec::from_iter(parent.iter().flat_map(|parent| plain.iter().map(move |name| format!("{name}, {parent}"))));
    // A button that every row has says nothing by itself.
    if layout.words(row).next() == Some(layout[view].words()) {
        [plain, within].concat()
    } else {
        [within, plain].concat()
    }
}

/// The view, and those with words inside it.
fn parts(layout: &Layout, view: usize) -> impl Iterator<Item = usize> + Clone + '_ {
    layout.subtree(view).filter(|&part| !layout[part].words().is_empty()).take(4).chain([view])
}

/// A selector whose view, tapped in its middle, gives the tap to this one.
fn handle(layout: &Layout, view: usize) -> Option<String> {
    let lands = |part: &usize| layout.offer_at(layout[*part].bounds.at(50, 50)).is_some_and(|offer| offer.view == view);
    let names = || parts(layout, view).filter(lands).flat_map(|part| names(layout, part));
    let unique = names().find(|name| matches!(&matches(name, layout)[..], [only] if lands(only)));
    let numbered = |name: String| {
        let mut numbered = (0..matches(&name, layout).len()).map(|index| format!("{name}, index: {index}"));
        numbered.find(|name| matches(name, layout).first().is_some_and(lands))
    };
    unique.or_else(|| names().find_map(numbered)).map(|name| braced(&name))
}

/// A selector that only one of two screens shows, and whether that is the expected one.
fn sign(Difference { expected, actual, views }: &Difference) -> Option<(bool, String)> {
    let telling = |layout: &Layout, view: usize, other: &Layout, counts: bool| {
        let selectors = parts(layout, view).flat_map(|part| {
            let is = |flag| layout[part].is(flag);
            let states =
                [("checked", is(Flags::CHECKED)), ("selected", is(Flags::SELECTED)), ("enabled", !is(Flags::DISABLED))];
            names(layout, part).into_iter().flat_map(move |name| {
                let last = matches(&name, layout).len().saturating_sub(1);
                let stated = states.map(|(state, is)| format!("{name}, {state}: {is}"));
                if counts { vec![format!("{name}, index: {last}")] } else { [name].into_iter().chain(stated).collect() }
            })
        });
        selectors.into_iter().find(|it| !matches(it, layout).is_empty() && matches(it, other).is_empty())
    };
    let find = |counts| {
        views.iter().find_map(|(old, new)| {
            let lost = old.and_then(|view| telling(expected, view, actual, counts)).map(|it| (true, braced(&it)));
            lost.or_else(|| new.and_then(|view| telling(actual, view, expected, counts)).map(|it| (false, braced(&it))))
        })
    };
    find(false).or_else(|| find(true))
}
