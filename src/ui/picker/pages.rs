//! The questions that have been asked so far, and what a key does to the last.

use std::io;
use std::time::Duration;

use anyhow::ensure;

use super::choice::{Question, Step};
use super::machines::{self, Offer};
use super::plugging;
use crate::config::{ConsoleKey, Profile};
use crate::media::Register;
use crate::platform::ListedPort;
use crate::run::{self, Notices};
use crate::terminal::Time;
use crate::ui::console::ConsoleEvent;
use crate::ui::dialog::{self, List, Prompt};

/// How often the serial ports are listed, while they are on show.
const PORT_WATCH: Duration = Duration::from_secs(1);

type PortLister = fn() -> io::Result<Vec<ListedPort>>;

pub(super) enum Outcome {
    Start(Box<Profile>),
    Tour(Box<Profile>),
    Quit,
}

pub(super) struct Page {
    pub(super) question: Question,
    pub(super) list: List,
    /// The profile that it asks about, as it stands. The first page has none.
    pub(super) subject: Option<(Profile, Step)>,
}

impl Page {
    fn new(question: Question, subject: Option<(Profile, Step)>) -> Self {
        Self { list: List::starting_at(question.likeliest), question, subject }
    }

    /// The profile whose machine is on show.
    pub(super) fn shown(&self) -> Option<&Profile> {
        self.subject.as_ref().or(self.selected()).map(|(profile, _)| profile)
    }

    fn selected(&self) -> Option<&(Profile, Step)> {
        self.question.choices.get(self.list.selected)?.next.as_ref()
    }
}

pub(super) struct Pages<'a> {
    pub(super) offer: Offer<'a>,
    pub(super) page: Page,
    /// What Esc goes back to.
    earlier: Vec<Page>,
    /// An answer that is being typed, over the page.
    pub(super) typing: Option<(Prompt, Profile, Step)>,
    pub(super) notices: Notices,
    list_ports: PortLister,
    ports_listed_at: Time,
}

impl<'a> Pages<'a> {
    pub(super) fn new(offer: Offer<'a>, list_ports: PortLister) -> Self {
        Self {
            offer,
            page: Page::new(machines::question(offer), None),
            earlier: Vec::new(),
            typing: None,
            notices: Notices::default(),
            list_ports,
            ports_listed_at: Time::START,
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        let shows_ports = matches!(self.page.subject, Some((_, Step::Place)));
        (shows_ports && self.typing.is_none()).then(|| self.ports_listed_at + PORT_WATCH)
    }

    /// Lists the ports afresh when that is due. The selection stays with its port.
    pub(super) fn follow_ports(&mut self, now: Time) {
        let is_due = self.deadline().is_some_and(|due| due <= now);
        let Page { question, list, subject } = &mut self.page;
        let Some((profile, _)) = subject.as_ref().filter(|_| is_due) else { return };
        let fresh = plugging::place(profile, (self.list_ports)());
        let label = question.choices.get(list.selected).map(|choice| &choice.label);
        let same = fresh.choices.iter().position(|choice| Some(&choice.label) == label);
        list.selected = same.unwrap_or(list.selected.min(fresh.choices.len() - 1));
        *question = fresh;
        self.ports_listed_at = now;
    }

    pub(super) fn handle(&mut self, event: &ConsoleEvent, now: Time) -> Option<Outcome> {
        if self.typing.is_some() {
            return self.handle_typing(event, now);
        }
        let goes_back = event.is_cancel()
            || matches!(event.key(), Some(ConsoleKey::Left | ConsoleKey::Backspace));
        let is_quit_key = matches!(event.character(), Some('q' | 'Q' | '\x03'));
        if is_quit_key || event.is_cancel() && self.earlier.is_empty() {
            return self.offer.access.may_quit.then_some(Outcome::Quit);
        }
        if self.offer.has_tours && matches!(event.character(), Some('t' | 'T')) {
            return self.page.shown().map(|profile| Outcome::Tour(Box::new(profile.clone())));
        }
        if goes_back && let Some(page) = self.earlier.pop() {
            self.page = page;
            return None;
        }
        let is_chosen = self.page.list.handle(event, self.page.question.choices.len());
        let (profile, step) = self.page.selected().filter(|_| is_chosen)?.clone();
        self.go_on(profile, step, now)
    }

    fn handle_typing(&mut self, event: &ConsoleEvent, now: Time) -> Option<Outcome> {
        let (mut prompt, profile, step) = self.typing.take().filter(|_| !event.is_cancel())?;
        match prompt.handle(event).map(|answer| self.read(&profile, &step, answer.trim())) {
            Some(Ok((profile, step))) => return self.go_on(profile, step, now),
            Some(Err(error)) => prompt.complain(&error),
            None => {}
        }
        self.typing = Some((prompt, profile, step));
        None
    }

    fn read(
        &mut self,
        profile: &Profile,
        step: &Step,
        answer: &str,
    ) -> anyhow::Result<(Profile, Step)> {
        ensure!(!answer.is_empty(), "Type an answer, or press Esc");
        match step {
            Step::TypeAddress => plugging::read_address(profile, answer),
            Step::TypeRate => plugging::read_rate(profile, answer),
            _ => {
                ensure!(self.is_free(answer), "There is a profile of that name; choose another");
                let mut profile = profile.clone();
                let register = Register::default();
                run::save_profile(
                    &mut profile,
                    answer,
                    self.offer.folders,
                    &register,
                    &mut self.notices,
                )?;
                Ok((profile, Step::Start))
            }
        }
    }

    fn is_free(&self, name: &str) -> bool {
        let name = name.strip_suffix(".toml").unwrap_or(name);
        !self.offer.profiles.iter().any(|listed| listed.name.eq_ignore_ascii_case(name))
    }

    fn go_on(&mut self, profile: Profile, step: Step, now: Time) -> Option<Outcome> {
        let question = match &step {
            Step::Start => return Some(Outcome::Start(Box::new(profile))),
            Step::TypeAddress | Step::TypeRate | Step::TypeName => {
                self.typing = Some((self.prompt(&profile, &step)?, profile, step));
                return None;
            }
            Step::Place => {
                self.ports_listed_at = now;
                plugging::place(&profile, (self.list_ports)())
            }
            Step::Protocol(host) => plugging::protocol(&profile, host),
            Step::Host(address) => plugging::host(&profile, address),
            Step::Rate => plugging::rate(&profile).ok()?,
            Step::Parity => plugging::parity(&profile).ok()?,
            Step::Keep => plugging::keep(&profile),
        };
        let page = Page::new(question, Some((profile, step)));
        self.earlier.push(std::mem::replace(&mut self.page, page));
        None
    }

    fn prompt(&self, profile: &Profile, step: &Step) -> Option<Prompt> {
        Some(match step {
            Step::TypeAddress => Prompt::new(dialog::Question::Address, ""),
            Step::TypeRate => {
                let switch = plugging::rate_switch(profile).ok()?;
                Prompt::new(dialog::Question::Switch(switch), "")
                    .advising(format!("Values: {}", switch.values.describe()))
            }
            _ => {
                let plain = format!("my-{}", profile.model.name);
                let numbered = (2..).map(|number| format!("{plain}-{number}"));
                let free =
                    [plain.clone()].into_iter().chain(numbered).find(|it| self.is_free(it))?;
                Prompt::new(dialog::Question::ProfileName, &free)
            }
        })
    }
}
