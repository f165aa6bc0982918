//! The boxes that open over the screen, and take the keyboard while they are open.

mod list;
mod menu;
mod prompt;
mod switch_panel;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Position, Rect};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Widget};

pub(super) use self::list::List;
use self::menu::Menu;
use self::prompt::Prompt;
pub(super) use self::prompt::Question;
use self::switch_panel::SwitchPanel;
pub(super) use self::switch_panel::step_switch;
use super::console::Input;
use super::theme::STRONG;
use crate::config::{Action, Chord, Command, ConsoleKey, Keymap};
use crate::run::Installation;
use crate::terminal::Station;

pub(super) enum Dialog {
    Menu(Menu),
    SwitchPanel(SwitchPanel),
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
        installation: &Installation,
        is_offered: impl Fn(Action) -> bool,
    ) -> Self {
        Self::Menu(Menu::new(keymap, station, &installation.session, is_offered))
    }

    pub(super) fn switch_panel() -> Self {
        Self::SwitchPanel(SwitchPanel::default())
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
        input: &Input,
        station: Station,
        installation: &mut Installation,
    ) -> Option<Reply> {
        if is_cancel(input) {
            return Some(match self {
                Self::Prompt(_, Some(panel)) => {
                    Reply::Open(Box::new(Self::SwitchPanel(panel.clone())))
                }
                _ => Reply::Close,
            });
        }
        match self {
            Self::Menu(menu) => menu.handle(input),
            Self::Prompt(prompt, _) => prompt.handle(input),
            Self::SwitchPanel(panel) => {
                let prompt = panel.handle(input, station, installation)?;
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
        installation: &Installation,
    ) -> Option<Position> {
        let cursor = match self {
            Self::Menu(menu) => menu.draw(area, frame),
            Self::Prompt(prompt, _) => prompt.draw(area, frame),
            Self::SwitchPanel(panel) => {
                panel.draw(area, frame, station, installation);
                return None;
            }
        };
        area.contains(cursor).then_some(cursor)
    }
}

pub(super) fn is_cancel(input: &Input) -> bool {
    matches!(input, Input::Key(chord) if chord.key == ConsoleKey::Esc || chord.character() == Some('\x03'))
}

/// Clears a box in the middle of `area`, and gives the space inside it.
pub(super) fn open_box(
    area: Rect,
    frame: &mut Buffer,
    (width, height): (u16, u16),
    title: &str,
    keys: &str,
) -> Rect {
    let outer = area.centered(Constraint::Length(width), Constraint::Length(height));
    let border = Block::bordered()
        .border_type(BorderType::Rounded)
        .padding(Padding::horizontal(1))
        .title_top(ratatui::text::Line::styled(format!(" {title} "), STRONG))
        .title_bottom(format!(" {keys} "));
    let inner = border.inner(outer).intersection(area);
    Clear.render(outer, frame);
    border.render(outer, frame);
    inner
}

/// Edits a line of text at its end, and says whether the input was for it.
fn edit(text: &mut String, input: &Input) -> bool {
    const LONGEST: usize = 4096;
    match input {
        Input::Paste(pasted) => {
            text.extend(pasted.chars().filter(|c| !c.is_control()).take(LONGEST));
        }
        Input::Key(chord) => match chord.character() {
            Some('\x7F' | '\x08') => _ = text.pop(),
            Some('\x15') => text.clear(),
            Some(character) if !character.is_control() && text.len() < LONGEST => {
                text.push(character);
            }
            _ => return false,
        },
        _ => return false,
    }
    true
}
