//! A switch that is allowed, and cannot do what it seems to.

use std::fmt;

use super::notation::printable;
use super::settings::Settings;
use super::switches::SwitchSpec;

/// It is no error, since a real unit could be set so, and a stored profile may be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SwitchWarning {
    name: &'static str,
    position: String,
    problem: String,
}

impl SwitchWarning {
    /// `problem` follows the switch in a sentence, and ends with the cure.
    pub(crate) fn new(
        settings: &Settings,
        switch: &SwitchSpec,
        problem: impl Into<String>,
    ) -> Self {
        let position = settings.position(switch).to_owned();
        Self { name: switch.name, position, problem: problem.into() }
    }

    /// For each switch that has been moved from its default, the first of its problems that holds.
    pub(crate) fn for_moved<'a>(
        settings: &Settings,
        problems: impl IntoIterator<Item = (SwitchSpec, bool, &'a str)>,
    ) -> Vec<Self> {
        let found = problems.into_iter().filter_map(|(switch, holds, problem)| {
            let is_moved = !settings.position(&switch).eq_ignore_ascii_case(switch.default);
            (holds && is_moved).then(|| Self::new(settings, &switch, problem))
        });
        let mut warnings = Vec::from_iter(found);
        warnings.dedup_by_key(|warning| warning.name);
        warnings
    }
}

impl fmt::Display for SwitchWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, position, problem } = self;
        write!(f, "`{name}={}` {}", printable(position), printable(problem))
    }
}
