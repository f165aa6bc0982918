//! A TOML file, read entry by entry so that every error has its place.

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;

use toml_edit::{Item, Key, TableLike, Value};

use crate::media::Located;
use crate::media::text_file;
use crate::terminal::names;

/// The version of the profile and keymap formats that this release writes.
pub(super) const FORMAT: i64 = 1;

/// The largest profile or keymap.
const SIZE_LIMIT: u64 = 1 << 20;

pub(super) struct Document {
    name: String,
    parsed: toml_edit::Document<String>,
}

impl Document {
    pub(super) fn read(path: &Path) -> anyhow::Result<Self> {
        let text = text_file::read_at_most(path, SIZE_LIMIT)?;
        Ok(Self::parse(path.display().to_string(), &text)?)
    }

    pub(super) fn parse(name: String, text: &str) -> Result<Self, Located> {
        let parsed = toml_edit::Document::parse(text.to_owned()).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let problem = error.message().trim().replace('\n', "; ");
            let cure = match text.get(offset..).and_then(|rest| rest.chars().next()) {
                Some('\u{A0}') => "There is a no-break space here; type a plain one",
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
        })?;
        let document = Self { name, parsed };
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
        self.entries_of(self.parsed.as_table())
    }

    pub(super) fn entry(&self, name: &str) -> Option<Entry<'_>> {
        self.entries().find(|entry| entry.key.get().eq_ignore_ascii_case(name))
    }

    fn entries_of<'a>(&'a self, table: &'a dyn TableLike) -> impl Iterator<Item = Entry<'a>> {
        let pairs = table.iter().filter_map(|(name, _)| table.get_key_value(name));
        pairs.map(|(key, item)| Entry { document: self, key, item })
    }

    pub(super) fn error(&self, span: Option<Range<usize>>, message: impl Display) -> Located {
        Located::new(&self.name, 1, self.parsed.raw(), span.map_or(0, |span| span.start), message)
    }

    pub(super) fn into_editable(self) -> toml_edit::DocumentMut {
        self.parsed.into_mut()
    }
}

/// One `name = value`, or one table.
pub(super) struct Entry<'a> {
    document: &'a Document,
    key: &'a Key,
    item: &'a Item,
}

impl<'a> Entry<'a> {
    /// Reads the name.
    pub(super) fn name<T, E: Display>(
        &self,
        read: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<T, Located> {
        read(self.key.get()).map_err(|error| self.document.error(self.key.span(), error))
    }

    pub(super) fn name_among(&self, choices: &[&'static str]) -> Result<&'static str, Located> {
        self.name(|name| names::spell("setting", name, choices))
    }

    /// An error in the value.
    pub(super) fn error(&self, message: impl Display) -> Located {
        self.document.error(self.item.span().or_else(|| self.key.span()), message)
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
        let values = match self.item.as_value() {
            Some(Value::Array(array)) => array.iter().collect(),
            Some(value) => vec![value],
            None => return Err(self.error(PLAIN)),
        };
        let read_one = |value: &Value| {
            let text = match value {
                Value::String(text) => text.value().clone(),
                Value::Integer(number) => number.value().to_string(),
                Value::Boolean(flag) => flag.value().to_string(),
                _ => return Err(self.document.error(value.span(), PLAIN)),
            };
            read(&text).map_err(|error| self.document.error(value.span(), error))
        };
        values.into_iter().map(read_one).collect()
    }

    pub(super) fn table(&self) -> Result<impl Iterator<Item = Entry<'a>> + use<'a>, Located> {
        let table = self.item.as_table_like().ok_or_else(|| {
            self.error(format_args!(
                "this is a table; write [{}] on a line of its own",
                self.key.get()
            ))
        })?;
        Ok(self.document.entries_of(table))
    }
}
