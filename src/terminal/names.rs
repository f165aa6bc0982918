//! Looking up the names that users write, forgiving case and suggesting the nearest.

use std::fmt;

use super::notation::printable;

/// How alike a name must be to be worth suggesting, from 0 to 1.
const NEAR_ENOUGH: f64 = 0.5;

/// A name that is not among the legal ones.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) struct UnknownName {
    kind: String,
    given: String,
    choices: Vec<String>,
    /// What was meant, if the caller knows better than the spelling can tell.
    meant: Option<&'static str>,
}

/// Finds what `given` names. `kind` is what it should have been, such as "key".
pub(crate) fn find<'a, T>(
    kind: &str,
    given: &str,
    choices: impl Iterator<Item = (&'a str, T)> + Clone,
) -> Result<T, UnknownName> {
    let exact = choices.clone().find(|(name, _)| *name == given);
    exact
        .or_else(|| choices.clone().find(|(name, _)| name.eq_ignore_ascii_case(given)))
        .map(|(_, found)| found)
        .ok_or_else(|| UnknownName {
            kind: kind.to_owned(),
            given: given.chars().take(60).collect(),
            choices: choices.map(|(name, _)| name.to_owned()).collect(),
            meant: None,
        })
}

/// Finds `given` in a list of names, and returns it as the list spells it.
pub(crate) fn spell<'a>(
    kind: &str,
    given: &str,
    names: &[&'a str],
) -> Result<&'a str, UnknownName> {
    find(kind, given, names.iter().map(|&name| (name, name)))
}

impl UnknownName {
    pub(crate) fn suggesting(self, meant: Option<&'static str>) -> Self {
        Self { meant, ..self }
    }

    fn nearest(&self) -> Option<&str> {
        let given = self.given.to_lowercase();
        let likeness =
            |choice: &str| strsim::normalized_damerau_levenshtein(&given, &choice.to_lowercase());
        // Reversed, so that the first of equals wins.
        let scored = self.choices.iter().rev().map(|choice| (likeness(choice), choice));
        let (score, choice) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (score >= NEAR_ENOUGH).then_some(choice)
    }
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown {} `{}`", self.kind, printable(&self.given))?;
        match self.meant.or_else(|| self.nearest()) {
            Some(nearest) => write!(f, "; did you mean `{}`? ", printable(nearest))?,
            None => f.write_str(". ")?,
        }
        if self.choices.is_empty() {
            return f.write_str("There are none here");
        }
        write!(f, "The choices are: {}", printable(&self.choices.join(", ")))
    }
}
