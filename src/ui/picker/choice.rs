//! A question of the picker, and where each answer leads.

use crate::config::Profile;
use crate::line::Address;

/// What comes next for a profile.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Place,
    TypeAddress,
    /// What to speak to a host whose name was typed alone.
    Protocol(String),
    /// Whether the host there was made for this terminal.
    Host(Address),
    Rate,
    TypeRate,
    Parity,
    Keep,
    TypeName,
    Start,
}

pub(super) struct Choice {
    pub(super) group: &'static str,
    pub(super) label: String,
    /// Shown between the label and the description.
    pub(super) year: Option<u16>,
    pub(super) description: String,
    /// The profile as this answer leaves it. A row that only tells something has none.
    pub(super) next: Option<(Profile, Step)>,
}

impl Choice {
    pub(super) fn new(
        label: impl Into<String>,
        description: impl Into<String>,
        next: Option<(Profile, Step)>,
    ) -> Self {
        Self { group: "", label: label.into(), year: None, description: description.into(), next }
    }
}

pub(super) struct Question {
    pub(super) text: String,
    pub(super) choices: Vec<Choice>,
    /// Which is selected at first.
    pub(super) likeliest: usize,
}

impl Question {
    pub(super) fn new(text: impl Into<String>, choices: Vec<Choice>) -> Self {
        Self { text: text.into(), choices, likeliest: 0 }
    }

    pub(super) fn starting_at(self, label: &str) -> Self {
        let likeliest = self.choices.iter().position(|choice| choice.label == label);
        Self { likeliest: likeliest.unwrap_or(0), ..self }
    }
}
