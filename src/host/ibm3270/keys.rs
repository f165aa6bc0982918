//! A 3278's keys, and how a display with fewer reaches them.

use crate::host::application::{Key, Keys, Page};
use crate::protocol::ibm3270::Aid;

/// What the console says under the screen.
pub(crate) const TIP: &str =
    "For a 3270's other keys, type /F1 to /F24, /PA1, /CLEAR or /HANGUP in a field.";

pub(super) const KEYS: Keys =
    Keys { function_keys: 24, named: &["PA1", "PA2", "PA3", "CLEAR", "HANGUP"] };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Press(Aid),
    /// Asks for a key by name, since a screen may have no field in which to type one.
    ListKeys,
    HangUp,
}

impl Action {
    pub(super) fn of(key: Key) -> Option<Self> {
        match key {
            Key::Send => Some(Self::Press(Aid::ENTER)),
            Key::Function(0) => Some(Self::ListKeys),
            Key::Function(number) => Aid::program_function(number).map(Self::Press),
            Key::Named(name) => Self::named(name),
            // PA1 is what interrupts a program under TSO.
            Key::Cancel | Key::Interrupt(_) => Self::named("PA1"),
            Key::Control(_) => None,
        }
    }

    pub(super) fn ignores_fields(self) -> bool {
        self == Self::HangUp || matches!(self, Self::Press(aid) if aid.is_short())
    }

    /// By a name from the [`list`].
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_uppercase();
        let (letters, digits) =
            name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let aid = match (letters.trim_end(), digits) {
            ("HANGUP", "") => return Some(Self::HangUp),
            ("ENTER", "") => Some(Aid::ENTER),
            ("CLEAR", "") => Some(Aid::CLEAR),
            ("PA", _) => Aid::program_attention(digits.parse().ok()?),
            ("PF" | "F" | "", _) => Aid::program_function(digits.parse().ok()?),
            _ => None,
        };
        aid.map(Self::Press)
    }
}

pub(super) fn list() -> Page {
    let rows = [
        "3270 KEYS",
        "",
        "  1 to 24          PF1 to PF24",
        "  PA1, PA2, PA3    PA1 interrupts TSO, and PA2 shows its screen again",
        "  CLEAR, ENTER",
        "  HANGUP           Ends the call",
        "",
        "Send one of these, or nothing to go back. What you have typed is kept.",
    ];
    Page::of(rows.map(String::from).into())
}
