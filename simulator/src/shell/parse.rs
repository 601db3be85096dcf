//! The grammar of the shell: words, quotes, redirections, pipelines and lists.

use std::mem::take;

/// Stands in a word for `$?` until the word is used. No service string holds it.
pub(crate) const STATUS: char = '\0';

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Condition {
    #[default]
    Always,
    Succeeded,
    Failed,
}

#[derive(Default)]
pub(crate) struct Pipeline {
    pub runs_if: Condition,
    pub commands: Vec<Command>,
}

#[derive(Default)]
pub(crate) struct Command {
    pub words: Vec<String>,
    /// In order: a descriptor, 1 or 2, and a path or `&1` or `&2`.
    pub redirections: Vec<(usize, String)>,
}

#[derive(Default)]
struct Parser {
    script: Vec<Pipeline>,
    pipeline: Pipeline,
    command: Command,
    word: Option<String>,
    /// The descriptor that the next word redirects.
    redirecting: Option<usize>,
}

pub(crate) fn parse(script: &str) -> Result<Vec<Pipeline>, String> {
    let mut parser = Parser::default();
    let mut rest = script.chars().peekable();
    let mut quote = None;
    while let Some(letter) = rest.next() {
        match (letter, quote) {
            _ if quote == Some(letter) => quote = None,
            (_, Some('\'')) => parser.word().push(letter),
            ('$', _) if rest.next_if_eq(&'?').is_some() => parser.word().push(STATUS),
            // No variable is set.
            ('$', _) if rest.peek().is_some_and(char::is_ascii_alphabetic) => {
                while rest.next_if(|next| next.is_ascii_alphanumeric() || *next == '_').is_some() {}
            }
            ('\\', None) => parser.word().extend(rest.next()),
            ('\\', _) => parser.word().push(rest.next_if(|next| "\"\\$`".contains(*next)).unwrap_or('\\')),
            (_, Some(_)) => parser.word().push(letter),
            ('\'' | '"', None) => {
                parser.word();
                quote = Some(letter);
            }
            (' ' | '\t', None) => parser.end_word(),
            (';' | '\n', None) => parser.end_pipeline(Condition::Always)?,
            ('&', None) if parser.redirecting.is_some() => parser.word().push('&'),
            ('&', None) if rest.next_if_eq(&'&').is_some() => parser.end_pipeline(Condition::Succeeded)?,
            ('|', None) if rest.next_if_eq(&'|').is_some() => parser.end_pipeline(Condition::Failed)?,
            ('|', None) => parser.end_command()?,
            ('>', None) => {
                let descriptor = parser.word.take_if(|word| word == "1" || word == "2");
                parser.end_word();
                parser.redirecting = Some(if descriptor.as_deref() == Some("2") { 2 } else { 1 });
            }
            ('&' | '(' | ')' | '<' | '`', None) => return Err(format!("syntax error: unexpected '{letter}'")),
            _ => parser.word().push(letter),
        }
    }
    if quote.is_some() {
        return Err("no closing quote".into());
    }
    parser.end_pipeline(Condition::Always)?;
    Ok(parser.script)
}

impl Parser {
    fn word(&mut self) -> &mut String {
        self.word.get_or_insert_default()
    }

    fn end_word(&mut self) {
        let Some(word) = self.word.take() else { return };
        match self.redirecting.take() {
            Some(descriptor) => self.command.redirections.push((descriptor, word)),
            None => self.command.words.push(word),
        }
    }

    fn end_command(&mut self) -> Result<(), String> {
        self.end_word();
        if self.command.words.is_empty() || self.redirecting.is_some() {
            return Err("syntax error: unexpected end of command".into());
        }
        self.pipeline.commands.push(take(&mut self.command));
        Ok(())
    }

    fn end_pipeline(&mut self, next_runs_if: Condition) -> Result<(), String> {
        let is_blank = self.word.is_none() && self.command.words.is_empty() && self.pipeline.commands.is_empty();
        if !is_blank || next_runs_if != Condition::Always {
            self.end_command()?;
            self.script.push(take(&mut self.pipeline));
            self.pipeline.runs_if = next_runs_if;
        }
        Ok(())
    }
}
