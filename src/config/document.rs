//! A TOML file, read entry by entry so that every error has its place.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::media::Located;
use crate::media::text_file;
use crate::media::transliteration::name_of_invisible;
use crate::terminal::names;

/// The version of the profile and keymap formats that this release writes.
pub(super) const FORMAT: i64 = 1;

/// The largest profile or keymap.
const SIZE_LIMIT: u64 = 1 << 20;

pub(super) struct Document {
    name: String,
    pub(super) text: String,
    root: Vec<Pair>,
}

/// A name and its value, with their places. Unlike the parser's, they do not borrow the text.
type Pair = (Spanned<String>, Spanned<Value>);

enum Value {
    /// A string, a whole number or a flag, as it would be written after `--set`.
    Plain(String),
    Array(Vec<Spanned<Value>>),
    Table(Vec<Pair>),
    /// A fraction or a date, which no setting takes.
    Other,
}

impl Document {
    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let text = text_file::read_at_most(path, SIZE_LIMIT)?;
        Ok(Self::parse(path.display().to_string(), &text)?)
    }

    pub(super) fn parse(name: String, text: &str) -> Result<Self, Located> {
        let not_toml = |Fault { offset, problem }| {
            if let Some((offset, space)) = odd_space_behind(text, offset) {
                return Located::new(&name, 1, text, offset, odd_space_cure(space));
            }
            let cure = match text.get(offset..).and_then(|rest| rest.chars().next()) {
                Some('“' | '”' | '‘' | '’') => {
                    "There is a curly quote here; type a plain \""
                }
                _ => "A line looks like: name = \"value\"",
            };
            Located::new(
                &name,
                1,
                text,
                offset,
                format_args!("this is not TOML: {problem}. {cure}"),
            )
        };
        let root = parse(text).map_err(not_toml)?;
        let document = Self { name, text: text.to_owned(), root };
        if let Some(entry) = document.entry("format")
            && entry.text()? != FORMAT.to_string()
        {
            return Err(entry.error(format_args!(
                "this release reads `format = {FORMAT}`; a later format needs a later Glasshouse"
            )));
        }
        Ok(document)
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.entries_of(&self.root)
    }

    pub(super) fn entry(&self, name: &str) -> Option<Entry<'_>> {
        self.entries().find(|entry| entry.key.get_ref().eq_ignore_ascii_case(name))
    }

    fn entries_of<'a>(&'a self, table: &'a [Pair]) -> impl Iterator<Item = Entry<'a>> {
        table.iter().map(|(key, item)| Entry { document: self, key, item })
    }

    pub(super) fn error(&self, span: Range<usize>, message: impl Display) -> Located {
        let text = &self.text;
        let at = |offset, message: String| Located::new(&self.name, 1, text, offset, message);
        // A table's span takes in its comments, where any space will do.
        let is_one_line = text.get(span.clone()).is_some_and(|it| !it.contains('\n'));
        match odd_spaces(text, span.clone()).next().filter(|_| is_one_line) {
            Some((offset, space)) => at(offset, format!("{} ({message})", odd_space_cure(space))),
            None => at(span.start, message.to_string()),
        }
    }
}

/// Where a text stops being TOML, and why.
struct Fault {
    offset: usize,
    problem: String,
}

fn parse(text: &str) -> Result<Vec<Pair>, Fault> {
    let root = DeTable::parse(text).map_err(|error| Fault {
        offset: error.span().map_or(0, |span| span.start),
        problem: error.message().trim().replace('\n', "; "),
    })?;
    pairs_of(root.get_ref())
}

fn pairs_of(table: &DeTable<'_>) -> Result<Vec<Pair>, Fault> {
    let mut pairs = Vec::new();
    for (key, value) in table {
        pairs.push((Spanned::new(key.span(), key.get_ref().to_string()), value_of(value)?));
    }
    Ok(pairs)
}

fn value_of(parsed: &Spanned<DeValue<'_>>) -> Result<Spanned<Value>, Fault> {
    let overflow =
        |_| Fault { offset: parsed.span().start, problem: "integer number overflowed".to_owned() };
    let value = match parsed.get_ref() {
        DeValue::String(text) => Value::Plain(text.to_string()),
        DeValue::Boolean(flag) => Value::Plain(flag.to_string()),
        DeValue::Integer(digits) => {
            let number = i64::from_str_radix(digits.as_str(), digits.radix());
            Value::Plain(number.map_err(overflow)?.to_string())
        }
        DeValue::Array(items) => {
            Value::Array(items.iter().map(value_of).collect::<Result<_, _>>()?)
        }
        DeValue::Table(table) => Value::Table(pairs_of(table)?),
        DeValue::Float(_) | DeValue::Datetime(_) => Value::Other,
    };
    Ok(Spanned::new(parsed.span(), value))
}

/// The offsets and names of the characters that only look like a space, or like nothing.
fn odd_spaces(text: &str, span: Range<usize>) -> impl Iterator<Item = (usize, &'static str)> {
    let characters = text.get(span.clone()).unwrap_or_default().char_indices();
    characters.filter_map(move |(at, it)| Some((span.start + at, name_of_invisible(it)?)))
}

/// The odd space that makes the line at `offset` wrong, if plain ones would put it right.
fn odd_space_behind(text: &str, offset: usize) -> Option<(usize, &'static str)> {
    let (before, after) = text.split_at_checked(offset)?;
    let start = before.rfind('\n').map_or(0, |at| at + 1);
    let end = offset + after.find('\n').unwrap_or(after.len());
    let space = odd_spaces(text, offset..end).chain(odd_spaces(text, start..offset)).next()?;
    let mended = text.replace(|it| name_of_invisible(it).is_some(), " ");
    let line_of = |text: &str, at| text.bytes().take(at).filter(|&byte| byte == b'\n').count();
    let next_fault = parse(&mended).err().map(|fault| fault.offset);
    next_fault.is_none_or(|at| line_of(&mended, at) != line_of(text, offset)).then_some(space)
}

fn odd_space_cure(name: &str) -> String {
    format!("there is a {name} here; delete it, or type a plain space")
}

/// One `name = value`, or one table.
pub(super) struct Entry<'a> {
    document: &'a Document,
    key: &'a Spanned<String>,
    item: &'a Spanned<Value>,
}

impl<'a> Entry<'a> {
    /// Reads the name.
    pub(super) fn name<T, E: Display>(
        &self,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T, Located> {
        read(self.key.get_ref()).map_err(|error| self.document.error(self.key.span(), error))
    }

    pub(super) fn name_among(&self, choices: &[&'static str]) -> Result<&'static str, Located> {
        self.name(|name| names::spell("setting", name, choices))
    }

    /// An error in the value.
    pub(super) fn error(&self, message: impl Display) -> Located {
        self.document.error(self.item.span(), message)
    }

    /// The file, and the line on which the value's text begins.
    pub(super) fn start_of_text(&self) -> (String, usize) {
        let (before, value) = self.document.text.split_at(self.item.span().start);
        // A string of several lines drops the line end that follows its opening quotes.
        let is_below = matches!(value.lines().next(), Some("\"\"\"" | "'''" | "["));
        (self.document.name.clone(), 1 + before.matches('\n').count() + usize::from(is_below))
    }

    /// Reads the value, as it would be written after `--set`.
    pub(super) fn value<T, E: Display>(
        &self,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T, Located> {
        read(&self.text()?).map_err(|error| self.error(error))
    }

    pub(super) fn text(&self) -> Result<String, Located> {
        Ok(self.list(|item| Ok::<_, String>(item.to_owned()))?.join(","))
    }

    /// Reads each item of an array, or a lone value as the only item.
    pub(super) fn list<T, E: Display>(
        &self,
        mut read: impl FnMut(&str) -> Result<T, E>,
    ) -> Result<Vec<T>, Located> {
        const PLAIN: &str = "a plain value is needed here, such as \"text\", 1200 or true";
        let values = match self.item.get_ref() {
            Value::Array(array) => &array[..],
            _ => std::slice::from_ref(self.item),
        };
        let read_one = |value: &Spanned<Value>| match value.get_ref() {
            Value::Plain(text) => read(text).map_err(|it| self.document.error(value.span(), it)),
            _ => Err(self.document.error(value.span(), PLAIN)),
        };
        values.iter().map(read_one).collect()
    }

    pub(super) fn table(&self) -> Result<impl Iterator<Item = Entry<'a>> + use<'a>, Located> {
        let Value::Table(table) = self.item.get_ref() else {
            let name = self.key.get_ref();
            return Err(
                self.error(format_args!("this is a table; write [{name}] on a line of its own"))
            );
        };
        Ok(self.document.entries_of(table))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error for a text in which `~` is a no-break space, and every value is wrong.
    fn error_in(text: &str) -> String {
        match Document::parse("a.toml".to_owned(), &text.replace('~', "\u{A0}")) {
            Ok(document) => document.entries().next().unwrap().error("wrong").to_string(),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn a_no_break_space_is_named_wherever_it_is_the_cause() {
        for line in [
            "~baud = 300",
            "baud~= 300",
            "baud =~300",
            "baud = 300~",
            "baud = 300~# slow",
            "baud~=~300\nfast~=~true",
            "line =~\"demo\"",
            "line = \"demo\"~",
            "line = \"demo~\"",
            "keys = [\"F1\",~\"F2\"]",
            "[switches]~",
            "[~switches]",
            "~",
        ] {
            let column = line.find('~').unwrap() + 1;
            let error = error_in(&format!("# one~two\n{line}\n"));
            let expected = format!("a.toml:2:{column}: there is a no-break space here");
            assert!(error.starts_with(&expected), "{line}: {error}");
        }
    }

    #[test]
    fn a_harmless_no_break_space_is_not_blamed() {
        for line in ["line = demo # a~b", "line = \"demo\" # a~b", "description \"a~b\""] {
            assert!(!error_in(line).contains("no-break"), "{line}");
        }
    }
}
