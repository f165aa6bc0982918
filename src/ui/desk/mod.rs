//! What the operator has in front of them, and where each key and click goes.

mod commands;
mod typist;
mod viewport;

use std::fmt::Display;

use ratatui::layout::{Position, Rect};

use self::typist::Stroke;
pub(super) use self::typist::{Pause, Typist};
pub(super) use self::viewport::Viewport;
use super::console::{Gesture, Input};
use super::dialog::{Dialog, Reply};
use crate::config::{Action, Chord, Command, ConsoleKey, Keymap};
use crate::run::Installation;
use crate::terminal::notation::printable;
use crate::terminal::{Refusal, Station, Time};

/// What only the owner of the console can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Request {
    Quit,
    Redraw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pane {
    Paper,
    Monitor,
}

/// What a click or the wheel lands on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Command(Command),
    Station(Station),
    Tube,
    Pane,
}

/// A line of advice or news. It stays until the next key, so it needs no timer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Message {
    pub(super) text: String,
    /// It explains a refused key, and is out of date once the lamps change.
    pub(super) is_hint: bool,
}

pub(super) struct Desk {
    pub(super) keymap: Keymap,
    pub(super) station: Station,
    pub(super) viewport: Viewport,
    pub(super) pane: Option<Pane>,
    /// How many rows back from the newest, and columns in from the left, the pane is scrolled.
    pub(super) pane_offset: (usize, usize),
    /// Whose paper the pane shows.
    pub(super) printer: usize,
    /// The arrows scroll, until another key is pressed.
    pub(super) is_scrolling: bool,
    pub(super) dialog: Option<Dialog>,
    pub(super) message: Option<Message>,
    pub(super) typist: Option<Typist>,
    /// Where things were last drawn, the topmost last.
    pub(super) targets: Vec<(Rect, Target)>,
    /// Something here has changed, so the next frame must be drawn whole.
    pub(super) is_stale: bool,
}

impl Desk {
    pub(super) fn new(keymap: Keymap) -> Self {
        Self {
            keymap,
            station: Station(0),
            viewport: Viewport::default(),
            pane: None,
            pane_offset: (0, 0),
            printer: 0,
            is_scrolling: false,
            dialog: None,
            message: None,
            typist: None,
            targets: Vec::new(),
            is_stale: true,
        }
    }

    /// Adds to the news on the status line.
    pub(super) fn tell(&mut self, text: impl Display) {
        let text = printable(&format!("{text:#}")).into_owned();
        let earlier = self
            .message
            .take()
            .filter(|old| !old.is_hint && old.text.len() < 200 && old.text != text);
        let text = earlier.map_or(text.clone(), |earlier| format!("{}. {text}", earlier.text));
        self.message = Some(Message { text, is_hint: false });
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.typist.as_ref().and_then(Typist::deadline)
    }

    pub(super) fn handle(
        &mut self,
        input: Input,
        installation: &mut Installation,
    ) -> Option<Request> {
        if let Input::Key(chord) = input
            && let Some(second) = self.after_esc(chord)
        {
            self.handle(Input::Key(Chord::plain(ConsoleKey::Esc)), installation);
            return self.handle(Input::Key(second), installation);
        }
        self.message = None;
        self.keep_to_a_display(installation);
        if let Some(dialog) = &mut self.dialog {
            self.is_stale = true;
            let is_menu_key =
                matches!(input, Input::Key(chord) if self.keymap.command(chord) == Some(MENU));
            let reply = match input {
                Input::Key(chord) if is_menu_key => dialog.menu_key(chord),
                input => dialog.handle(&input, self.station, installation),
            };
            return reply.and_then(|reply| self.answer(reply, installation));
        }
        match input {
            Input::Key(chord) => return self.key(chord, installation),
            Input::Mouse(gesture, position) => return self.point(gesture, position, installation),
            Input::Paste(text) => self.start_typing(&text, installation),
            Input::OverlongPaste(limit) => self
                .tell(format_args!("Nothing was typed: a paste holds at most {} MiB", limit >> 20)),
        }
        None
    }

    /// A change of switches can take away the display that the operator is at.
    pub(super) fn keep_to_a_display(&mut self, installation: &Installation) {
        let last = Station(installation.session.terminal().station_count() - 1);
        self.station = self.station.min(last);
    }

    /// Esc and a quick key after it look like Alt and that key. If that means nothing here,
    /// they were two keys, and this is the second.
    fn after_esc(&self, chord: Chord) -> Option<Chord> {
        let means_nothing = self
            .keymap
            .command(chord)
            .is_none_or(|command| self.dialog.is_some() && command != MENU);
        let second = Chord { alt: false, ..chord };
        (chord.alt && means_nothing && second.character().is_some()).then_some(second)
    }

    fn key(&mut self, chord: Chord, installation: &mut Installation) -> Option<Request> {
        if self.is_scrolling && self.scroll_by_key(chord) {
            return None;
        }
        if self.typist.is_some() && chord == Chord::plain(ConsoleKey::Esc) {
            return self.perform(Command::Action(Action::CancelTyping), installation);
        }
        if let Some(command) = self.keymap.command(chord) {
            return self.perform(command, installation);
        }
        match (chord.key, chord.character()) {
            // Some consoles send Ctrl-H for Backspace.
            (ConsoleKey::Character('H'), Some('\x08'))
                if !installation.session.terminal().has_character('\x08') =>
            {
                return self.key(Chord::plain(ConsoleKey::Backspace), installation);
            }
            (_, Some(character)) if installation.session.terminal().has_character(character) => {
                self.strike(Stroke::Character(character), installation);
            }
            _ => {
                let (title, menu) = (installation.session.setup().model.title, self.binding(MENU));
                self.hint(format!("The {title} has no key for {chord}; {menu} lists its keys"));
            }
        }
        None
    }

    fn point(
        &mut self,
        gesture: Gesture,
        position: Position,
        installation: &mut Installation,
    ) -> Option<Request> {
        let (_, target) = *self.targets.iter().rev().find(|(area, _)| area.contains(position))?;
        match (gesture, target) {
            (Gesture::Click, Target::Command(command)) => {
                return self.perform(command, installation);
            }
            (Gesture::Click, Target::Station(station)) => self.station = station,
            (Gesture::Click, _) => {
                self.hint("To select text, hold Shift, or turn the mouse off in the menu".into());
            }
            (Gesture::Wheel(rows, columns), Target::Pane) => self.scroll_pane(rows, columns),
            (Gesture::Wheel(rows, columns), _) => self.viewport.scroll(rows, columns),
        }
        self.is_stale = true;
        None
    }

    /// Scrolls the pane, or with none open the screen. Says whether that used up the key.
    fn scroll_by_key(&mut self, chord: Chord) -> bool {
        self.is_stale = true;
        let (rows, columns) = match chord.key {
            ConsoleKey::Up => (-1, 0),
            ConsoleKey::Down => (1, 0),
            ConsoleKey::Left => (0, -8),
            ConsoleKey::Right => (0, 8),
            ConsoleKey::PageUp => (-8, 0),
            ConsoleKey::PageDown => (8, 0),
            ConsoleKey::Home => (-isize::MAX, -isize::MAX),
            ConsoleKey::End => (isize::MAX, 0),
            key => {
                (self.is_scrolling, self.pane_offset) = (false, (0, 0));
                return key == ConsoleKey::Esc;
            }
        };
        match self.pane {
            Some(_) => self.scroll_pane(rows, columns),
            None => self.viewport.scroll(rows, columns),
        }
        true
    }

    fn scroll_pane(&mut self, rows: isize, columns: isize) {
        let (back, right) = self.pane_offset;
        self.pane_offset =
            (back.saturating_add_signed(-rows), right.saturating_add_signed(columns));
    }

    /// Presses a key of the terminal: behind a paste that is moving, and ahead of one that is not.
    fn strike(&mut self, stroke: Stroke, installation: &mut Installation) {
        match &mut self.typist {
            Some(typist) if typist.is_busy_at(self.station) => return typist.add([stroke]),
            Some(typist) => typist.retry(),
            None => {}
        }
        self.viewport.follow_again();
        if let Err(refusal) = stroke.strike(self.station, &mut installation.session) {
            self.hint(self.explain(refusal, installation));
        }
    }

    fn hint(&mut self, text: String) {
        self.message = Some(Message { text, is_hint: true });
    }

    pub(super) fn explain(&self, refusal: Refusal, installation: &Installation) -> String {
        let keys = installation.session.setup().model.keys;
        match refusal.cure.and_then(|key| Some((key, keys.get(key.0)?))) {
            Some((key, spec)) => {
                format!(
                    "{}: press {} ({})",
                    refusal.reason,
                    spec.legend,
                    self.binding(Command::Key(key))
                )
            }
            None => refusal.reason.to_owned(),
        }
    }

    /// How to give a command, in a word or two.
    pub(super) fn binding(&self, command: Command) -> String {
        self.keymap.chord(command).map_or("in the menu".to_owned(), |chord| chord.to_string())
    }

    fn start_typing(&mut self, text: &str, installation: &Installation) {
        let (strokes, complaint) = typist::strokes(text, &self.keymap, &installation.session);
        match &mut self.typist {
            Some(typist) if typist.station != self.station => {
                return self.tell("Nothing was typed: another display is still being typed at");
            }
            Some(typist) => typist.add(strokes),
            None => self.typist = Some(Typist::new(self.station, strokes)),
        }
        self.viewport.follow_again();
        complaint.into_iter().for_each(|complaint| self.tell(complaint));
    }

    /// Types as much of a paste as the terminal will take now.
    pub(super) fn type_ahead(&mut self, installation: &mut Installation) {
        self.typist.take_if(|typist| typist.run(installation));
    }

    fn answer(&mut self, reply: Reply, installation: &mut Installation) -> Option<Request> {
        let dialog = self.dialog.take();
        match reply {
            Reply::Close => {}
            Reply::Perform(command) => return self.perform(command, installation),
            Reply::SitAt(station) => self.station = station,
            Reply::Literal(chord) => self.type_literally(chord, installation),
            Reply::Open(next) => self.dialog = Some(*next),
            Reply::Entered(question, text) => {
                self.dialog = match self.carry_out(question, &text, installation) {
                    Ok(news) => {
                        self.tell(&news);
                        dialog.and_then(|dialog| dialog.succeeded(news))
                    }
                    Err(error) => dialog.map(|dialog| dialog.failed(&error)),
                };
            }
        }
        None
    }

    fn type_literally(&mut self, chord: Chord, installation: &mut Installation) {
        let mut chords = std::iter::once(chord).chain(self.keymap.chords(MENU));
        let character = chords.find_map(Chord::character);
        drop(chords);
        match character {
            Some(character) => self.strike(Stroke::Character(character), installation),
            None => self.tell(format_args!("{chord} has no code to send")),
        }
    }
}

pub(super) const MENU: Command = Command::Action(Action::Menu);
