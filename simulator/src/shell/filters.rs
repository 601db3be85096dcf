//! The commands that can follow a pipe.

use regex_lite::{Regex, RegexBuilder, escape};

use super::Output;

/// Passes on some lines, up to a limit.
pub(crate) struct Filter {
    pattern: Option<Regex>,
    inverted: bool,
    left: usize,
    passed: bool,
}

impl Filter {
    pub(crate) fn new(words: &[&str]) -> Result<Self, Output> {
        let lines = |left| Self { pattern: None, inverted: false, left, passed: true };
        let count = |count: &str| count.parse().map_err(|_| Output::error(1, format!("head: not integer: {count}\n")));
        match words {
            ["toybox", rest @ ..] => Self::new(rest),
            ["grep", arguments @ ..] => Self::grep(arguments),
            ["cat"] => Ok(lines(usize::MAX)),
            ["head"] => Ok(lines(10)),
            ["head", "-n", number] => count(number).map(lines),
            ["head", option] => count(option.trim_start_matches(['-', 'n'])).map(lines),
            _ => Err(Output::not_found(words.first().unwrap_or(&""))),
        }
    }

    fn grep(arguments: &[&str]) -> Result<Self, Output> {
        let usage = |cause: &str| Output::error(2, format!("grep: {cause}\n"));
        let mut patterns = Vec::new();
        let mut flags = String::new();
        let mut left = usize::MAX;
        let mut arguments = arguments.iter().copied();
        while let Some(argument) = arguments.next() {
            let Some(options) = argument.strip_prefix('-') else {
                patterns.push(argument);
                continue;
            };
            let (switches, valued) = options.split_at(options.find(['e', 'm']).unwrap_or(options.len()));
            flags += switches;
            if let Some((option, attached)) = valued.split_at_checked(1) {
                let value = if attached.is_empty() { arguments.next() } else { Some(attached) };
                match (option, value.ok_or_else(|| usage("Missing argument"))?) {
                    ("e", pattern) => patterns.push(pattern),
                    (_, count) => left = count.parse().map_err(|_| usage("not integer"))?,
                }
            }
        }
        if let Some(unknown) = flags.chars().find(|flag| !"EFiv".contains(*flag)) {
            return Err(usage(&format!("Unknown option '{unknown}'")));
        }
        if patterns.is_empty() {
            return Err(usage("no REGEX"));
        }
        let translate = if flags.contains('F') {
            escape
        } else if flags.contains('E') {
            str::to_owned
        } else {
            extended
        };
        let pattern = patterns.into_iter().map(translate).collect::<Vec<_>>().join("|");
        let pattern = RegexBuilder::new(&pattern)
            .case_insensitive(flags.contains('i'))
            .build()
            .map_err(|_| usage("bad REGEX"))?;
        Ok(Self { pattern: Some(pattern), inverted: flags.contains('v'), left, passed: false })
    }

    pub(crate) fn apply(&mut self, input: &[u8]) -> Vec<u8> {
        let mut output = Vec::new();
        for line in input.split_inclusive(|byte| *byte == b'\n') {
            let matches = |pattern: &Regex| pattern.is_match(String::from_utf8_lossy(line).trim_end_matches('\n'));
            if self.left > 0 && self.pattern.as_ref().is_none_or(matches) != self.inverted {
                self.left -= 1;
                self.passed = true;
                output.extend(line);
            }
        }
        output
    }

    pub(crate) fn is_done(&self) -> bool {
        self.left == 0
    }

    pub(crate) fn status(&self) -> u8 {
        u8::from(!self.passed)
    }
}

/// A basic regular expression as an extended one, where a backslash means the opposite for some signs.
fn extended(basic: &str) -> String {
    let mut pattern = String::new();
    for letter in basic.chars() {
        if "|(){}+?".contains(letter) {
            if pattern.ends_with('\\') { _ = pattern.pop() } else { pattern.push('\\') }
        }
        pattern.push(letter);
    }
    pattern
}
