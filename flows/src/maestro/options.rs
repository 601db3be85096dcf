//! Reads a command's options: selectors, places, numbers and texts.

use super::{Reader, choose};
use crate::flow::{Aim, Condition, Spot};
use crate::selector::{Pattern, Relation, Selector};
use crate::yaml::{Entries, Flaw, Node, Value};
use engine::Flags;
use std::time::Duration;

const RELATIONS: [(&str, Relation); 6] = [
    ("below", Relation::Below),
    ("above", Relation::Above),
    ("leftOf", Relation::LeftOf),
    ("rightOf", Relation::RightOf),
    ("containsChild", Relation::ContainsChild),
    ("childOf", Relation::ChildOf),
];

impl Reader<'_> {
    pub(super) fn sights(&mut self, options: &mut Entries) -> Result<Condition, Flaw> {
        let mut views = |name| options.take(name).into_iter().map(|it| self.view(it)).collect::<Result<_, _>>();
        Ok(Condition { visible: views("visible")?, not_visible: views("notVisible")? })
    }

    pub(super) fn aim(&mut self, line: usize, options: &mut Entries) -> Result<Aim, Flaw> {
        let spot = options.take("point").map(|it| self.spot(it)).transpose()?;
        let view = if spot.is_some() { self.any_selector(options)? } else { Some(self.selector(line, options)?) };
        Ok(Aim { view, spot: spot.unwrap_or(Spot::MIDDLE) })
    }

    pub(crate) fn view(&mut self, node: &Node) -> Result<Selector, Flaw> {
        let mut options = node.entries("text");
        options.skip(&["optional", "label"]);
        let selector = self.selector(node.line, &mut options)?;
        options.end().map(|()| selector)
    }

    pub(super) fn selector(&mut self, line: usize, options: &mut Entries) -> Result<Selector, Flaw> {
        self.any_selector(options)?.ok_or((line, "no view is named; give a `text` or an `id`".into()))
    }

    pub(super) fn any_selector(&mut self, options: &mut Entries) -> Result<Option<Selector>, Flaw> {
        let mut pattern = |node: &Node| Pattern::new(&self.text(node)?).map_err(|reason| (node.line, reason));
        let text = options.take("text").map(&mut pattern).transpose()?;
        let id = options.take("id").map(pattern).transpose()?;
        let mut selector = Selector { text, id, ..Selector::default() };
        for (name, flag) in [
            ("enabled", Flags::DISABLED),
            ("checked", Flags::CHECKED),
            ("selected", Flags::SELECTED),
            ("focused", Flags::FOCUSED),
        ] {
            selector.flags.extend(self.flag(options.take(name))?.map(|is| (flag, is != (name == "enabled"))));
        }
        for (name, relation) in RELATIONS {
            selector.relations.extend(options.take(name).map(|it| self.view(it)).transpose()?.map(|it| (relation, it)));
        }
        for inner in options.take("containsDescendants").map(Node::list).transpose()?.unwrap_or_default() {
            selector.relations.push((Relation::ContainsDescendant, self.view(inner)?));
        }
        selector.index =
            options.take("index").map(|it| self.parsed(it, "a whole number", |text| text.parse().ok())).transpose()?;
        Ok(Some(selector).filter(|it| it.names_a_view() || !it.relations.is_empty()))
    }

    pub(super) fn text(&mut self, node: &Node) -> Result<String, Flaw> {
        match &node.value {
            Value::Text(text) => self.variables.fill(text).map_err(|reason| (node.line, reason)),
            Value::Null => Ok(String::new()),
            _ => Err((node.line, "a single value belongs here; put it in quotation marks".into())),
        }
    }

    pub(super) fn parsed<T>(&mut self, node: &Node, what: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T, Flaw> {
        let text = self.text(node)?;
        let is_unknown = self.variables.surroundings.is_dry() && text.contains("${");
        let any_value =
            || ["1", "true", "1,1", "up", "enter", "portrait"].into_iter().filter(|_| is_unknown).find_map(&parse);
        parse(text.trim())
            .or_else(any_value)
            .ok_or_else(|| (node.line, format!("this value cannot be used; give {what}")))
    }

    pub(super) fn choice<T: Copy>(&mut self, node: &Node, choices: &[(&str, T)]) -> Result<T, Flaw> {
        let names = Vec::from_iter(choices.iter().map(|(name, _)| *name)).join(", ");
        self.parsed(node, &format!("one of {names}"), |name| choose(choices, name))
    }

    pub(super) fn flag(&mut self, node: Option<&Node>) -> Result<Option<bool>, Flaw> {
        node.map(|it| self.parsed(it, "true or false", |text| text.to_lowercase().parse().ok())).transpose()
    }

    pub(super) fn number(&mut self, node: Option<&Node>, most: u32) -> Result<Option<u32>, Flaw> {
        let parse = |text: &str| text.replace('_', "").parse().ok().filter(|number| *number <= most);
        node.map(|it| self.parsed(it, &format!("a number from 0 to {most}"), parse)).transpose()
    }

    pub(super) fn timeout(&mut self, options: &mut Entries, usual: Duration) -> Result<Duration, Flaw> {
        Ok(self.number(options.take("timeout"), 600_000)?.map_or(usual, |millis| Duration::from_millis(millis.into())))
    }

    pub(super) fn spot(&mut self, node: &Node) -> Result<Spot, Flaw> {
        self.parsed(node, "a point such as 50%, 80% or 120, 400", |text| {
            let number = |part: &str| part.trim().trim_end_matches('%').parse::<u16>().ok().map(i32::from);
            let (x, y) = text.split_once(',').and_then(|(x, y)| number(x).zip(number(y)))?;
            if text.contains('%') { (x.max(y) <= 100).then_some(Spot::Percent(x, y)) } else { Some(Spot::Pixels(x, y)) }
        })
    }
}
