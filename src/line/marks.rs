//! Undoes the marks with which a port reports breaks and framing errors (`PARMRK`).
//!
//! A break is `FF 00 00`, a character with no stop bit is `FF 00` and the character,
//! and a true `FF` is doubled.

use super::device::Heard;

const MARK: u8 = 0xFF;

/// How much of a mark has been read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Unmarker {
    #[default]
    Data,
    AfterMark,
    AfterMarkAndZero,
}

impl Unmarker {
    pub(super) fn decode(&mut self, mut raw: &[u8], hear: &mut dyn FnMut(Heard<'_>)) {
        while let Some((&byte, rest)) = raw.split_first() {
            let (next, heard, unread) = match (*self, byte) {
                (Self::Data, MARK) => (Self::AfterMark, None, rest),
                (Self::Data, _) => {
                    let end = raw.iter().position(|&byte| byte == MARK).unwrap_or(raw.len());
                    (Self::Data, Some(Heard::Data(&raw[..end])), &raw[end..])
                }
                (Self::AfterMark, 0) => (Self::AfterMarkAndZero, None, rest),
                (Self::AfterMark, MARK) => (Self::Data, Some(Heard::Data(&[MARK])), rest),
                // A lone FF arrived before marking was turned on.
                (Self::AfterMark, _) => (Self::Data, Some(Heard::Data(&[MARK])), raw),
                (Self::AfterMarkAndZero, 0) => (Self::Data, Some(Heard::Break), rest),
                (Self::AfterMarkAndZero, _) => (Self::Data, Some(Heard::Data(&raw[..1])), rest),
            };
            *self = next;
            raw = unread;
            if let Some(heard) = heard {
                hear(heard);
            }
        }
    }
}
