//! One key or report from a console: where it ends, and what it means.
//!
//! Whatever is begun as a sequence is used up as one, even if it is unknown or cut short, so that
//! no part of it is typed.

use ratatui::layout::Position;
use terminput::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEventKind, ScrollDirection,
};

use super::dialect::Dialect;
use super::event::{ConsoleEvent, Gesture};
use crate::config::{Chord, ConsoleKey};
use crate::terminal::ascii::{BEL, ESC};

/// More than this of one that has not ended is dropped.
const LONGEST: usize = 64 * 1024;

/// The length of the key or report at the start of `bytes`, if all of it has come.
pub(super) fn length(bytes: &[u8], dialect: Dialect) -> Option<usize> {
    let whole = |length: usize| (length <= bytes.len()).then_some(length);
    let length = match bytes {
        [] | [ESC] => None,
        // A click in the old encoding, and the Linux console's F1 to F5.
        [ESC, b'[', b'M', ..] => whole(6),
        [ESC, b'[', b'[', ..] => whole(4),
        [ESC, b'[', b'<', rest @ ..] => mouse_length(rest).map(|length| 3 + length),
        [ESC, b'[' | b'O', rest @ ..] => control_length(rest).map(|length| 2 + length),
        // A console's answers. Without what follows them, these would be Alt and a key.
        [ESC, b']', b'0'..=b'9', ..]
        | [ESC, b'P', b'0' | b'1' | b'>' | b'!', ..]
        | [ESC, b'_', b'G', ..] => string_length(&bytes[2..]).map(|length| 2 + length),
        [ESC, ESC, b'[' | b'O', ..] if dialect == Dialect::Rxvt => {
            length(&bytes[1..], dialect).map(|length| 1 + length)
        }
        [ESC, ESC | 0x80.., ..] => Some(1),
        [ESC, _, ..] => Some(2),
        [first, rest @ ..] => {
            let wanted = (first.leading_ones() as usize).clamp(1, 4) - 1;
            let found =
                rest.iter().take(wanted).take_while(|byte| byte.leading_ones() == 1).count();
            (found == wanted || found < rest.len()).then_some(1 + found)
        }
    };
    length.or((bytes.len() > LONGEST).then_some(bytes.len()))
}

/// Whether the start of one could as well be Esc, or Alt and a key.
pub(super) fn may_be_keys(start: &[u8]) -> bool {
    matches!(start, [ESC] | [.., ESC, b'[' | b'O'])
}

/// Whether a read is the rest of a mouse report. Nobody types that much of one between two reads.
pub(super) fn continues_mouse_report(start: &[u8], read: &[u8]) -> bool {
    !start.is_empty() && matches!([start, read].concat()[..], [ESC, b'[', b'<', b'0'..=b'9', ..])
}

/// How much to take of one whose end has not come, and never will.
pub(super) fn length_if_cut_short(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [] => None,
        [ESC, b'['] => Some(1),
        _ => Some(bytes.len()),
    }
}

/// The parameters and the last byte. A byte that cannot be the last is the next key.
fn control_length(bytes: &[u8]) -> Option<usize> {
    let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
    // rxvt ends a key with `$`, which elsewhere comes only before the last byte.
    if digits > 0 && bytes.get(digits) == Some(&b'$') {
        return Some(digits + 1);
    }
    let parameters = bytes.iter().take_while(|byte| matches!(byte, b' '..=b'?')).count();
    bytes.get(parameters).map(|next| parameters + usize::from(matches!(next, b'@'..=b'~')))
}

/// The same for a mouse report, which only two letters can end.
fn mouse_length(bytes: &[u8]) -> Option<usize> {
    let numbers = bytes.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b';' | b'-')).count();
    bytes.get(numbers).map(|next| numbers + usize::from(matches!(next, b'M' | b'm')))
}

/// Up to its BEL or `ESC \`. Any other control code is the next key.
fn string_length(bytes: &[u8]) -> Option<usize> {
    let text = bytes.iter().position(u8::is_ascii_control)?;
    match bytes[text..] {
        [BEL, ..] => Some(text + 1),
        [ESC, b'\\', ..] => Some(text + 2),
        [ESC] => None,
        _ => Some(text),
    }
}

pub(super) fn read(sequence: &[u8], dialect: Dialect) -> Option<ConsoleEvent> {
    let with_alt = |sequence| match read(sequence, dialect)? {
        ConsoleEvent::Key(chord) => Some(ConsoleEvent::Key(Chord { alt: true, ..chord })),
        _ => None,
    };
    match sequence {
        [ESC, b'[', b'M', ..] | [ESC, b'[', .., b'M' | b'm'] => read_mouse(sequence),
        [ESC, b'[' | b'O'] | [ESC, ESC, ..] => with_alt(&sequence[1..]),
        [ESC, b']' | b'P' | b'_', _, ..] => None,
        _ => match &*dialect.as_xterm(sequence) {
            // A report of the cursor's place, which `terminput` would take for F3.
            [ESC, b'[', _, .., b'R'] => None,
            sequence => match Event::parse_from(sequence).ok()?? {
                Event::Key(key) => chord(key).map(ConsoleEvent::Key),
                _ => None,
            },
        },
    }
}

fn read_mouse(report: &[u8]) -> Option<ConsoleEvent> {
    // Places count from 1, and `terminput` takes that on trust.
    let has_place = match report {
        [ESC, b'[', b'M', _, column, row] => *column > b' ' && *row > b' ',
        _ => report.split(|&byte| byte == b';').skip(1).all(|n| matches!(n, [b'1'..=b'9', ..])),
    };
    let Event::Mouse(mouse) = Event::parse_from(has_place.then_some(report)?).ok()?? else {
        return None;
    };
    let gesture = match mouse.kind {
        MouseEventKind::Down(MouseButton::Left) => Gesture::Click,
        MouseEventKind::Scroll(ScrollDirection::Up) => Gesture::Wheel(-3, 0),
        MouseEventKind::Scroll(ScrollDirection::Down) => Gesture::Wheel(3, 0),
        MouseEventKind::Scroll(ScrollDirection::Left) => Gesture::Wheel(0, -8),
        MouseEventKind::Scroll(ScrollDirection::Right) => Gesture::Wheel(0, 8),
        _ => return None,
    };
    Some(ConsoleEvent::Mouse(gesture, Position::new(mouse.column, mouse.row)))
}

fn chord(event: KeyEvent) -> Option<Chord> {
    let key = match event.code {
        KeyCode::Char(character) => ConsoleKey::Character(character),
        KeyCode::F(number) => ConsoleKey::Function(number),
        KeyCode::Enter => ConsoleKey::Enter,
        KeyCode::Tab => ConsoleKey::Tab,
        KeyCode::Backspace => ConsoleKey::Backspace,
        KeyCode::Esc => ConsoleKey::Esc,
        KeyCode::Insert => ConsoleKey::Insert,
        KeyCode::Delete => ConsoleKey::Delete,
        KeyCode::Home => ConsoleKey::Home,
        KeyCode::End => ConsoleKey::End,
        KeyCode::PageUp => ConsoleKey::PageUp,
        KeyCode::PageDown => ConsoleKey::PageDown,
        KeyCode::Up => ConsoleKey::Up,
        KeyCode::Down => ConsoleKey::Down,
        KeyCode::Left => ConsoleKey::Left,
        KeyCode::Right => ConsoleKey::Right,
        _ => return None,
    };
    let held = |modifier| event.modifiers.contains(modifier);
    let ctrl = held(KeyModifiers::CTRL);
    let alt = held(KeyModifiers::ALT);
    let shift = held(KeyModifiers::SHIFT);
    Some(Chord { key, ctrl, alt, shift }.normalised())
}
