//! YAML as a tree whose nodes know their lines. Every scalar stays text, as it does in Maestro.

use saphyr_parser::{Event, Parser, ScalarStyle};
use std::collections::HashMap;

const MAX_DEPTH: usize = 64;
/// An alias copies its anchor, so a small file could otherwise grow without end.
const MAX_NODES: usize = 200_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub line: usize,
    pub value: Value,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Value {
    #[default]
    Null,
    Text(String),
    List(Vec<Node>),
    /// Keys and values, in turn.
    Map(Vec<Node>),
}

/// A line, and what is wrong on it.
pub(crate) type Flaw = (usize, String);

/// The documents that hold anything.
pub(crate) fn documents(text: &str) -> Result<Vec<Node>, Flaw> {
    let mut open = Vec::<(Node, usize, usize)>::new();
    let mut anchors = HashMap::<usize, (Node, usize)>::new();
    let mut documents = Vec::new();
    let mut count = 0;
    for event in Parser::new_from_str(text) {
        let (event, span) =
            event.map_err(|it| (it.marker().line(), format!("it is no YAML ({}); correct this line", it.info())))?;
        let line = span.start.line();
        let before = count;
        count += 1;
        let aliased =
            if let Event::Alias(anchor) = &event { anchors.get(anchor).map_or(0, |(node, _)| node.depth()) } else { 0 };
        if count > MAX_NODES || open.len() + aliased > MAX_DEPTH {
            return Err((line, "it is too large or too deeply nested; split it".into()));
        }
        let (node, anchor, since) = match event {
            Event::Scalar(text, ScalarStyle::Plain, ..) if ["", "~", "null"].contains(&&*text) => {
                (Node { line, value: Value::Null }, 0, before)
            }
            Event::Scalar(text, _, anchor, _) => (Node { line, value: Value::Text(text.into()) }, anchor, before),
            Event::Alias(anchor) => {
                let (node, size) = anchors.get(&anchor).cloned().unwrap_or_default();
                count += size;
                (node, 0, before)
            }
            Event::SequenceStart(anchor, _) => {
                open.push((Node { line, value: Value::List(Vec::new()) }, anchor, before));
                continue;
            }
            Event::MappingStart(anchor, _) => {
                open.push((Node { line, value: Value::Map(Vec::new()) }, anchor, before));
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => open.pop().unwrap_or_default(),
            Event::StreamEnd => break,
            _ => continue,
        };
        anchors.extend((anchor != 0).then(|| (anchor, (node.clone(), count - since))));
        match open.last_mut() {
            Some((Node { value: Value::List(nodes) | Value::Map(nodes), .. }, ..)) => nodes.push(node),
            _ if matches!(node.value, Value::Null) => {}
            _ => documents.push(node),
        }
    }
    Ok(documents)
}

/// A mapping's entries, which are taken one by one so that none goes unheeded.
pub(crate) struct Entries<'a>(Vec<(&'a str, usize, &'a Node)>);

impl Node {
    fn depth(&self) -> usize {
        let (Value::List(nodes) | Value::Map(nodes)) = &self.value else { return 0 };
        1 + nodes.iter().map(Node::depth).max().unwrap_or(0)
    }

    pub(crate) fn text(&self) -> Option<&str> {
        if let Value::Text(text) = &self.value { Some(text) } else { None }
    }

    pub(crate) fn list(&self) -> Result<&[Node], Flaw> {
        match &self.value {
            Value::List(nodes) => Ok(nodes),
            _ => Err((self.line, "a list belongs here; begin each of its lines with a dash".into())),
        }
    }

    /// A bare value stands for the entry named `shorthand`.
    pub(crate) fn entries<'a>(&'a self, shorthand: &'a str) -> Entries<'a> {
        Entries(match &self.value {
            Value::Null => Vec::new(),
            Value::Map(nodes) => {
                nodes.chunks_exact(2).map(|it| (it[0].text().unwrap_or_default(), it[0].line, &it[1])).collect()
            }
            _ => vec![(shorthand, self.line, self)],
        })
    }
}

impl<'a> Entries<'a> {
    pub(crate) fn take(&mut self, name: &str) -> Option<&'a Node> {
        self.0.iter().position(|(key, ..)| *key == name).map(|at| self.0.remove(at).2)
    }

    pub(crate) fn skip(&mut self, names: &[&str]) {
        self.0.retain(|(key, ..)| !names.contains(key));
    }

    pub(crate) fn rest(self) -> Vec<(&'a str, usize, &'a Node)> {
        self.0
    }

    pub(crate) fn end(self) -> Result<(), Flaw> {
        self.0.first().map_or(Ok(()), |(key, line, _)| match *key {
            "" => Err((*line, "this command takes no bare value; name its options".into())),
            key => Err((*line, format!("Sidetrip cannot follow the option `{key}` here; correct or remove it"))),
        })
    }
}

/// Any text as a scalar that reads back the same.
pub(crate) fn quote(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() || "\u{2028}\u{2029}\u{feff}\u{fffe}\u{ffff}".contains(c) => format!("\\u{:04x}", c as u32),
        _ => c.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
