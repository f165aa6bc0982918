//! Writing an application's output as text for a screen, and reading what comes back.
//!
//! Every text begins with FF, so a block that is repeated does no harm.

use crate::host::application::{DisplayLimits, Entry, Page};
use crate::host::form::{Form, Part, Place};
use crate::protocol::poll_select::text::{COLUMNS, FIRST_POSITION, REPOSITION, ROWS, size};
use crate::terminal::ascii::{self, CR, ESC, FF, GS, HT, LF, RS, SP, US, VT};

/// Ends a page. The operator cannot type one, so what follows it is the reply.
const PROMPT: u8 = US;

/// A page, a form, or part of a printout.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Screenful {
    pub(super) text: Vec<u8>,
    /// If it is a form.
    fields: Option<Vec<ShownField>>,
    /// A page's prompt, which also begins each earlier row that was typed at it.
    prompt: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct ShownField {
    value: String,
    /// The same in the unit's repertoire, with a code for each cell.
    codes: Vec<u8>,
}

impl ShownField {
    fn new(value: &str, width: usize) -> Self {
        let mut codes = codes(value);
        codes.resize(width, SP);
        Self { value: value.trim_end().to_owned(), codes }
    }

    /// Its value, given what came back of it. If it is untouched, it keeps what the unit lacks.
    fn read(&self, sent: Option<&[u8]>) -> String {
        let typed = sent.map(plain_text).filter(|typed| *typed != plain_text(&self.codes));
        typed.unwrap_or_else(|| self.value.clone())
    }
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

    /// An unalterable form, which is [as it is shown](as_shown).
    pub(super) fn form(form: &Form, limits: &DisplayLimits, has_reposition: bool) -> Self {
        // A tab prints nothing, so it is used only where the memory needs it.
        let plain = DisplayLimits { tab_width: None, columns: COLUMNS, ..*limits };
        let is_short = plain.holds_of_form(form.rows.iter()) == form.rows.len();
        let limits = if is_short { &plain } else { limits };
        let mut text = vec![FF, RS];
        let mut fields = Vec::new();
        for (row, parts) in form.rows.iter().enumerate() {
            let mut column = 0;
            for part in parts {
                match part {
                    // The RS stands in the first cell.
                    Part::Label(_) if (row, column) == (0, 0) => {}
                    Part::Label(label) => {
                        let runs = limits.with_tabs(label, column);
                        text.extend(runs.split('\t').map(codes).collect::<Vec<_>>().join(&HT));
                    }
                    Part::Field { width, value, .. } => {
                        let field = ShownField::new(value, *width);
                        text.extend([&[US], &field.codes[..], &[RS]].concat());
                        fields.push(field);
                    }
                }
                column += part.columns();
            }
            if column < COLUMNS && row + 1 < ROWS {
                text.extend([CR, LF]);
            }
        }
        // Just before ETX it needs no fill (§VIII Cursor Positioning).
        if let Some(Place { row, column }) = form.cursor.filter(|_| has_reposition)
            && let (Ok(row), Ok(column)) = (u8::try_from(row), u8::try_from(column))
        {
            text.extend([ESC, REPOSITION, FIRST_POSITION + column, FIRST_POSITION + row]);
        }
        Self { text, fields: Some(fields), prompt: String::new() }
    }

    /// Reads a message from a screen that was showing this.
    pub(super) fn read(&self, message: &[u8]) -> Interpretation {
        let Some(fields) = &self.fields else {
            let typed = typed_text(self.below_page(message));
            let is_blank = matches!(&typed, Entry::Text(text) if text.trim().is_empty());
            let chosen = self.chosen_row(message).filter(|_| is_blank);
            return Interpretation::Whole(chosen.map_or(typed, Entry::Text));
        };
        let entry = |sent: Vec<&[u8]>| {
            let value = |(index, field): (_, &ShownField)| field.read(sent.get(index).copied());
            Entry::Fields { values: fields.iter().enumerate().map(value).collect(), cursor: None }
        };
        if message.first() == Some(&RS) {
            return Interpretation::Whole(entry(
                message.split(|&code| code == US).skip(1).collect(),
            ));
        }
        let mut rest = message;
        let sent = fields.iter().map_while(|field| {
            let codes;
            (codes, rest) = rest.split_at(field.codes.len().min(rest.len()));
            (!codes.is_empty()).then_some(codes)
        });
        let entry = entry(sent.collect());
        match message {
            _ if message.len() == fields.iter().map(|field| field.codes.len()).sum::<usize>() => {
                Interpretation::Whole(entry)
            }
            // The form has been cleared away, perhaps to type a command in its place.
            [] | [b'/', ..] => Interpretation::Whole(typed_text(message)),
            _ => Interpretation::Fragment(entry),
        }
    }

    fn page_text(&self) -> &[u8] {
        let text = self.text.strip_prefix(&[FF]).unwrap_or_default();
        text.strip_suffix(&[PROMPT]).unwrap_or(text)
    }

    /// The row at which a selective send began. One from home is no different from SEND.
    fn chosen_row(&self, message: &[u8]) -> Option<String> {
        let page = self.page_text();
        let above_prompt = &message[..message.iter().position(|&code| code == PROMPT)?];
        let row = rows(above_prompt).next()?;
        let top_row = rows(page).next()?;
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

/// As much of a form as fits, with a label of one blank at the top left, where its RS will be.
/// The first row gives up a blank for that if it can, so that its columns stay in line.
pub(super) fn as_shown(mut form: Form, limits: &DisplayLimits) -> Form {
    let cursor = form.cursor.and_then(|place| {
        form.fields().enumerate().find_map(|(index, it)| Some((index, it.offset_of(place)?)))
    });
    form.rows.truncate(limits.holds_of_form(form.rows.iter()));
    form.rows.resize_with(form.rows.len().max(1), Vec::new);
    let spare_blank = form.rows[0].iter_mut().enumerate().find_map(|(index, part)| {
        let Part::Label(label) = part else { return None };
        let at = if index == 0 && label.starts_with(' ') { 0 } else { label.find("  ")? };
        Some((label, at))
    });
    if let Some((label, at)) = spare_blank {
        label.remove(at);
    }
    form.rows[0].insert(0, Part::Label(" ".to_owned()));
    form.cursor = cursor.and_then(|(index, offset)| {
        let place = form.fields().nth(index)?.place;
        Some(Place { column: place.column + offset, ..place })
    });
    form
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
