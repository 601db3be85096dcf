//! `${NAME}` in flows and settings.

use crate::Surroundings;

pub(crate) struct Variables<'a> {
    pub surroundings: &'a mut dyn Surroundings,
    /// What flows have defined, latest last.
    defined: Vec<(String, String)>,
    /// What was taken from the surroundings.
    pub secrets: Vec<(String, String)>,
}

/// Variables may be made of each other, and so double with each line.
const MAX_VALUE_BYTES: usize = 10_000;

pub(crate) fn is_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with(char::is_numeric)
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

impl<'a> Variables<'a> {
    pub(crate) fn new(surroundings: &'a mut dyn Surroundings) -> Variables<'a> {
        Variables { surroundings, defined: Vec::new(), secrets: Vec::new() }
    }

    pub(crate) fn define(&mut self, name: &str, value: String) {
        self.defined.push((name.into(), value));
    }

    pub(crate) fn scope(&self) -> usize {
        self.defined.len()
    }

    pub(crate) fn leave(&mut self, scope: usize) {
        self.defined.truncate(scope);
    }

    /// A backslash keeps `${` as it is.
    pub(crate) fn fill(&mut self, mut rest: &str) -> Result<String, String> {
        let mut filled = String::new();
        while let Some((before, (expression, after))) =
            rest.split_once("${").and_then(|(before, tail)| Some((before, tail.split_once('}')?)))
        {
            match before.strip_suffix('\\') {
                Some(before) => filled += &format!("{before}${{{expression}}}"),
                None => filled += &format!("{before}{}", self.value(expression)?),
            }
            if filled.len() > MAX_VALUE_BYTES {
                return Err(format!("a value is over {MAX_VALUE_BYTES} bytes; shorten it"));
            }
            rest = after;
        }
        Ok(filled + rest)
    }

    /// Of `NAME`, or of `NAME || "default"`.
    fn value(&mut self, expression: &str) -> Result<String, String> {
        let (name, default) =
            expression.split_once("||").map_or((expression, None), |(name, it)| (name, Some(it.trim())));
        let literal = default.and_then(|text| {
            let unquoted =
                |mark: char| text.strip_prefix(mark)?.strip_suffix(mark).filter(|it| !it.contains([mark, '\\']));
            unquoted('"').or(unquoted('\'')).or(text.parse::<f64>().is_ok().then_some(text))
        });
        let name = name.trim();
        if !is_name(name) || literal.is_some() != default.is_some() {
            return Err("this `${…}` needs JavaScript, which Sidetrip does not run; use a plain variable".into());
        } else if let Some((_, value)) = self.defined.iter().rfind(|(known, _)| known == name) {
            return Ok(value.clone());
        }
        let value = self.surroundings.variable(name);
        self.secrets.extend(value.clone().map(|value| (name.into(), value)));
        value
            .or(literal.map(Into::into))
            .ok_or_else(|| format!("the variable {name} is not set; put it into the environment"))
    }
}
