//! A line-oriented program, or a teletype host, behind a block-mode display, a page at a time.

mod command;
mod conversation;
mod long_text;
mod pager;
mod plain_text;
mod program_copy;
#[cfg(test)]
pub(crate) mod scripted;
pub(crate) mod teletype;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use super::application::{Application, DisplayLimits, Entry, Output};
use crate::terminal::{Announcement, Programs, Station, Time, earliest};
pub(super) use command::Command;
pub(crate) use command::TIP as TELETYPE_TIP;
use conversation::Conversation;
pub(super) use program_copy::ProgramCopy;

pub(crate) struct Bridge {
    programs: Box<dyn Programs>,
    conversations: BTreeMap<Station, Conversation>,
}

impl Bridge {
    pub(crate) fn new(programs: Box<dyn Programs>) -> Self {
        Self { programs, conversations: BTreeMap::new() }
    }
}

impl Application for Bridge {
    fn attach(&mut self, now: Time, display: Station, limits: DisplayLimits) {
        let programs = self.programs.as_mut();
        self.conversations
            .entry(display)
            .and_modify(|conversation| conversation.attach(now, limits.rows))
            .or_insert_with(|| Conversation::start(programs, now, display, limits));
    }

    fn submit(&mut self, now: Time, display: Station, entry: Entry) {
        let text = match entry {
            Entry::Text(text) => text,
            Entry::Fields(fields) => fields.join("\n"),
        };
        if let Some(conversation) = self.conversations.get_mut(&display) {
            conversation.submit(self.programs.as_mut(), now, &text);
        }
    }

    fn poll_output(&mut self, now: Time, display: Station) -> Option<Output> {
        self.conversations.get_mut(&display)?.poll(self.programs.as_mut(), now)
    }

    fn announcement(&self, display: Station) -> Option<Announcement> {
        Some(self.conversations.get(&display)?.announcement.clone())
    }

    fn withdraw(&mut self, display: Station) -> bool {
        self.conversations.get_mut(&display).map(Conversation::withdraw).is_some()
    }

    fn deadline(&self) -> Option<Time> {
        earliest(self.conversations.values().map(Conversation::deadline))
    }
}
