//! The boxes that open over the screen, and take the keyboard while they are open.

mod about;
mod list;
mod menu;
mod prompt;
mod scrollback;
mod switch_panel;
pub(super) mod switch_rows;
mod transfer;
mod widgets;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use self::about::About;
pub(super) use self::list::{Item, List};
use self::menu::{Choice, Menu};
pub(super) use self::prompt::{Prompt, Question};
use self::scrollback::ScrollbackView;
use self::switch_panel::SwitchPanel;
pub(super) use self::switch_panel::step_switch;
pub(super) use self::transfer::TransferMenu;
use super::console::ConsoleEvent;
use super::theme::Theme;
use crate::config::{Action, Chord, Command, Keymap, Profile};
use crate::run::{Controls, Runtime};
use crate::terminal::Station;

pub(super) enum Dialog {
    About(About),
    Menu(Menu),
    SwitchPanel(SwitchPanel),
    Scrollback(ScrollbackView),
    Transfer(TransferMenu),
    /// With the panel to go back to, if it was opened from there.
    Prompt(Prompt, Option<SwitchPanel>),
}

/// How a dialog ends.
pub(super) enum Reply {
    Close,
    Perform(Command),
    SitAt(Station),
    /// The menu key was pressed twice.
    Literal(Chord),
    Entered(Question, String),
    Open(Box<Dialog>),
}

impl Dialog {
    pub(super) fn menu(
        keymap: &Keymap,
        station: Station,
        runtime: &Runtime,
        open_pane: Option<Action>,
        is_offered: impl Fn(Command) -> bool,
    ) -> Self {
        Self::Menu(Menu::new(keymap, station, &runtime.engine, open_pane, is_offered))
    }

    pub(super) fn about(profile: &Profile, offers_tour: bool) -> Self {
        Self::About(About::new(profile, offers_tour))
    }

    pub(super) fn switch_panel() -> Self {
        Self::SwitchPanel(SwitchPanel::default())
    }

    /// `height` is how many rows of the screen are in view.
    pub(super) fn scrollback(station: Station, runtime: &Runtime, height: usize) -> Self {
        Self::Scrollback(ScrollbackView::new(runtime.recorders.shown.lines(station), height))
    }

    pub(super) fn prompt(question: Question, suggestion: &str) -> Self {
        Self::Prompt(Prompt::new(question, suggestion), None)
    }

    /// The menu key opens the menu from anywhere, so that quitting is always the same two keys.
    pub(super) fn menu_key(&self, chord: Chord) -> Option<Reply> {
        Some(match self {
            Self::Menu(menu) if menu.is_fresh() => Reply::Literal(chord),
            _ => Reply::Perform(Command::Action(Action::Menu)),
        })
    }

    pub(super) fn handle(
        &mut self,
        event: &ConsoleEvent,
        station: Station,
        runtime: &mut Controls<'_>,
    ) -> Option<Reply> {
        if event.is_cancel() {
            return match self {
                Self::Prompt(_, Some(panel)) => {
                    Some(Reply::Open(Box::new(Self::SwitchPanel(panel.clone()))))
                }
                Self::Scrollback(view) => (!view.cancel_search()).then_some(Reply::Close),
                _ => Some(Reply::Close),
            };
        }
        match self {
            Self::About(about) if about.starts_tour(event) => {
                Some(Reply::Perform(Command::Action(Action::Tour)))
            }
            Self::About(about) => about.handle(event).then_some(Reply::Close),
            Self::Menu(menu) => menu.handle(event).map(|choice| match choice {
                Choice::Command(command) => Reply::Perform(command),
                Choice::Station(station) => Reply::SitAt(station),
            }),
            Self::Prompt(prompt, _) => {
                prompt.handle(event).map(|answer| Reply::Entered(prompt.question, answer))
            }
            Self::Scrollback(view) => view.handle(event).then_some(Reply::Close),
            Self::Transfer(menu) => {
                menu.handle(event).map(|prompt| Reply::Open(Box::new(Self::Prompt(prompt, None))))
            }
            Self::SwitchPanel(panel) => {
                let prompt = panel.handle(event, station, runtime)?;
                Some(Reply::Open(Box::new(Self::Prompt(prompt, Some(panel.clone())))))
            }
        }
    }

    /// What is open after a prompt's answer has been carried out.
    pub(super) fn succeeded(self, news: String) -> Option<Self> {
        let Self::Prompt(_, Some(panel)) = self else { return None };
        Some(Self::SwitchPanel(panel.with_news(news)))
    }

    /// A prompt whose answer would not do stays open, so that it can be mended.
    pub(super) fn failed(mut self, error: &anyhow::Error) -> Self {
        if let Self::Prompt(prompt, _) = &mut self {
            prompt.complain(error);
        }
        self
    }

    /// Draws the dialog in the middle of `area`, and says where its cursor is.
    pub(super) fn draw(
        &mut self,
        area: Rect,
        frame: &mut Buffer,
        station: Station,
        runtime: &Runtime,
        theme: &Theme,
    ) -> Option<Position> {
        let cursor = match self {
            Self::About(about) => {
                about.draw(area, frame);
                return None;
            }
            Self::Menu(menu) => menu.draw(area, frame),
            Self::Prompt(prompt, _) => prompt.draw(area, frame),
            Self::Scrollback(view) => view.draw(area, frame, theme)?,
            Self::Transfer(menu) => {
                menu.draw(area, frame);
                return None;
            }
            Self::SwitchPanel(panel) => {
                panel.draw(area, frame, station, runtime);
                return None;
            }
        };
        area.contains(cursor).then_some(cursor)
    }
}
