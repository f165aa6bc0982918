//! What passes over a shared run's socket.
//!
//! The console sends a [`Greeting`], then its keys with changes of size among them. The run sends
//! what is to be painted, and may end with [`FAREWELL`] and the reason for a refusal. It answers each
//! [`PROBE`] with [`ALIVE`].

use crate::ui::console::{ConsoleKind, Glyphs};

/// It changes whenever anything here does.
const VERSION: &str = "glasshouse-2";

/// No key is this byte, since it is not UTF-8. Four bytes of size follow it.
const RESIZED: u8 = 0xFF;

/// Nor is this one.
pub(super) const PROBE: u8 = 0xFE;

/// No frame holds these bytes.
pub(super) const FAREWELL: u8 = 0;
pub(super) const ALIVE: u8 = 1;

/// Columns and rows.
pub(super) type Size = (u16, u16);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Greeting {
    /// Counted from 1; with 0, the first that is free.
    pub(super) display: usize,
    pub(super) is_visitor: bool,
    pub(super) may_quit: bool,
    pub(super) size: Size,
    pub(super) kind: ConsoleKind,
}

impl Greeting {
    /// One line.
    pub(super) fn encode(&self) -> String {
        let Self { display, is_visitor, may_quit, size: (columns, rows), kind } = self;
        let has_colour = kind.has_colour;
        let has_unicode = kind.glyphs == Glyphs::Unicode;
        let term: String = kind.term.chars().filter(char::is_ascii_graphic).take(64).collect();
        format!(
            "{VERSION} {display} {is_visitor} {may_quit} {columns} {rows} {has_colour} {has_unicode} {term}\n"
        )
    }

    pub(super) fn decode(line: &[u8]) -> Option<Self> {
        let words: Vec<_> = str::from_utf8(line).ok()?.split(' ').collect();
        let [VERSION, display, is_visitor, may_quit, columns, rows, has_colour, has_unicode, term] =
            words[..]
        else {
            return None;
        };
        let glyphs = if has_unicode.parse().ok()? { Glyphs::Unicode } else { Glyphs::Ascii };
        Some(Self {
            display: display.parse().ok()?,
            is_visitor: is_visitor.parse().ok()?,
            may_quit: may_quit.parse().ok()?,
            size: (columns.parse().ok()?, rows.parse().ok()?),
            kind: ConsoleKind {
                term: term.to_owned(),
                has_colour: has_colour.parse().ok()?,
                glyphs,
            },
        })
    }
}

pub(super) fn add_keys(stream: &mut Vec<u8>, keys: &[u8]) {
    stream.extend(keys.iter().map(|&byte| byte.min(PROBE - 1)));
}

pub(super) fn add_size(stream: &mut Vec<u8>, (columns, rows): Size) {
    stream.push(RESIZED);
    stream.extend([columns, rows].into_iter().flat_map(u16::to_be_bytes));
}

/// Takes the changes of size and the probes out of a console's bytes.
#[derive(Default)]
pub(super) struct KeyFilter {
    /// The bytes so far of one that is under way.
    partial: Option<Vec<u8>>,
    pub(super) size: Option<Size>,
    pub(super) is_probed: bool,
}

impl KeyFilter {
    /// Says whether the byte is a key's.
    pub(super) fn passes(&mut self, byte: u8) -> bool {
        let Some(partial) = &mut self.partial else {
            self.partial = (byte == RESIZED).then(Vec::new);
            self.is_probed |= byte == PROBE;
            return byte < PROBE;
        };
        partial.push(byte);
        if let [a, b, c, d] = partial[..] {
            self.size = Some((u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d])));
            self.partial = None;
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_and_keys_come_apart_again_whatever_their_bytes() {
        let mut stream = Vec::new();
        let mut filter = KeyFilter::default();
        add_keys(&mut stream, b"a\xFF");
        add_size(&mut stream, (255, 0xFF00));
        add_keys(&mut stream, b"b");
        stream.retain(|&byte| filter.passes(byte));
        assert_eq!((&stream[..], filter.size), (&b"a\xFDb"[..], Some((255, 0xFF00))));
    }
}
