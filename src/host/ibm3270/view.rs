//! The host's screen, and the pages that take its place.

use super::keys;
use crate::host::application::{Content, Page};
use crate::host::form::Screen;

/// A page that stands in front of the screen, until it is answered.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Aside {
    KeyList,
    /// What had been typed, but for secrets.
    NotSent(Vec<String>),
}

/// What a display is given to answer.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum View {
    Waiting { is_connected: bool },
    Screen(Screen),
    Aside(Aside),
    NoCall(Vec<String>),
}

impl View {
    pub(super) fn into_content(self) -> Content {
        let page = |texts: &[&str]| Page::of(notices(texts));
        Content::Page(match self {
            Self::Screen(screen) => return Content::Screen(screen),
            Self::Waiting { is_connected: false } => page(&["Calling the host"]),
            Self::Waiting { is_connected: true } => {
                page(&["The host has sent no 3270 screen", "A teletype host needs via:telnet://"])
            }
            Self::Aside(Aside::KeyList) => keys::list(),
            Self::Aside(Aside::NotSent(typed)) => {
                let texts = [
                    "Not sent, since the host has changed its screen",
                    "The next message shows that",
                ];
                Page::of([typed, notices(texts)].concat())
            }
            Self::NoCall(rows) => Page::of(rows),
        })
    }
}

/// Brackets tell the built-in host's words from the far host's.
pub(super) fn notices(texts: impl IntoIterator<Item = impl std::fmt::Display>) -> Vec<String> {
    texts.into_iter().map(|text| format!("({text}.)")).collect()
}
