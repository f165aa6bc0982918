//! What the user should be told.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::mem;

use super::streams;
use crate::terminal::notation::printable;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Notice {
    pub(crate) text: String,
    /// Something was not recorded or sent as asked, so the run ends with status 1.
    pub(crate) is_failure: bool,
}

/// The notices that no front end has shown yet.
#[derive(Default)]
pub(crate) struct Notices {
    pending: Vec<Notice>,
    has_failed: bool,
}

impl Notices {
    pub(crate) fn tell(&mut self, news: impl Display) {
        self.pending.push(Notice { text: format!("{news:#}"), is_failure: false });
    }

    pub(crate) fn tell_any(&mut self, news: Option<impl Display>) {
        if let Some(news) = news {
            self.tell(news);
        }
    }

    /// Notes the failure, if it is one.
    pub(crate) fn check(&mut self, outcome: Result<(), impl Display>) {
        if let Err(failure) = outcome {
            self.has_failed = true;
            self.pending.push(Notice { text: format!("{failure:#}"), is_failure: true });
        }
    }

    pub(crate) fn take(&mut self) -> Vec<Notice> {
        mem::take(&mut self.pending)
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed
    }
}

/// Writes a line on standard error, which may have gone.
pub(crate) fn say(text: &str) {
    streams::write_error(&format!("glasshouse: {}", printable(text)));
}

/// The same, unless a kiosk's visitor would read it: it may name a file.
pub(crate) fn say_to_owner(text: &str, is_kiosk: bool) {
    if !(is_kiosk && io::stderr().is_terminal()) {
        say(text);
    }
}
