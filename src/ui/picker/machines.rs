//! The picker's first question: which terminal?

use std::cmp::Reverse;
use std::time::Duration;

use super::choice::{Choice, Question, Step};
use crate::config::{Folders, Listed, Profile};
use crate::models;
use crate::run::Access;
use crate::terminal::notation::printable;

/// What the picker has to offer, and to whom.
#[derive(Clone, Copy)]
pub(crate) struct Offer<'a> {
    pub(crate) profiles: &'a [Listed],
    pub(crate) access: Access,
    /// The command line has named the line already.
    pub(crate) has_line: bool,
    pub(crate) has_tours: bool,
    /// How long it waits for a key before it makes way for the tours.
    pub(crate) attract: Option<Duration>,
    pub(crate) folders: &'a Folders,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    /// By year. The newest comes first, since it is the quickest.
    Machine(Reverse<u16>),
    Own,
    Variant,
}

fn stands_for_family(profile: &Profile) -> bool {
    profile.name == profile.model.introduction.profile
}

pub(super) fn question(offer: Offer<'_>) -> Question {
    let mut choices: Vec<_> = offer.profiles.iter().map(|listed| choice(listed, offer)).collect();
    let has = |name| offer.profiles.iter().any(|listed| listed.name == name);
    // A kiosk's own short list stays as its owner gave it.
    if !offer.access.is_visitor || models::all().all(|model| has(model.introduction.profile)) {
        choices.sort_by_key(|(section, _)| *section);
        for (section, choice) in &mut choices {
            choice.group = match section {
                Section::Machine(_) => "",
                Section::Own => "Your profiles",
                Section::Variant => "Variants",
            };
        }
    }
    let choices = choices.into_iter().map(|(_, choice)| choice).collect();
    Question::new("Which terminal shall this console be?", choices)
}

fn choice(Listed { name, profile }: &Listed, offer: Offer<'_>) -> (Section, Choice) {
    let name = printable(name);
    let profile = match profile {
        Ok(profile) => profile,
        Err(error) => {
            let fault = format!("This profile has an error: {error:#}");
            return (Section::Own, Choice::new(name, printable(&fault), None));
        }
    };
    let is_own = profile.file.is_some() && !offer.access.is_visitor;
    let has_own_line = is_own && !profile.has_built_in_line();
    let is_settled = offer.has_line || offer.access.is_visitor || has_own_line;
    let next = Some((profile.clone(), if is_settled { Step::Start } else { Step::Place }));
    let introduction = &profile.model.introduction;
    if stands_for_family(profile) {
        let choice = Choice::new(profile.model.title, introduction.sentence, next);
        let year = introduction.year;
        return (Section::Machine(Reverse(year)), Choice { year: Some(year), ..choice });
    }
    let description = match has_own_line {
        true => format!("{}; on {}", profile.description, printable(&profile.line.to_string())),
        false => profile.description.clone(),
    };
    (if is_own { Section::Own } else { Section::Variant }, Choice::new(name, description, next))
}
