//! `AndroidManifest.xml` in Android's binary XML.

use super::{MIN_SDK, Part, TARGET_SDK};
use crate::apps::Build;

const NAMESPACE: &str = "http://schemas.android.com/apk/res/android";
const NONE: u32 = u32::MAX;

/// Attributes of the `android` namespace, with their resource ids. They must open the string pool.
const ATTRIBUTES: [(&str, u32); 9] = [
    ("label", 0x0101_0001),
    ("name", 0x0101_0003),
    ("debuggable", 0x0101_000f),
    ("exported", 0x0101_0010),
    ("minSdkVersion", 0x0101_020c),
    ("versionCode", 0x0101_021b),
    ("versionName", 0x0101_021c),
    ("targetSdkVersion", 0x0101_0270),
    ("isSplitRequired", 0x0101_0591),
];

#[derive(Clone, Copy)]
enum Value<'a> {
    Text(&'a str),
    Number(u32),
    True,
}

pub(crate) fn encode(build: &Build, part: &Part) -> Vec<u8> {
    use Value::{Number, Text, True};
    let version = format!("1.{}", build.version);
    let mut attributes = vec![
        ("versionCode", Number(build.version)),
        ("versionName", Text(&version)),
        ("package", Text(&build.package)),
    ];
    match part {
        Part::Whole => {}
        Part::Base => attributes.insert(2, ("isSplitRequired", True)),
        Part::Split(name) => attributes.push(("split", Text(name))),
    }
    let mut document = Document { strings: ATTRIBUTES.map(|(name, _)| name.into()).into(), nodes: Vec::new() };
    let namespace = [document.string("android"), document.string(NAMESPACE)];
    document.node(0x100, &namespace);
    document.element("manifest", &attributes, |manifest| {
        if matches!(part, Part::Split(_)) {
            return manifest.element("application", &[], |_| {});
        }
        manifest.element(
            "uses-sdk",
            &[("minSdkVersion", Number(MIN_SDK)), ("targetSdkVersion", Number(TARGET_SDK))],
            |_| {},
        );
        for permission in build.permissions {
            manifest.named("uses-permission", permission);
        }
        manifest.element("application", &[("label", Text(&build.label)), ("debuggable", True)], |application| {
            application.element("activity", &[("name", Text(&build.activities[0])), ("exported", True)], |launcher| {
                launcher.element("intent-filter", &[], |filter| {
                    filter.named("action", "android.intent.action.MAIN");
                    filter.named("category", "android.intent.category.LAUNCHER");
                });
            });
            build.activities[1..].iter().for_each(|class| application.named("activity", class));
        });
    });
    document.node(0x101, &namespace);
    let resources = chunk(0x180, 8, &words(&ATTRIBUTES.map(|(_, id)| id)));
    chunk(0x003, 8, &[document.string_pool(), resources, document.nodes].concat())
}

struct Document {
    strings: Vec<String>,
    nodes: Vec<u8>,
}

impl Document {
    fn named(&mut self, element: &str, name: &str) {
        self.element(element, &[("name", Value::Text(name))], |_| {});
    }

    fn element(&mut self, name: &str, attributes: &[(&str, Value)], children: impl FnOnce(&mut Self)) {
        let name = self.string(name);
        // The attributes start 20 bytes in, and take 20 bytes each.
        let mut body = vec![NONE, name, 20 << 16 | 20, attributes.len() as u32, 0];
        for (name, value) in attributes {
            let name = self.string(name);
            let namespace = if (name as usize) < ATTRIBUTES.len() { self.string(NAMESPACE) } else { NONE };
            let (raw, kind, data) = match *value {
                Value::Text(text) => (self.string(text), 0x03, self.string(text)),
                Value::Number(number) => (NONE, 0x10, number),
                Value::True => (NONE, 0x12, u32::MAX),
            };
            body.extend([namespace, name, raw, kind << 24 | 8, data]);
        }
        self.node(0x102, &body);
        children(self);
        self.node(0x103, &[NONE, name]);
    }

    fn node(&mut self, kind: u16, body: &[u32]) {
        let line_and_comment = [1, NONE];
        self.nodes.extend(chunk(kind, 16, &[words(&line_and_comment), words(body)].concat()));
    }

    fn string(&mut self, text: &str) -> u32 {
        let index = self.strings.iter().position(|known| known == text).unwrap_or(self.strings.len());
        if index == self.strings.len() {
            self.strings.push(text.into());
        }
        index as u32
    }

    fn string_pool(&self) -> Vec<u8> {
        let count = self.strings.len() as u32;
        let mut header = vec![count, 0, 0, 28 + 4 * count, 0];
        let mut data = Vec::new();
        for text in &self.strings {
            header.push(data.len() as u32);
            let length = text.encode_utf16().count() as u16;
            data.extend([length].into_iter().chain(text.encode_utf16()).chain([0]).flat_map(u16::to_le_bytes));
        }
        data.resize(data.len().next_multiple_of(4), 0);
        chunk(0x001, 28, &[words(&header), data].concat())
    }
}

fn chunk(kind: u16, header_size: u16, rest: &[u8]) -> Vec<u8> {
    [&kind.to_le_bytes()[..], &header_size.to_le_bytes(), &(rest.len() as u32 + 8).to_le_bytes(), rest].concat()
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
