//! Switches, declared once as data for profiles, `--set`, scripts and the switch panel.

use super::names::{self, UnknownName};
use super::notation::printable;

/// What users are told about a switch.
#[derive(Debug)]
pub(crate) struct SwitchSpec {
    /// Its fixed name.
    pub(crate) name: &'static str,
    pub(crate) values: Values,
    pub(crate) default: &'static str,
    /// What it does, in a sentence with no full stop.
    pub(crate) meaning: &'static str,
    /// Whether the operator may move it while running. The others are read at power-on.
    pub(crate) is_operators: bool,
}

impl SwitchSpec {
    /// A switch that is read at power-on.
    pub(crate) const fn new(
        name: &'static str,
        values: Values,
        default: &'static str,
        meaning: &'static str,
    ) -> Self {
        Self { name, values, default, meaning, is_operators: false }
    }

    /// The same switch, movable while running.
    pub(crate) const fn for_operator(self) -> Self {
        Self { is_operators: true, ..self }
    }

    /// The position that `given` stands for, spelt as the model expects it.
    pub(crate) fn check(&self, given: &str) -> Result<String, SwitchError> {
        let refuse = |problem| SwitchError::illegal(self.name, given, problem);
        let legal = || format!("use {}", self.values.describe());
        match self.values {
            Values::OneOf(choices) => {
                let kind = format!("`{}` value", self.name);
                Ok(names::spell(&kind, synonym(given, choices), choices)?.to_owned())
            }
            Values::Number { least, most } => match given.parse::<u32>() {
                Ok(number) if (least..=most).contains(&number) => Ok(number.to_string()),
                _ => Err(refuse(legal())),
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
    Number {
        least: u32,
        most: u32,
    },
    /// Anything that `check` accepts. `legal` says what that is, to follow the word "use".
    Text {
        legal: &'static str,
        check: fn(&str) -> Result<(), String>,
    },
}

impl Values {
    pub(crate) const ON_OFF: Self = Self::OneOf(&["on", "off"]);
    pub(crate) const TRUE_FALSE: Self = Self::OneOf(&["true", "false"]);

    pub(crate) fn describe(&self) -> String {
        match self {
            Self::OneOf(choices) => choices.join(", "),
            Self::Number { least, most } => format!("a number from {least} to {most}"),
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

/// The position of every switch of a model. Each one, taken alone, is legal.
#[derive(Clone, Debug)]
pub(crate) struct Settings(Vec<(&'static SwitchSpec, String)>);

impl Settings {
    /// Every switch in its default position.
    pub(crate) fn new(specs: impl IntoIterator<Item = &'static SwitchSpec>) -> Self {
        Self(specs.into_iter().map(|spec| (spec, spec.default.to_owned())).collect())
    }

    /// The switch that a user's `name` means.
    pub(crate) fn spec(&self, name: &str) -> Result<&'static SwitchSpec, UnknownName> {
        names::find("switch", name, self.0.iter().map(|&(spec, _)| (spec.name, spec)))
    }

    /// Moves a switch, given a user's spelling of its name and position.
    pub(crate) fn set(
        &mut self,
        name: &str,
        value: &str,
    ) -> Result<&'static SwitchSpec, SwitchError> {
        let spec = self.spec(name.trim())?;
        let value = spec.check(value.trim())?;
        if let Some(entry) = self.0.iter_mut().find(|(held, _)| held.name == spec.name) {
            entry.1 = value;
        }
        Ok(spec)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&'static SwitchSpec, &str)> + Clone {
        self.0.iter().map(|(spec, value)| (*spec, value.as_str()))
    }

    /// The position of a switch; empty for one that this model lacks.
    pub(crate) fn text(&self, name: &str) -> &str {
        self.iter().find(|(spec, _)| spec.name == name).map_or("", |(_, value)| value)
    }

    /// Whether a two-position switch is `on` or `true`.
    pub(crate) fn is_on(&self, name: &str) -> bool {
        matches!(self.text(name), "on" | "true")
    }

    /// The position of a decimal switch; 0 for a word such as `none`.
    pub(crate) fn number(&self, name: &str) -> u32 {
        self.text(name).parse().unwrap_or(0)
    }
}
