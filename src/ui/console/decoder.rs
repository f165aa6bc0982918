//! Turning the bytes that a console sends into keys, clicks and pastes.
//!
//! This cuts the stream into sequences, by content and by silence; `terminput` reads each one.

use std::mem;
use std::time::Duration;

use ratatui::layout::Position;
use terminput::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEventKind, ScrollDirection,
};

use crate::config::{Chord, ConsoleKey};
use crate::terminal::Time;
use crate::terminal::ascii::{CR, ESC, HT, LF};

const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";

/// The most that one paste holds, or one file that is typed.
pub(crate) const PASTE_LIMIT: usize = 16 << 20;

/// This much plain text in one read was pasted, though the console did not say so.
const BURST: usize = 256;

/// No key's sequence is longer.
const LONGEST_SEQUENCE: usize = 32;

/// The silence after which Esc is the Esc key, and a burst is over.
const KEY_SILENCE: Duration = Duration::from_millis(50);

/// The silence after which a paste is taken to have lost its end mark.
const PASTE_SILENCE: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ConsoleEvent {
    Key(Chord),
    Mouse(Gesture, Position),
    Paste(String),
    /// A paste of more than this many bytes, which was dropped whole.
    OverlongPaste(usize),
}

impl ConsoleEvent {
    pub(in crate::ui) fn key(&self) -> Option<ConsoleKey> {
        if let Self::Key(chord) = self { Some(chord.key) } else { None }
    }

    pub(in crate::ui) fn character(&self) -> Option<char> {
        if let Self::Key(chord) = self { chord.character() } else { None }
    }

    /// Esc, or Ctrl-C.
    pub(in crate::ui) fn is_cancel(&self) -> bool {
        self.key() == Some(ConsoleKey::Esc) || self.character() == Some('\x03')
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gesture {
    Click,
    /// Rows and columns to scroll by.
    Wheel(isize, isize),
}

#[derive(Debug)]
struct Paste {
    bytes: Vec<u8>,
    is_bracketed: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Decoder {
    undecided: Vec<u8>,
    paste: Option<Paste>,
    last_heard: Time,
}

impl Decoder {
    pub(crate) fn deadline(&self) -> Option<Time> {
        match self.paste {
            Some(Paste { is_bracketed: true, .. }) => Some(self.last_heard + PASTE_SILENCE),
            None if self.undecided.is_empty() => None,
            _ => Some(self.last_heard + KEY_SILENCE),
        }
    }

    /// Takes the bytes of one read; none, if only time has passed.
    pub(crate) fn decode(&mut self, now: Time, bytes: &[u8]) -> Vec<ConsoleEvent> {
        let is_final = bytes.is_empty() && self.deadline().is_some_and(|due| due <= now);
        if !bytes.is_empty() {
            self.last_heard = now;
        }
        let mut pending = mem::take(&mut self.undecided);
        let mut events = Vec::new();
        // Alt comes in one write with its key, so an Esc that came alone was the Esc key.
        if pending == [ESC] && self.paste.is_none() && !matches!(bytes, [] | [b'[' | b'O', ..]) {
            events.extend(read_sequence(&mem::take(&mut pending)));
        }
        pending.extend_from_slice(bytes);

        let mut rest = pending.as_slice();
        while let Some(used) = self.take(rest, is_final, &mut events) {
            rest = &rest[used..];
        }
        self.undecided = rest.to_vec();
        events
    }

    /// Deals with the start of `bytes`, and says how many that used. `None` asks for more.
    fn take(
        &mut self,
        bytes: &[u8],
        is_final: bool,
        events: &mut Vec<ConsoleEvent>,
    ) -> Option<usize> {
        if let Some(paste) = &mut self.paste {
            let (used, is_over) = paste.take(bytes);
            if is_over || is_final && used == 0 {
                events.extend(self.paste.take().map(Paste::finish));
                return Some(used);
            }
            return (used > 0).then_some(used);
        }
        let is_bracketed = bytes.starts_with(PASTE_START);
        if is_bracketed || bytes.get(..BURST).is_some_and(|burst| burst.iter().all(is_text)) {
            self.paste = Some(Paste { bytes: Vec::new(), is_bracketed });
            return Some(if is_bracketed { PASTE_START.len() } else { 0 });
        }
        let length = sequence_length(bytes).or((is_final && !bytes.is_empty()).then_some(1))?;
        events.extend(read_sequence(&bytes[..length]));
        Some(length)
    }
}

impl Paste {
    /// Takes what belongs to the paste. Says how much that used, and whether it has ended.
    fn take(&mut self, bytes: &[u8]) -> (usize, bool) {
        let (length, mark) = if self.is_bracketed {
            let may_end = |at: &usize| bytes[*at..].iter().zip(PASTE_END).all(|(a, b)| a == b);
            let length = (0..bytes.len()).find(may_end).unwrap_or(bytes.len());
            (length, bytes[length..].starts_with(PASTE_END).then_some(PASTE_END.len()))
        } else {
            let length = bytes.iter().take_while(|byte| is_text(byte)).count();
            (length, (length < bytes.len()).then_some(0))
        };
        if self.bytes.len() <= PASTE_LIMIT {
            self.bytes.extend_from_slice(&bytes[..length]);
        }
        (length + mark.unwrap_or(0), mark.is_some())
    }

    fn finish(self) -> ConsoleEvent {
        if self.bytes.len() > PASTE_LIMIT {
            return ConsoleEvent::OverlongPaste(PASTE_LIMIT);
        }
        ConsoleEvent::Paste(String::from_utf8_lossy(&self.bytes).into_owned())
    }
}

fn is_text(byte: &u8) -> bool {
    !byte.is_ascii_control() || [HT, LF, CR].contains(byte)
}

/// The length of the key or report at the start of `bytes`, if all of it has come.
fn sequence_length(bytes: &[u8]) -> Option<usize> {
    let whole = |length: usize| (length <= bytes.len()).then_some(length);
    match bytes {
        [] | [ESC] => None,
        // A click in the old encoding, and the Linux console's F1 to F5.
        [ESC, b'[', b'M', ..] => whole(6),
        [ESC, b'[', b'[', ..] => whole(4),
        [ESC, b'[' | b'O', rest @ ..] => {
            let parameters = rest.iter().take_while(|byte| matches!(byte, b' '..=b'?')).count();
            match rest.get(parameters) {
                _ if parameters > LONGEST_SEQUENCE => Some(1),
                Some(b'@'..=b'~') => Some(parameters + 3),
                Some(_) => Some(1),
                None => None,
            }
        }
        [ESC, ESC | 0x80.., ..] => Some(1),
        [ESC, _, ..] => Some(2),
        [first, rest @ ..] => {
            let wanted = (first.leading_ones() as usize).clamp(1, 4) - 1;
            let found =
                rest.iter().take(wanted).take_while(|byte| byte.leading_ones() == 1).count();
            (found == wanted || found < rest.len()).then_some(1 + found)
        }
    }
}

fn read_sequence(sequence: &[u8]) -> Option<ConsoleEvent> {
    if let [ESC, b'[', b'M', ..] | [ESC, b'[', .., b'M' | b'm'] = sequence {
        return read_mouse(sequence);
    }
    // A keypad left in application mode sends this for its Enter.
    let sequence = match sequence {
        [ESC, b'O', b'M'] => &[CR],
        other => other,
    };
    match Event::parse_from(sequence).ok()?? {
        Event::Key(key) => chord(key).map(ConsoleEvent::Key),
        _ => None,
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
    let (ctrl, alt, shift) =
        (held(KeyModifiers::CTRL), held(KeyModifiers::ALT), held(KeyModifiers::SHIFT));
    Some(Chord { key, ctrl, alt, shift }.normalised())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Decodes reads that follow each other at once, then lets all silences pass.
    fn decode(reads: &[&[u8]]) -> Vec<ConsoleEvent> {
        let mut decoder = Decoder::default();
        let mut events: Vec<_> =
            reads.iter().flat_map(|read| decoder.decode(Time::START, read)).collect();
        while let Some(due) = decoder.deadline() {
            events.extend(decoder.decode(due, &[]));
        }
        events
    }

    fn keys(names: &str) -> Vec<ConsoleEvent> {
        names.split(' ').map(|name| ConsoleEvent::Key(name.parse().unwrap())).collect()
    }

    #[test]
    fn keys_are_the_same_wherever_a_read_ends() {
        let bytes = "a\x1b[A\x1bOQ\x1b[15;2~é\x1d\x1b[1~\x1b[Z\x1b[[B\x7f".as_bytes();
        let expected = keys("a Up F2 Shift-F5 é Ctrl-] Home Shift-Tab F2 Backspace");
        for cut in 1..bytes.len() {
            assert_eq!(decode(&[&bytes[..cut], &bytes[cut..]]), expected, "cut at {cut}");
        }
    }

    #[test]
    fn esc_is_a_key_when_nothing_follows_or_another_sequence_does() {
        assert_eq!(decode(&[b"\x1b"]), keys("Esc"));
        assert_eq!(decode(&[b"\x1b\x1b[B"]), keys("Esc Down"));
        assert_eq!(decode(&[b"\x1b["]), keys("Esc ["));
        assert_eq!(decode(&[b"\x1b", b"x\x1bx"]), keys("Esc x Alt-x"));
    }

    #[test]
    fn a_paste_is_whole_wherever_a_read_ends_and_its_escapes_are_not_keys() {
        let bytes = b"\x1b[200~one\r\n\x1b[Atwo\x1b[201~x";
        let expected = [vec![ConsoleEvent::Paste("one\r\n\x1b[Atwo".into())], keys("x")].concat();
        for cut in 1..bytes.len() {
            assert_eq!(decode(&[&bytes[..cut], &bytes[cut..]]), expected, "cut at {cut}");
        }
    }

    #[test]
    fn a_paste_with_no_end_is_over_after_a_silence() {
        assert_eq!(decode(&[b"\x1b[200~text"]), [ConsoleEvent::Paste("text".into())]);
    }

    #[test]
    fn a_burst_of_text_is_a_paste_that_a_control_key_ends() {
        let text = "line\r".repeat(100);
        let expected =
            [vec![ConsoleEvent::Paste(text.clone() + "\nmore")], keys("Ctrl-] q")].concat();
        assert_eq!(decode(&[text.as_bytes(), b"\nmore\x1dq"]), expected);
    }

    #[test]
    fn an_overlong_paste_is_dropped_whole() {
        let megabyte = vec![b'x'; 1 << 20];
        let reads = [&[PASTE_START], [megabyte.as_slice(); 17].as_slice(), &[PASTE_END]].concat();
        assert_eq!(decode(&reads), [ConsoleEvent::OverlongPaste(PASTE_LIMIT)]);
    }

    #[test]
    fn clicks_count_from_zero_and_impossible_ones_are_dropped() {
        let click = ConsoleEvent::Mouse(Gesture::Click, Position::new(4, 9));
        assert_eq!(decode(&[b"\x1b[<0;5;10M\x1b[<0;5;10m\x1b[<0;0;0M\x1b[M \0\0"]), [click]);
    }

    #[test]
    fn any_bytes_leave_the_decoder_ready_for_the_next_key() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let mut pick = |_| *rng.choice(b"\x1b\x1b\x1b[[[O<;;0012~MmuA:\xc3\xa9\xff ").unwrap();
            let bytes: Vec<u8> = (0..24).map(&mut pick).collect();
            let mut decoder = Decoder::default();
            decoder.decode(Time::START, &bytes);
            let later = Time::START + PASTE_SILENCE;
            decoder.decode(later, &[]);
            assert_eq!(decoder.decode(later, b"q"), keys("q"), "{bytes:?}");
        }
    }
}
