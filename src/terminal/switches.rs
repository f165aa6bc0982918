//! Switches, declared once as data for profiles, `--set`, scripts and the switch panel.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::duration;
use super::names::{self, UnknownName};
use super::notation::{self, printable};
use super::strings::{Piece, unescape};

const RATES: RangeInclusive<u32> = 50..=921_600;

/// The most that a switch of [`Values::Codes`] holds.
const MOST_CODES: usize = 64;

/// A switch whose position the program reads as a `T`.
#[derive(Debug)]
pub(crate) struct Switch<T> {
    pub(crate) spec: SwitchSpec,
    /// Given only positions that `spec` allows.
    pub(super) read: fn(&str) -> T,
}

impl<T> Switch<T> {
    /// A switch that is read at power-on.
    pub(crate) const fn new(
        name: &'static str,
        values: Values,
        default: &'static str,
        meaning: &'static str,
        read: fn(&str) -> T,
    ) -> Self {
        Self { spec: SwitchSpec::new(name, values, default, meaning), read }
    }

    /// The same switch, movable while running.
    pub(crate) const fn for_operator(self) -> Self {
        Self { spec: self.spec.for_operator(), ..self }
    }

    /// The same switch, marked as one that the real unit lacked.
    pub(crate) const fn added(self) -> Self {
        Self { spec: SwitchSpec { is_added: true, ..self.spec }, ..self }
    }

    /// The same switch, with what was written beside it.
    pub(crate) const fn labelled(self, legend: &'static str) -> Self {
        Self { spec: SwitchSpec { legend: Some(legend), ..self.spec }, ..self }
    }

    /// The same switch as one model has it, with positions of its own.
    pub(crate) const fn with_positions(
        self,
        values: Values,
        default: &'static str,
        meaning: &'static str,
    ) -> Self {
        Self { spec: SwitchSpec { values, default, meaning, ..self.spec }, ..self }
    }
}

impl Switch<bool> {
    /// A switch with two positions, of which `on` or `true` reads as true.
    pub(crate) const fn flag(
        name: &'static str,
        values: Values,
        default: &'static str,
        meaning: &'static str,
    ) -> Self {
        Self::new(name, values, default, meaning, |position| matches!(position, "on" | "true"))
    }
}

impl Switch<u32> {
    /// A switch whose positions are all decimal numbers.
    pub(crate) const fn number(
        name: &'static str,
        values: Values,
        default: &'static str,
        meaning: &'static str,
    ) -> Self {
        Self::new(name, values, default, meaning, |position| position.parse().unwrap_or(0))
    }
}

impl Switch<Duration> {
    /// A switch that holds a duration. `off` reads as zero.
    pub(crate) const fn duration(
        name: &'static str,
        default: &'static str,
        meaning: &'static str,
    ) -> Self {
        let values = Values::Text {
            legal: "a duration such as 20ms, 1.5s or 5m, or off",
            check: |given| duration::check_position(given, "off"),
        };
        Self::new(name, values, default, meaning, |it| duration::parse(it).unwrap_or_default())
    }
}

impl Switch<Vec<u8>> {
    /// A switch that holds a few ASCII codes. `none` reads as no codes.
    pub(crate) const fn codes(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, Values::Codes, "none", meaning, |position| match position {
            "none" => Vec::new(),
            _ => unescape(position, Piece::ascii).unwrap_or_default(),
        })
    }
}

/// Declares an enum of a switch's positions, with `switch(name, default, meaning)`.
///
/// Each entry reads `Variant = "position",`.
macro_rules! declare_positions {
    ($(#[$meta:meta])* $vis:vis enum $positions:ident {
        $(#[$first_meta:meta])* $first:ident = $first_name:literal,
        $($(#[$variant_meta:meta])* $variant:ident = $name:literal,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $positions {
            $(#[$first_meta])* $first,
            $($(#[$variant_meta])* $variant,)*
        }

        impl $positions {
            $vis const fn switch(
                name: &'static str,
                default: Self,
                meaning: &'static str,
            ) -> $crate::terminal::Switch<Self> {
                const NAMES: &[&str] = &[$first_name, $($name),*];
                let values = $crate::terminal::Values::OneOf(NAMES);
                $crate::terminal::Switch::new(name, values, NAMES[default as usize], meaning, |it| {
                    match it {
                        $($name => Self::$variant,)*
                        _ => Self::$first,
                    }
                })
            }
        }
    };
}
pub(crate) use declare_positions;

/// What users are told about a switch. Two are equal if they have the same name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SwitchSpec {
    /// Its fixed name.
    pub(crate) name: &'static str,
    pub(crate) values: Values,
    pub(crate) default: &'static str,
    /// What it does, in a sentence with no full stop.
    pub(crate) meaning: &'static str,
    /// Whether the operator may move it while running. The others are read at power-on.
    pub(crate) is_operators: bool,
    /// Whether it makes the terminal do what the real unit could not.
    pub(crate) is_added: bool,
    legend: Option<&'static str>,
}

impl PartialEq for SwitchSpec {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for SwitchSpec {}

impl SwitchSpec {
    /// A switch that is read at power-on.
    pub(crate) const fn new(
        name: &'static str,
        values: Values,
        default: &'static str,
        meaning: &'static str,
    ) -> Self {
        Self { name, values, default, meaning, is_operators: false, is_added: false, legend: None }
    }

    /// The same switch, movable while running.
    pub(crate) const fn for_operator(self) -> Self {
        Self { is_operators: true, ..self }
    }

    /// Its name as a panel would have it.
    pub(crate) fn legend(&self) -> String {
        self.legend.map_or_else(|| self.name.replace('-', " ").to_uppercase(), str::to_owned)
    }

    /// Its meaning, for a list that does not set the real unit's switches apart.
    pub(crate) fn describe(&self) -> String {
        format!("{}{}", self.meaning, if self.is_added { "; not on the real unit" } else { "" })
    }

    /// The position that `given` stands for, spelt as the model expects it.
    pub(crate) fn check(&self, given: &str) -> Result<String, SwitchError> {
        // A line end may be one of the codes.
        let given = if matches!(self.values, Values::Codes) { given } else { given.trim() };
        let refuse = |problem| SwitchError::illegal(self.name, given, problem);
        let legal = || format!("use {}", self.values.describe());
        match self.values {
            Values::OneOf(choices) => {
                let kind = format!("`{}` value", self.name);
                Ok(names::spell(&kind, synonym(given, choices), choices)?.to_owned())
            }
            Values::Rates(_) => match given.parse::<u32>() {
                Ok(rate) if RATES.contains(&rate) => Ok(rate.to_string()),
                _ => Err(refuse(legal())),
            },
            Values::Number { least, most } => match given.parse::<u32>() {
                Ok(number) if (least..=most).contains(&number) => Ok(number.to_string()),
                _ => Err(refuse(legal())),
            },
            Values::Codes => match unescape(given, Piece::ascii) {
                Ok(codes) if codes.len() <= MOST_CODES => Ok(notation::codes(&codes)),
                Ok(_) => Err(refuse(legal())),
                Err(error) => Err(refuse(error.message)),
            },
            Values::Text { check, .. } => match check(given) {
                Ok(()) => Ok(given.to_owned()),
                Err(problem) => Err(refuse(format!("{problem}; {}", legal()))),
            },
        }
    }
}

/// Lets `on` stand for `true`, and so on, since the models differ in which they use.
fn synonym<'a>(given: &'a str, choices: &[&'a str]) -> &'a str {
    const GROUPS: [[&str; 3]; 2] = [["on", "true", "yes"], ["off", "false", "no"]];
    GROUPS
        .iter()
        .find(|group| group.iter().any(|word| word.eq_ignore_ascii_case(given)))
        .and_then(|group| choices.iter().find(|choice| group.contains(choice)))
        .map_or(given, |choice| choice)
}

/// The legal positions of a switch.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Values {
    OneOf(&'static [&'static str]),
    /// The rates that the real unit had. Any other of [`RATES`] is taken too.
    Rates(&'static [&'static str]),
    Number {
        least: u32,
        most: u32,
    },
    /// ASCII, with control codes by name as in a script.
    Codes,
    /// Anything that `check` accepts. `legal` says what that is, to follow the word "use".
    Text {
        legal: &'static str,
        check: fn(&str) -> Result<(), String>,
    },
}

impl Values {
    pub(crate) const ANY_RATE: Self = Self::Number { least: *RATES.start(), most: *RATES.end() };
    pub(crate) const ON_OFF: Self = Self::OneOf(&["on", "off"]);
    pub(crate) const OFF_ON: Self = Self::OneOf(&["off", "on"]);
    pub(crate) const TRUE_FALSE: Self = Self::OneOf(&["true", "false"]);

    /// The positions that can be stepped through.
    pub(crate) fn steps(&self) -> &'static [&'static str] {
        if let Self::OneOf(steps) | Self::Rates(steps) = self { steps } else { &[] }
    }

    /// What to say after a position, if the real unit lacked it.
    pub(crate) fn label(&self, position: &str) -> &'static str {
        match self {
            Self::Rates(own) if !own.contains(&position) => " (not a rate of the real unit)",
            _ => "",
        }
    }

    pub(crate) fn describe(&self) -> String {
        match self {
            Self::OneOf(choices) => choices.join(", "),
            Self::Rates(own) => format!(
                "{}; or, unlike the real unit, any from {} to {}",
                own.join(", "),
                RATES.start(),
                RATES.end()
            ),
            Self::Number { least, most } => format!("a number from {least} to {most}"),
            Self::Codes => {
                format!("up to {MOST_CODES} ASCII codes, such as HELLO<CR><LF>, or none")
            }
            Self::Text { legal, .. } => (*legal).to_owned(),
        }
    }
}

/// A switch that does not exist, or cannot be set so.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SwitchError {
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    #[error("`{name}={}` is not allowed: {}", printable(.value), printable(.problem))]
    Illegal { name: &'static str, value: String, problem: String },
}

impl SwitchError {
    /// A position that is illegal, alone or beside the others. `problem` ends with the cure.
    pub(crate) fn illegal(name: &'static str, value: &str, problem: impl Into<String>) -> Self {
        Self::Illegal { name, value: value.to_owned(), problem: problem.into() }
    }
}
