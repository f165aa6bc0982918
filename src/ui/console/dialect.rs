//! The other consoles' spellings of keys, put as xterm has them.

use std::borrow::Cow;

use crate::terminal::ascii::ESC;

/// The numbers in the sequences for F1 to F20.
const FUNCTION_KEYS: [u8; 20] =
    [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];

const SHIFT: u8 = 2;
const CTRL: u8 = 5;
const CTRL_SHIFT: u8 = 6;

/// What cannot be told from the bytes alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    #[default]
    Xterm,
    /// rxvt and PuTTY, which put an ESC before a whole sequence for Alt.
    Rxvt,
    /// Its F13 is Shift-F1, where the others' is Shift-F3.
    Linux,
}

impl Dialect {
    pub(crate) fn of(term: &str) -> Self {
        match term {
            _ if term.starts_with("linux") => Self::Linux,
            _ if term.starts_with("rxvt") || term.starts_with("putty") => Self::Rxvt,
            _ => Self::Xterm,
        }
    }

    pub(super) fn as_xterm(self, sequence: &[u8]) -> Cow<'_, [u8]> {
        self.translate(sequence).map_or(sequence.into(), |text| text.into_bytes().into())
    }

    fn translate(self, sequence: &[u8]) -> Option<String> {
        let &[ESC, introducer @ (b'[' | b'O'), ref parameters @ .., last] = sequence else {
            return None;
        };
        let numbers = str::from_utf8(parameters).ok()?.split_terminator(';').map(str::parse::<u8>);
        let numbers: Vec<u8> = numbers.collect::<Result<_, _>>().ok()?;
        let numbered = |number, modifiers| format!("\x1b[{number};{modifiers}~");
        let lettered = |last: u8, modifiers| format!("\x1b[1;{modifiers}{}", char::from(last));
        Some(match (introducer, &numbers[..], last) {
            // A keypad in application mode adds 40 hex to each of its characters.
            (b'O', [], b'j'..=b'y' | b'M' | b'I') => char::from(last - 0x40).to_string(),
            (b'O', [], b'X') => "=".to_owned(),
            (b'[', [], b'a'..=b'd') => lettered(last.to_ascii_uppercase(), SHIFT),
            (b'O', [], b'a'..=b'd') => lettered(last.to_ascii_uppercase(), CTRL),
            (b'[', &[number], b'$') => numbered(number, SHIFT),
            (b'[', &[number], b'^') => numbered(number, CTRL),
            (b'[', &[number], b'@') => numbered(number, CTRL_SHIFT),
            (b'[', &[number @ 25..=34], b'~') => {
                let index = FUNCTION_KEYS.iter().position(|&it| it == number)?;
                numbered(FUNCTION_KEYS[index - if self == Self::Linux { 12 } else { 10 }], SHIFT)
            }
            // As it stands, Shift-F3 could be a report of the cursor's place.
            (_, &[1, modifiers], b'P'..=b'S') | (b'O', &[modifiers], b'P'..=b'S') => {
                numbered(FUNCTION_KEYS[usize::from(last - b'P')], modifiers)
            }
            (b'O', &[.., modifiers], b'A'..=b'H') => lettered(last, modifiers),
            (b'[', &[27, modifiers, code], b'~') => format!("\x1b[{code};{modifiers}u"),
            _ => return None,
        })
    }
}
