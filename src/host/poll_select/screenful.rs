//! Writing an application's output as text for a screen, and reading what comes back.
//!
//! Every text begins with FF, so a block that is repeated does no harm.

use crate::host::application::{Entry, Page};
use crate::host::form::Part;
use crate::protocol::poll_select::text::{COLUMNS, ROWS, size};
use crate::terminal::ascii::{self, CR, FF, GS, HT, LF, RS, SP, US, VT};

/// Ends a page. The operator cannot type one, so what follows it is the reply.
const PROMPT: u8 = US;

/// A page, a form, or part of a printout.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Screenful {
    pub(super) text: Vec<u8>,
    /// The width of each field, if it is a form.
    fields: Option<Vec<usize>>,
    /// A page's prompt, which also begins each earlier row that was typed at it.
    prompt: String,
}

/// What a message means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Interpretation {
    Whole(Entry),
    /// Part of a form, sent selectively. Nothing in it says where it began, so the entry is
    /// right only if that was the first field.
    Fragment(Entry),
}

impl Screenful {
    pub(super) fn page(page: &Page, capacity: usize) -> Self {
        let mut bounded = BoundedText::new(capacity.saturating_sub(size(PROMPT)));
        page.all_rows().iter().all(|row| bounded.add_row(&codes(row)));
        // At the top left, the prompt would begin a form.
        if bounded.rows == 0 {
            bounded.add_row(&[]);
        }
        bounded.text.push(PROMPT);
        Self { text: bounded.text, fields: None, prompt: characters(&codes(&page.prompt)) }
    }

    /// An unalterable form.
    pub(super) fn form(rows: &[Vec<Part>], capacity: usize) -> Self {
        let mut bounded = BoundedText::new(capacity);
        let mut fields = Vec::new();
        for parts in rows {
            let mark = (bounded.rows == 0).then_some(RS);
            let row: Vec<u8> = mark.into_iter().chain(parts.iter().flat_map(part_codes)).collect();
            if !bounded.add_row(&row) {
                break;
            }
            fields.extend(parts.iter().filter_map(|part| match part {
                Part::Field { width, .. } => Some(*width),
                Part::Label(_) => None,
            }));
        }
        Self { text: bounded.text, fields: Some(fields), prompt: String::new() }
    }

    /// Reads a message from a screen that was showing this.
    pub(super) fn read(&self, message: &[u8]) -> Interpretation {
        let Some(widths) = &self.fields else {
            let typed = typed_text(self.below_page(message));
            let is_blank = matches!(&typed, Entry::Text(text) if text.trim().is_empty());
            let chosen = self.chosen_row(message).filter(|_| is_blank);
            return Interpretation::Whole(chosen.map_or(typed, Entry::Text));
        };
        if message.first() == Some(&RS) {
            let fields = message.split(|&code| code == US).skip(1);
            return Interpretation::Whole(Entry::Fields {
                values: fields.map(plain_text).collect(),
                cursor: None,
            });
        }
        let mut rest = message;
        let fields = widths.iter().map_while(|&width| {
            let field;
            (field, rest) = rest.split_at(width.min(rest.len()));
            (!field.is_empty()).then(|| plain_text(field))
        });
        let entry = Entry::Fields { values: fields.collect(), cursor: None };
        let is_whole = message.is_empty() || message.len() == widths.iter().sum::<usize>();
        if is_whole { Interpretation::Whole(entry) } else { Interpretation::Fragment(entry) }
    }

    fn page_text(&self) -> &[u8] {
        let text = self.text.strip_prefix(&[FF]).unwrap_or_default();
        text.strip_suffix(&[PROMPT]).unwrap_or(text)
    }

    /// The row at which a selective send began. One from home is no different from SEND.
    fn chosen_row(&self, message: &[u8]) -> Option<String> {
        let page = self.page_text();
        let above_prompt = &message[..message.iter().position(|&code| code == PROMPT)?];
        let (row, top_row) = (rows(above_prompt).next()?, rows(page).next()?);
        let is_below_home = rows(above_prompt).count() < rows(page).count()
            || row != top_row && top_row.ends_with(row);
        let row = characters(row);
        is_below_home.then(|| row.strip_prefix(&self.prompt).unwrap_or(&row).trim_end().to_owned())
    }

    /// The part of a message to look for the reply in, allowing for a prompt that is gone.
    fn below_page<'a>(&self, message: &'a [u8]) -> &'a [u8] {
        let page = self.page_text();
        let is_shared = |(theirs, ours): (&[u8], &[u8])| theirs == ours && ours != [CR, LF];
        match message.strip_prefix(page) {
            Some(reply) => reply,
            None if message.contains(&PROMPT) => message,
            // What is left of a page must never reach a program as if it had been typed.
            None if rows(message).zip(rows(page)).any(is_shared) => &[],
            None => message,
        }
    }
}

fn rows(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&code| code == LF)
}

/// What was typed after the last prompt; all of the message, if it has none.
pub(super) fn typed_text(message: &[u8]) -> Entry {
    let typed = message.rsplit(|&code| code == PROMPT).next().unwrap_or_default();
    let typed = typed.split(|&code| code == GS).next().unwrap_or_default();
    let row = |row: &[u8]| {
        if row.ends_with(&[LF]) { plain_text(row) + "\n" } else { characters(row) }
    };
    Entry::Text(rows(typed).map(row).collect())
}

/// Lines for the printer, in pieces that each fit a screen.
pub(super) fn printouts(lines: &[String], capacity: usize) -> Vec<Screenful> {
    let mut texts = Vec::new();
    let mut bounded = BoundedText::new(capacity);
    for line in lines.iter().map(|line| codes(line)) {
        if !bounded.add_row(&line) {
            texts.push(std::mem::replace(&mut bounded, BoundedText::new(capacity)).text);
            bounded.add_row(&line);
        }
    }
    texts.extend((bounded.rows > 0).then_some(bounded.text));
    texts.into_iter().map(|text| Screenful { text, fields: None, prompt: String::new() }).collect()
}

/// A text that never outgrows its screen, which would refuse it for ever.
struct BoundedText {
    text: Vec<u8>,
    rows: usize,
    free: usize,
}

impl BoundedText {
    fn new(capacity: usize) -> Self {
        Self { text: vec![FF], rows: 0, free: capacity }
    }

    /// Adds a row if it fits, and says whether it did.
    fn add_row(&mut self, row: &[u8]) -> bool {
        let row = row.get(..COLUMNS).unwrap_or(row);
        // A full row wraps by itself, and a new line would leave an empty one.
        let has_new_line = row.len() < COLUMNS;
        let cost = row.iter().copied().map(size).sum::<usize>() + usize::from(has_new_line);
        if cost > self.free || self.rows + 1 == ROWS {
            return false;
        }
        self.text.extend(row);
        if has_new_line {
            self.text.extend([CR, LF]);
        }
        self.rows += 1;
        self.free -= cost;
        true
    }
}

fn part_codes(part: &Part) -> Vec<u8> {
    match part {
        Part::Label(label) => codes(label),
        Part::Field { width, value, .. } => {
            let mut value = codes(value);
            value.resize(*width, SP);
            [&[US], &value[..], &[RS]].concat()
        }
    }
}

/// Text in the unit's own repertoire, with the nearest character for each that it lacks.
fn codes(text: &str) -> Vec<u8> {
    let code = |character| match u8::try_from(character) {
        Ok(b'`') => b'"',
        Ok(b'{') => b'[',
        Ok(b'|') => b':',
        Ok(b'}') => b']',
        Ok(b'~') => b'-',
        Ok(code) if ascii::is_graphic(code) => code.to_ascii_uppercase(),
        _ => b'?',
    };
    text.chars().map(code).collect()
}

fn plain_text(codes: &[u8]) -> String {
    characters(codes).trim_end().to_owned()
}

/// A row or a field up to its closing mark, with a blank for each tab.
fn characters(codes: &[u8]) -> String {
    let kept = codes.iter().take_while(|&&code| !matches!(code, GS | RS));
    let characters = kept.filter_map(|&code| match code {
        HT | VT => Some(' '),
        _ => ascii::is_graphic(code).then_some(char::from(code)),
    });
    characters.collect()
}
