//! Keys, declared once as data for the menu, keypad, keymaps and scripts.

/// A key, by its place in its model's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct KeyId(pub(crate) usize);

/// One press at a terminal's keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keystroke {
    Key(KeyId),
    Character(char),
}

/// Whether there is a place for one more keystroke of pasted text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    Fits,
    /// It takes the last place, so the next would land on what was typed before.
    Last,
    /// It would cover or push out what was typed before.
    Full,
}

/// Where a key is on the real machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyGroup {
    /// Where a typist would look for it, such as a backspace or an arrow.
    Primary,
    /// One of the few that a newcomer needs, and what it is for, such as "to send".
    Main(CapColour, &'static str),
    /// Another that nobody would guess, and the heading of its bank of keys. The keypad on screen
    /// shows the banks after the main keys, first declared first.
    Auxiliary(CapColour, &'static str),
}

/// The colour of a keycap. Keys that work together share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CapColour {
    White,
    Beige,
    Grey,
    Gold,
    Blue,
    Red,
}

/// What users are told about a key.
#[derive(Debug)]
pub(crate) struct KeySpec {
    /// Its fixed name in scripts and keymaps.
    pub(crate) name: &'static str,
    /// What the key top says.
    pub(crate) legend: &'static str,
    pub(crate) group: KeyGroup,
    /// What it does, in a few words.
    pub(crate) help: &'static str,
}

impl KeySpec {
    /// Whether its legend is also the name of a key on the console, such as F2.
    pub(crate) fn has_namesake(&self) -> bool {
        let is_numbered = self.legend.strip_prefix('F').is_some_and(|it| it.parse::<u8>().is_ok());
        is_numbered
            || ["BACKSPACE", "DELETE", "ENTER", "ESC", "HOME", "INSERT", "TAB"]
                .contains(&self.legend)
    }
}

/// Why a terminal would not take a key. It becomes a hint on the status line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Refusal {
    /// A short sentence with no full stop, such as "The keyboard is locked".
    pub(crate) reason: &'static str,
    /// The key that clears the condition.
    pub(crate) cure: Option<KeyId>,
    /// The key was taken, and the objection is to what came of it.
    pub(crate) was_taken: bool,
}

impl Refusal {
    pub(crate) const fn new(reason: &'static str) -> Self {
        Self { reason, cure: None, was_taken: false }
    }

    pub(crate) const fn cured_by(self, key: KeyId) -> Self {
        Self { cure: Some(key), ..self }
    }
}

/// Declares a model's keys: an enum, with `SPECS`, `id` and `from_id`.
///
/// Each entry reads `Variant = "name", "LEGEND", Primary, "help";`, or has another [`KeyGroup`].
macro_rules! declare_keys {
    ($(#[$meta:meta])* $vis:vis enum $keys:ident {
        $($variant:ident = $name:literal, $legend:literal, $group:ident
            $(($colour:ident, $words:expr))?, $help:literal;)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $keys {
            $(#[doc = $help] $variant,)*
        }

        impl $keys {
            $vis const SPECS: &[$crate::terminal::KeySpec] = &[$($crate::terminal::KeySpec {
                name: $name,
                legend: $legend,
                group: $crate::terminal::KeyGroup::$group
                    $(($crate::terminal::CapColour::$colour, $words))?,
                help: $help,
            },)*];

            $vis const fn id(self) -> $crate::terminal::KeyId {
                $crate::terminal::KeyId(self as usize)
            }

            $vis fn from_id(id: $crate::terminal::KeyId) -> Option<Self> {
                [$(Self::$variant,)*].get(id.0).copied()
            }
        }
    };
}
pub(crate) use declare_keys;
