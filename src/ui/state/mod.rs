//! What the operator has in front of them, and where each key and click goes.

mod commands;
mod guide;
mod held_key;
mod touring;
mod transfer;
mod typing;
mod viewport;

use std::fmt::Display;
use std::rc::Rc;

use ratatui::layout::{Position, Rect};

pub(crate) use self::guide::Guide;
pub(super) use self::guide::Standing;
use self::held_key::HeldKey;
pub(super) use self::viewport::Viewport;
use super::console::{ConsoleEvent, Gesture};
use super::dialog::{Dialog, Reply};
use crate::config::{Action, Chord, Command, ConsoleKey, Keymap};
use crate::engine::{LineEnd, Refused};
use crate::run::{Access, Controls, NOT_FOR_VISITORS, Operation, Runtime};
use crate::script::Move;
use crate::terminal::notation::printable;
use crate::terminal::{KeyId, Keystroke, Refusal, Station};

/// What only the owner of the console can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Request {
    Quit,
    StartAfresh,
    Tour,
    TakeKeyboard,
    Redraw,
    RunMacro(usize),
    StopMacro,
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
    /// The key that it says to press.
    pub(super) cure: Option<KeyId>,
}

pub(super) struct UiState {
    pub(super) keymap: Rc<Keymap>,
    pub(super) access: Access,
    pub(super) is_macro_running: bool,
    pub(super) guide: Option<Guide>,
    pub(super) station: Station,
    pub(super) viewport: Viewport,
    pub(super) pane: Option<Pane>,
    /// The paper came by itself and lies over something, so the next key puts it away.
    pub(super) is_pane_passing: bool,
    /// How many rows back from the newest, and columns in from the left, the pane is scrolled.
    pub(super) pane_offset: (usize, usize),
    /// Whose paper the pane shows.
    pub(super) printer: usize,
    /// The arrows scroll, until another key is pressed.
    pub(super) is_scrolling: bool,
    pub(super) dialog: Option<Dialog>,
    pub(super) message: Option<Message>,
    /// A key has gone to the terminal since the last frame.
    pub(super) has_struck: bool,
    /// The operator has found the key that sends, and needs no more hints of it.
    has_sent: bool,
    held_key: HeldKey,
    /// How many of the characters that went nowhere are old news.
    pub(super) unsent_seen: usize,
    /// Where things were last drawn, the topmost last.
    pub(super) targets: Vec<(Rect, Target)>,
    /// Something here has changed, so the next frame must be drawn whole.
    pub(super) is_stale: bool,
}

impl UiState {
    pub(super) fn new(keymap: Rc<Keymap>, access: Access, station: Station) -> Self {
        Self {
            keymap,
            access,
            is_macro_running: false,
            guide: None,
            station,
            viewport: Viewport::default(),
            pane: None,
            is_pane_passing: false,
            pane_offset: (0, 0),
            printer: 0,
            is_scrolling: false,
            dialog: None,
            message: None,
            has_struck: false,
            has_sent: false,
            held_key: HeldKey::default(),
            unsent_seen: 0,
            targets: Vec::new(),
            is_stale: true,
        }
    }

    /// Adds to the news on the status line.
    pub(super) fn tell(&mut self, text: impl Display) {
        let text = printable(&format!("{text:#}")).into_owned();
        if text.is_empty() {
            return;
        }
        let earlier = self
            .message
            .take()
            .filter(|old| !old.is_hint && old.text.len() < 200 && old.text != text);
        let text = earlier.map_or(text.clone(), |earlier| format!("{}. {text}", earlier.text));
        self.message = Some(Message { text, is_hint: false, cure: None });
    }

    pub(super) fn handle(
        &mut self,
        event: ConsoleEvent,
        runtime: &mut Controls<'_>,
    ) -> Option<Request> {
        if self.is_playing_tour() {
            return Some(Request::StartAfresh);
        }
        if let ConsoleEvent::Key(chord) = event
            && let Some(second) = self.after_esc(chord, runtime)
        {
            self.handle(ConsoleEvent::Key(Chord::plain(ConsoleKey::Esc)), runtime);
            return self.handle(ConsoleEvent::Key(second), runtime);
        }
        self.message = None;
        if runtime.engine.paced().is_connected() {
            self.unsent_seen = runtime.engine.unsent();
        }
        self.keep_to_a_display(runtime);
        if let Some(dialog) = &mut self.dialog {
            self.is_stale = true;
            let is_menu_key = matches!(event, ConsoleEvent::Key(chord) if self.keymap.command(chord) == Some(MENU));
            let reply = match event {
                ConsoleEvent::Key(chord) if is_menu_key => dialog.menu_key(chord),
                event => dialog.handle(&event, self.station, runtime),
            };
            return reply.and_then(|reply| self.answer(reply, runtime));
        }
        match event {
            ConsoleEvent::Key(chord) => return self.key(chord, runtime),
            ConsoleEvent::Mouse(gesture, position) => {
                return self.point(gesture, position, runtime);
            }
            ConsoleEvent::Paste(text) => self.start_typing(&text, runtime),
            ConsoleEvent::OverlongPaste(limit) => {
                let size = match limit >> 20 {
                    0 => format!("{} KiB", limit >> 10),
                    size => format!("{size} MiB"),
                };
                self.tell(format_args!("Nothing was typed: a paste holds at most {size}"));
            }
        }
        None
    }

    pub(super) fn offers(&self, command: Command, runtime: &Runtime) -> bool {
        self.access.offers(command, runtime)
    }

    fn sit_at(&mut self, station: Station) {
        if self.access.may_roam() {
            self.station = station;
        }
    }

    /// Does something to the run, and tells what came of it.
    fn operate(&mut self, operation: Operation<'_>, runtime: &mut Controls<'_>) {
        match runtime.perform(operation) {
            Ok(news) => self.tell(news),
            Err(error) => match error.downcast_ref() {
                Some(&Refused::Key(refusal)) => self.advise(refusal, runtime),
                _ => self.tell(error),
            },
        }
    }

    /// A change of switches can take away the display that the operator is at.
    pub(super) fn keep_to_a_display(&mut self, runtime: &Runtime) {
        let last = Station(runtime.engine.terminal().station_count() - 1);
        self.station = self.station.min(last);
    }

    /// Esc and a quick key after it look like Alt and that key. If that means nothing here,
    /// they were two keys, and this is the second.
    fn after_esc(&self, chord: Chord, runtime: &Runtime) -> Option<Chord> {
        let means_nothing = self.keymap.command(chord).is_none_or(|command| match command {
            Command::Action(Action::ResumeTyping) => runtime.engine.paste(self.station).is_none(),
            command => self.dialog.is_some() && command != MENU,
        });
        let second = Chord { alt: false, ..chord };
        (chord.alt && means_nothing && second.character().is_some() && chord.key != ConsoleKey::Tab)
            .then_some(second)
    }

    fn key(&mut self, chord: Chord, runtime: &mut Controls<'_>) -> Option<Request> {
        if self.is_scrolling && self.scroll_by_key(chord) {
            return None;
        }
        let is_esc = chord == Chord::plain(ConsoleKey::Esc);
        if is_esc && self.may_cancel_transfer(runtime) {
            self.operate(Operation::CancelTransfer, runtime);
            return None;
        }
        if is_esc && self.is_macro_running {
            return Some(Request::StopMacro);
        }
        if is_esc && runtime.engine.paste(self.station).is_some() && !self.access.is_watching {
            return self.perform(Command::Action(Action::CancelTyping), runtime);
        }
        if is_esc && self.escapes_tour(chord, runtime) {
            return None;
        }
        let terminal = runtime.engine.terminal();
        let command = self.keymap.command_at(chord, terminal);
        if let Some(command) = command.filter(|&it| self.offers(it, runtime)) {
            return self.perform(command, runtime);
        }
        match (chord.key, chord.character()) {
            (ConsoleKey::PageUp, _) if terminal.is_plain_teletype() => {
                return self.scroll_back(&ConsoleEvent::Key(chord), runtime);
            }
            // The status line says so already.
            _ if self.access.is_watching => {}
            _ if matches!(command, Some(Command::Key(key)) if terminal.has_key(key)) => {
                self.hint(NOT_FOR_VISITORS.to_owned());
            }
            // Some consoles send Ctrl-H for Backspace.
            (ConsoleKey::Character('H'), Some('\x08'))
                if !runtime.engine.terminal().has_character('\x08') =>
            {
                return self.key(Chord::plain(ConsoleKey::Backspace), runtime);
            }
            (_, Some(character)) if runtime.engine.terminal().has_character(character) => {
                self.strike(Keystroke::Character(character), runtime);
            }
            _ => {
                let title = runtime.engine.setup().model.title;
                let title = if terminal.is_plain_teletype() { "teletype" } else { title };
                let menu = self.binding(MENU);
                self.hint(format!("The {title} has no key for {chord}; {menu} lists its keys"));
            }
        }
        None
    }

    fn point(
        &mut self,
        gesture: Gesture,
        position: Position,
        runtime: &mut Controls<'_>,
    ) -> Option<Request> {
        let (_, target) = *self.targets.iter().rev().find(|(area, _)| area.contains(position))?;
        match (gesture, target) {
            (Gesture::Click, Target::Command(command)) => {
                return self.perform(command, runtime);
            }
            (Gesture::Click, Target::Station(station)) => self.sit_at(station),
            (Gesture::Click, _) => {
                self.hint("To select text, hold Shift, or turn the mouse off in the menu".into());
            }
            (Gesture::Wheel(rows, columns), Target::Pane) => self.scroll_pane(rows, columns),
            (Gesture::Wheel(..0, _), _) if runtime.engine.terminal().is_plain_teletype() => {
                return self.scroll_back(&ConsoleEvent::Mouse(gesture, position), runtime);
            }
            (Gesture::Wheel(rows, columns), _) => self.viewport.scroll(rows, columns),
        }
        self.is_stale = true;
        None
    }

    /// Opens the scrollback, and gives it the event that asked for it.
    fn scroll_back(&mut self, event: &ConsoleEvent, runtime: &mut Controls<'_>) -> Option<Request> {
        self.perform(Command::Action(Action::Scrollback), runtime);
        self.dialog.as_mut()?.handle(event, self.station, runtime);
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
                self.is_scrolling = false;
                self.pane_offset = (0, 0);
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

    fn strike(&mut self, keystroke: Keystroke, runtime: &mut Controls<'_>) {
        if self.held_key.outruns_line(self.station, keystroke, &runtime.engine) {
            return;
        }
        let Some(Move::Strike(keystroke)) = self.admit(Move::Strike(keystroke), runtime) else {
            return;
        };
        self.viewport.follow_again();
        self.has_struck = true;
        if std::mem::take(&mut self.is_pane_passing) {
            self.pane = None;
        }
        let caution = match keystroke {
            Keystroke::Key(key) => runtime.engine.terminal().caution(key),
            Keystroke::Character(_) => None,
        };
        self.operate(Operation::Key(self.station, keystroke), runtime);
        if let Some(caution) = caution.filter(|_| self.message.is_none()) {
            self.advise(caution, runtime);
        }
        if !self.has_sent {
            self.point_to_send(keystroke, runtime);
        }
    }

    /// A newcomer expects Enter to send the line, as it does everywhere else.
    fn point_to_send(&mut self, keystroke: Keystroke, runtime: &Runtime) {
        let model = runtime.engine.setup().model;
        let terminal = runtime.engine.terminal();
        let Some(send) = model.send_key.filter(|_| !terminal.sends_keystrokes(self.station)) else {
            return;
        };
        self.has_sent =
            keystroke == Keystroke::Key(send) || terminal.has_unsent_message(self.station);
        if keystroke == Keystroke::Key(model.new_line_key) && self.message.is_none() {
            let advice = Refusal::new("Nothing has gone to the host yet").cured_by(send);
            self.advise(advice, runtime);
        }
    }

    fn hint(&mut self, text: String) {
        self.message = Some(Message { text, is_hint: true, cure: None });
    }

    fn advise(&mut self, refusal: Refusal, runtime: &Runtime) {
        let text = self.explain(refusal, runtime);
        self.message = Some(Message { text, is_hint: true, cure: refusal.cure });
    }

    /// The key or switch that the operator should use next. It is lit on the keypad, or else on
    /// the status line.
    pub(super) fn wanted_command(&self, runtime: &Runtime) -> Option<Command> {
        self.lit_command(runtime).or_else(|| self.message.as_ref()?.cure.map(Command::Key))
    }

    pub(super) fn explain(&self, refusal: Refusal, runtime: &Runtime) -> String {
        let keys = runtime.engine.setup().model.keys;
        match refusal.cure.and_then(|key| Some((key, keys.get(key.0)?))) {
            Some((key, spec)) => {
                format!(
                    "{}: press {} ({})",
                    refusal.reason,
                    spec.legend,
                    name_binding(
                        self.keymap.chords_at(Command::Key(key), runtime.engine.terminal()).next()
                    )
                )
            }
            None => refusal.reason.to_owned(),
        }
    }

    /// How to give a command, in a word or two.
    pub(super) fn binding(&self, command: Command) -> String {
        name_binding(self.keymap.chord(command))
    }

    fn answer(&mut self, reply: Reply, runtime: &mut Controls<'_>) -> Option<Request> {
        let dialog = self.dialog.take();
        match reply {
            Reply::Close => {}
            Reply::Perform(command) => return self.perform(command, runtime),
            Reply::SitAt(station) => self.sit_at(station),
            Reply::Literal(chord) => self.type_literally(chord, runtime),
            Reply::Open(next) => self.dialog = Some(*next),
            Reply::Entered(question, text) => {
                self.dialog = match self.carry_out(question, &text, runtime) {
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

    fn type_literally(&mut self, chord: Chord, runtime: &mut Controls<'_>) {
        let mut chords = std::iter::once(chord).chain(self.keymap.chords(MENU));
        let character = chords.find_map(Chord::character);
        drop(chords);
        match character {
            Some(character) => self.strike(Keystroke::Character(character), runtime),
            None => self.tell(format_args!("{chord} has no code to send")),
        }
    }
}

fn name_binding(chord: Option<Chord>) -> String {
    chord.map_or("in the menu".to_owned(), |chord| chord.to_string())
}

pub(super) const MENU: Command = Command::Action(Action::Menu);
