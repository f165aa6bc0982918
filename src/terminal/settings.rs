//! Where the switches of one terminal stand.

use super::names::{self, UnknownName};
use super::switches::{Switch, SwitchError, SwitchSpec};

/// The position of every switch of a model. Each one, taken alone, is legal.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    positions: Vec<(&'static SwitchSpec, String)>,
    /// Set only to replay a trace of format 1. A model then keeps the mistakes that nearly every
    /// such trace recorded: the CDC's pad, and the B9353's timing.
    pub(crate) replays_format_1: bool,
}

impl Settings {
    /// Every switch in its default position.
    pub(crate) fn new(specs: impl IntoIterator<Item = &'static SwitchSpec>) -> Self {
        let positions = specs.into_iter().map(|spec| (spec, spec.default.to_owned())).collect();
        Self { positions, replays_format_1: false }
    }

    /// The switch that a user's `name` means.
    pub(crate) fn spec(&self, name: &str) -> Result<&'static SwitchSpec, UnknownName> {
        names::find("switch", name, self.positions.iter().map(|&(spec, _)| (spec.name, spec)))
    }

    /// Moves a switch, given a user's spelling of its name and position.
    pub(crate) fn set(
        &mut self,
        name: &str,
        value: &str,
    ) -> Result<&'static SwitchSpec, SwitchError> {
        let spec = self.spec(name.trim())?;
        let value = spec.check(value)?;
        if let Some(entry) = self.positions.iter_mut().find(|(held, _)| held.name == spec.name) {
            entry.1 = value;
        }
        Ok(spec)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&'static SwitchSpec, &str)> + Clone {
        self.positions.iter().map(|(spec, value)| (*spec, value.as_str()))
    }

    /// The position of a switch, as its declaration reads it.
    pub(crate) fn get<T>(&self, switch: &Switch<T>) -> T {
        (switch.read)(self.position(&switch.spec))
    }

    /// The position of a switch as users write it; its default, if this model lacks it.
    pub(crate) fn position(&self, switch: &SwitchSpec) -> &str {
        self.iter().find(|(spec, _)| *spec == switch).map_or(switch.default, |(_, value)| value)
    }

    /// The error for a switch whose position does not suit the others. `problem` ends with the cure.
    pub(crate) fn conflict(&self, switch: &SwitchSpec, problem: impl Into<String>) -> SwitchError {
        SwitchError::illegal(switch.name, self.position(switch), problem)
    }
}
