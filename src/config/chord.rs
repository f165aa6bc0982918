//! A key of the user's own keyboard, with its modifiers, as keymaps write it.

use std::fmt;
use std::str::FromStr;

use crate::terminal::notation::printable;
use crate::terminal::{ascii, names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConsoleKey {
    Character(char),
    Function(u8),
    Enter,
    Tab,
    Backspace,
    Esc,
    Insert,
    Delete,
    Home,
    End,
    PageUp,
    PageDown,
    Up,
    Down,
    Left,
    Right,
}

const NAMED: [(&str, ConsoleKey); 27] = {
    use ConsoleKey::*;
    [
        ("Enter", Enter),
        ("Tab", Tab),
        ("Backspace", Backspace),
        ("Esc", Esc),
        ("Space", Character(' ')),
        ("Insert", Insert),
        ("Delete", Delete),
        ("Home", Home),
        ("End", End),
        ("PageUp", PageUp),
        ("PageDown", PageDown),
        ("Up", Up),
        ("Down", Down),
        ("Left", Left),
        ("Right", Right),
        ("F1", Function(1)),
        ("F2", Function(2)),
        ("F3", Function(3)),
        ("F4", Function(4)),
        ("F5", Function(5)),
        ("F6", Function(6)),
        ("F7", Function(7)),
        ("F8", Function(8)),
        ("F9", Function(9)),
        ("F10", Function(10)),
        ("F11", Function(11)),
        ("F12", Function(12)),
    ]
};

/// The bit that Ctrl clears in a character's code.
const CONTROL_BIT: u8 = 0x40;

/// With a character, Shift is in the character itself, and Ctrl goes with a capital.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chord {
    pub(crate) key: ConsoleKey,
    pub(crate) ctrl: bool,
    pub(crate) alt: bool,
    pub(crate) shift: bool,
}

impl Chord {
    pub(crate) const fn plain(key: ConsoleKey) -> Self {
        Self { key, ctrl: false, alt: false, shift: false }
    }

    /// The one spelling of what a plain console cannot tell apart.
    pub(crate) fn normalised(self) -> Self {
        let ConsoleKey::Character(character) = self.key else { return self };
        let (key, ctrl) = match (character.to_ascii_uppercase(), self.ctrl) {
            ('I', true) => (ConsoleKey::Tab, false),
            ('M', true) => (ConsoleKey::Enter, false),
            ('[' | '3', true) => (ConsoleKey::Esc, false),
            ('@' | '2', true) => (ConsoleKey::Character(' '), true),
            ('4', true) => (ConsoleKey::Character('\\'), true),
            ('5', true) => (ConsoleKey::Character(']'), true),
            ('6', true) => (ConsoleKey::Character('^'), true),
            ('7', true) => (ConsoleKey::Character('_'), true),
            (capital, ctrl) if ctrl || self.shift => (ConsoleKey::Character(capital), ctrl),
            _ => (self.key, false),
        };
        Self { key, ctrl, alt: self.alt, shift: false }
    }

    /// What else may have been pressed: Alt and a small letter under Caps Lock, or the Linux
    /// console's Shift-Tab.
    pub(super) fn other_reading(self) -> Option<Self> {
        match self.key {
            _ if !self.alt || self.ctrl => None,
            ConsoleKey::Character(capital @ 'A'..='Z') => {
                Some(Self { key: ConsoleKey::Character(capital.to_ascii_lowercase()), ..self })
            }
            ConsoleKey::Tab => Some(Self { alt: false, shift: true, ..self }),
            _ => None,
        }
    }

    /// The character that it types when nothing is bound to it.
    pub(crate) fn character(self) -> Option<char> {
        let code = match self.key {
            _ if self.alt || self.shift => return None,
            ConsoleKey::Character(character) if !self.ctrl => return Some(character),
            ConsoleKey::Character(' ') => ascii::NUL,
            ConsoleKey::Character(character @ 'A'..='_') => character as u8 ^ CONTROL_BIT,
            ConsoleKey::Enter => ascii::CR,
            ConsoleKey::Tab => ascii::HT,
            ConsoleKey::Esc => ascii::ESC,
            ConsoleKey::Backspace => ascii::DEL,
            _ => return None,
        };
        Some(char::from(code))
    }
}

impl FromStr for Chord {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut chord = Self::plain(ConsoleKey::Esc);
        let mut rest = text.trim();
        while let Some((modifier, after)) = rest.split_once(['-', '+'])
            && !modifier.is_empty()
        {
            match names::spell("modifier", modifier, &["Ctrl", "Alt", "Shift"])
                .map_err(|e| e.to_string())?
            {
                "Ctrl" => chord.ctrl = true,
                "Alt" => chord.alt = true,
                _ => chord.shift = true,
            }
            rest = after;
        }
        let mut characters = rest.chars();
        chord.key = match (characters.next(), characters.next()) {
            // Alt-X is how most people write Alt and the unshifted key.
            (Some(only), None) if chord.alt => ConsoleKey::Character(only.to_ascii_lowercase()),
            (Some(only), None) => ConsoleKey::Character(only),
            _ => names::find("console key", rest, NAMED.into_iter())
                .map_err(|unknown| format!("{unknown}, or one character"))?,
        };
        Ok(match chord.key {
            // No plain console can send it, and it must not take the plain Space.
            ConsoleKey::Character(' ') if chord.shift && !chord.ctrl => chord,
            ConsoleKey::Character(plain) if chord.shift && !chord.ctrl => {
                Self { key: ConsoleKey::Character(shifted(plain)), ..chord }.normalised()
            }
            _ => chord.normalised(),
        })
    }
}

/// What a key gives with Shift. For a digit or a sign that depends on the layout; this is the US's.
fn shifted(plain: char) -> char {
    const PLAIN: &str = "`1234567890-=[]\\;',./";
    const SHIFTED: &[u8] = b"~!@#$%^&*()_+{}|:\"<>?";
    let capital = plain.to_uppercase().next().filter(|_| plain.to_uppercase().len() == 1);
    PLAIN.find(plain).map(|at| char::from(SHIFTED[at])).or(capital).unwrap_or(plain)
}

/// A warning for a chord whose meaning depends on the keyboard's layout.
pub(super) fn doubt(text: &str, chord: Chord) -> Option<String> {
    let plain = text.trim().chars().next_back().filter(|plain| !plain.is_alphabetic())?;
    let is_guess = chord.key == ConsoleKey::Character(shifted(plain)) && shifted(plain) != plain;
    is_guess.then(|| {
        format!(
            "{} is taken as `{chord}`, as on a US keyboard; write the character itself",
            text.trim()
        )
    })
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_capital = matches!(self.key, ConsoleKey::Character('A'..='Z'));
        let shift = self.shift || self.alt && !self.ctrl && is_capital;
        for (is_held, prefix) in [(self.ctrl, "Ctrl-"), (self.alt, "Alt-"), (shift, "Shift-")] {
            if is_held {
                f.write_str(prefix)?;
            }
        }
        match (NAMED.iter().find(|(_, key)| *key == self.key), self.key) {
            (Some((name, _)), _) => f.write_str(name),
            (None, ConsoleKey::Character(character)) => {
                f.write_str(&printable(&character.to_string()))
            }
            (None, ConsoleKey::Function(number)) => write!(f, "F{number}"),
            (None, key) => write!(f, "{key:?}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn respelt(text: &str) -> String {
        text.parse::<Chord>().unwrap().to_string()
    }

    #[test]
    fn every_spelling_of_a_chord_comes_to_one() {
        for (written, meant) in [
            ("ctrl+x", "Ctrl-X"),
            ("Ctrl-5", "Ctrl-]"),
            ("Ctrl-I", "Tab"),
            ("ALT-N", "Alt-n"),
            ("Shift-Alt-n", "Alt-Shift-N"),
            ("shift-f5", "Shift-F5"),
            ("Alt--", "Alt--"),
            ("-", "-"),
            ("Shift-1", "!"),
            ("Alt-Shift-/", "Alt-?"),
            ("Ctrl-Shift-6", "Ctrl-^"),
            ("Shift-é", "É"),
            ("Shift-Space", "Shift-Space"),
        ] {
            assert_eq!(respelt(written), meant);
            assert_eq!(respelt(meant), meant);
        }
    }

    #[test]
    fn a_misspelt_chord_gets_the_nearest_name() {
        assert!("Ctlr-X".parse::<Chord>().unwrap_err().contains("did you mean `Ctrl`"));
        assert!("PagUp".parse::<Chord>().unwrap_err().contains("did you mean `PageUp`"));
        assert!("Ctrl-".parse::<Chord>().is_err());
    }

    #[test]
    fn ctrl_and_a_character_type_its_control_code() {
        let typed = |text: &str| text.parse::<Chord>().unwrap().character();
        assert_eq!(typed("Ctrl-]"), Some('\x1D'));
        assert_eq!(typed("Ctrl-Space"), Some('\0'));
        assert_eq!(typed("Alt-a"), None);
    }
}
