//! Lamps, declared once as data for the status line and scripts.

use super::KeyId;

/// A lamp, by its place in its model's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LampId(pub(crate) usize);

/// What users are told about a lamp.
#[derive(Debug)]
pub(crate) struct LampSpec {
    /// Its fixed name in scripts.
    pub(crate) name: &'static str,
    /// What is written on it.
    pub(crate) legend: &'static str,
    /// None for a word that the terminal shows on its screen.
    pub(crate) lens: Option<Lens>,
    /// The key that it lights from within.
    pub(crate) key: Option<KeyId>,
}

/// The colour of a lamp. No manual gives it, so it goes by the meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lens {
    /// All is well.
    Green,
    /// A mode, or a wait.
    Amber,
    /// The operator is wanted.
    Red,
}

/// The state of a lamp.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Light {
    Off,
    On,
    /// The console does the flashing, so it needs no timer.
    Flashing,
}

impl From<bool> for Light {
    fn from(lit: bool) -> Self {
        if lit { Self::On } else { Self::Off }
    }
}

/// Declares a model's lamps: an enum, with `SPECS` and `from_id`.
///
/// Each entry reads `Variant = "name", "LEGEND", Lens in Key::Variant;`, less what it lacks.
macro_rules! declare_lamps {
    (@option) => { None };
    (@option $value:expr) => { Some($value) };
    ($(#[$meta:meta])* $vis:vis enum $lamps:ident {
        $($variant:ident = $name:literal, $legend:literal $(, $lens:ident $(in $key:path)?)?;)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $lamps {
            $($variant,)*
        }

        impl $lamps {
            $vis const SPECS: &[$crate::terminal::LampSpec] = &[$($crate::terminal::LampSpec {
                name: $name,
                legend: $legend,
                lens: declare_lamps!(@option $($crate::terminal::Lens::$lens)?),
                key: declare_lamps!(@option $($($key.id())?)?),
            },)*];

            $vis fn from_id(id: $crate::terminal::LampId) -> Option<Self> {
                [$(Self::$variant,)*].get(id.0).copied()
            }
        }
    };
}
pub(crate) use declare_lamps;
