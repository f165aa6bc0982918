//! A monitor's keyboard: which keys act when, and on what (§I Operation).

use std::cmp::Ordering;

use super::cluster::Cluster;
use super::configuration::Options;
use super::editing::Editor;
use super::forms::{self, Form};
use super::glyphs;
use super::link::Link;
use super::memory::Memory;
use super::panel::Key;
use super::section::{Extent, Phase, Section};
use crate::terminal::ascii::{GS, LF, RS, SP, US};
use crate::terminal::{Fit, Io, Keystroke, Refusal, Station};

const UNLOCK: Key = Key::Keyboard;
const PRINTING: Refusal = Refusal::new("The keyboard is locked until the printer has finished");
const SENDING: Refusal =
    Refusal::new("Locked until the message goes, or you withdraw it").cured_by(UNLOCK.id());
const NOT_SENT: Refusal =
    Refusal::new("The host did not take the message").cured_by(Key::Send.id());
const WAITING: Refusal =
    Refusal::new("Locked until the host writes, or you stop waiting").cured_by(UNLOCK.id());
const RECEIVING: Refusal =
    Refusal::new("Locked until the message is in, or you break it off").cured_by(UNLOCK.id());
pub(super) const NO_SUCH_KEY: Refusal = Refusal::new("This keyboard has no such key");

/// A keystroke as this keyboard gives it: the code of a graphic, or a key with a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum KeyCode {
    Graphic(u8),
    Named(Key),
}

impl KeyCode {
    pub(super) fn of(keystroke: Keystroke) -> Option<Self> {
        Some(match keystroke {
            Keystroke::Key(key) => Self::Named(Key::from_id(key)?),
            Keystroke::Character('\t') => Self::Named(Key::Tab),
            Keystroke::Character(character) => match glyphs::code(character)? {
                SP => Self::Named(Key::Space),
                RS => Self::Named(Key::Rs),
                US => Self::Named(Key::Us),
                code => Self::Graphic(code),
            },
        })
    }
}

/// One monitor's keyboard, and what it acts on.
pub(super) struct Keyboard<'a> {
    pub(super) station: Station,
    pub(super) cluster: &'a mut Cluster,
    pub(super) link: &'a mut Link,
}

impl Keyboard<'_> {
    pub(super) fn press(&mut self, io: &mut Io, code: KeyCode) -> Result<(), Refusal> {
        let options = self.cluster.options;
        let is_printing = self.cluster.printer.is_running();
        let section = self.section()?;
        section.has_unseen_output = false;
        match code {
            KeyCode::Named(Key::Break | Key::Disconnect) => {}
            // Printing locks every keyboard (§II Print Option).
            _ if is_printing => return Err(PRINTING),
            _ => check_lock(section, code)?,
        }
        let KeyCode::Named(key) = code else { return edit(&mut section.memory, options, code) };
        check_fitted(options, key)?;
        match key {
            Key::Send => self.send(io, Extent::Frame),
            Key::SelectiveSend => self.send(io, Extent::Selective),
            Key::Receive => self.receive(io),
            Key::Keyboard => self.unlock(io),
            Key::Print => self.print(io, Extent::Frame),
            Key::SelectivePrint => self.print(io, Extent::Selective),
            Key::Break => self.link.send_break(io, options),
            Key::Disconnect => {
                io.hang_up();
                Ok(())
            }
            _ => edit(&mut section.memory, options, code),
        }
    }

    fn section(&mut self) -> Result<&mut Section, Refusal> {
        self.cluster.monitor_mut(self.station).ok_or(NO_SUCH_KEY)
    }

    fn send(&mut self, io: &mut Io, extent: Extent) -> Result<(), Refusal> {
        let options = self.cluster.options;
        let section = self.section()?;
        // AIC allows it only in a form (§VIII Selective Send).
        if extent == Extent::Selective
            && options.is_aic_active()
            && Form::of(&section.memory, options).is_none()
        {
            return Err(Refusal::new("With AIC, selective send needs a form"));
        }
        forms::move_cursor_into_field(&mut section.memory, options);
        section.phase = Phase::Send { extent, owes_bid: true };
        section.lamps.retransmit = false;
        let screen = section.allocation.number;
        self.link.request_send(io, self.cluster, screen);
        Ok(())
    }

    /// On a full page it also clears the screen (§I Display Options).
    fn receive(&mut self, io: &mut Io) -> Result<(), Refusal> {
        let options = self.cluster.options;
        let section = self.section()?;
        if section.is_page_full(options) {
            Editor::new(&mut section.memory, options).clear()?;
        }
        section.wait();
        let screen = section.allocation.number;
        self.link.withdraw(io, self.cluster, screen);
        Ok(())
    }

    fn unlock(&mut self, io: &mut Io) -> Result<(), Refusal> {
        let options = self.cluster.options;
        let section = self.section()?;
        section.compose();
        forms::move_cursor_into_field(&mut section.memory, options);
        let screen = section.allocation.number;
        self.link.withdraw(io, self.cluster, screen);
        Ok(())
    }

    fn print(&mut self, io: &mut Io, extent: Extent) -> Result<(), Refusal> {
        let screen = self.section()?.allocation.number;
        self.cluster.print(io, screen, extent);
        Ok(())
    }
}

/// Whether pasted text may go on with a key, found by trying it on a copy of the memory.
pub(super) fn fit(memory: &Memory, options: Options, code: KeyCode) -> Fit {
    let mut trial = memory.clone();
    let here = memory.cursor();
    let is_justified = Editor::new(&mut trial, options).is_at_justified_field();
    match edit(&mut trial, options, code) {
        // Such as SEND, which takes no room.
        Err(NO_SUCH_KEY) => return Fit::Fits,
        Ok(()) if trial.bytes_lost() <= memory.bytes_lost() => {}
        _ => return Fit::Full,
    }
    match trial.cursor().offset.cmp(&here.offset) {
        Ordering::Greater => Fit::Fits,
        // The field has moved left, and dropped what was under the cursor.
        Ordering::Equal if is_justified && here.code == SP => Fit::Fits,
        Ordering::Equal if is_justified => Fit::Full,
        // The cursor has gone round to the first field or item.
        Ordering::Equal | Ordering::Less => Fit::Last,
    }
}

fn edit(memory: &mut Memory, options: Options, code: KeyCode) -> Result<(), Refusal> {
    let editor = Editor::new(memory, options);
    match code {
        KeyCode::Graphic(code) => editor.type_code(code)?,
        KeyCode::Named(key) => apply(editor, key)?,
    }
    forms::move_cursor_into_field(memory, options);
    Ok(())
}

fn apply(editor: Editor, key: Key) -> Result<(), Refusal> {
    match key {
        Key::Erase => editor.erase(),
        Key::Gs => editor.type_code(GS),
        Key::Rs => editor.type_code(RS),
        Key::Us => editor.type_code(US),
        Key::Space => editor.space(),
        Key::Backspace => editor.backspace(),
        Key::NewLine => editor.new_line(),
        Key::BackLine => editor.back_line(),
        Key::Home => editor.home(),
        Key::Clear => editor.clear(),
        Key::Tab => editor.tab(),
        Key::VarTab => editor.variable_tab(),
        Key::VarTabSet => editor.set_variable_stop(),
        Key::TabInsert => editor.insert_tab(),
        Key::TabDelete => editor.delete_tab(),
        Key::CharInsert => editor.insert(SP),
        Key::LineInsert => editor.insert(LF),
        Key::CharDelete => editor.delete_character(),
        Key::LineDelete => editor.delete_line(),
        Key::Skip => editor.skip(),
        _ => Err(NO_SUCH_KEY),
    }
}

/// Which keys act on a locked keyboard is inferred from the lamps and phases of §I Operation.
fn check_lock(section: &Section, code: KeyCode) -> Result<(), Refusal> {
    match (&section.phase, code) {
        (Phase::Compose, _) | (_, KeyCode::Named(UNLOCK)) => Ok(()),
        (Phase::Receive(_), _) => Err(RECEIVING),
        (_, KeyCode::Named(Key::Send | Key::SelectiveSend | Key::Receive)) => Ok(()),
        (Phase::Send { .. }, _) if section.lamps.retransmit => Err(NOT_SENT),
        (Phase::Send { .. }, _) => Err(SENDING),
        (Phase::Wait, _) => Err(WAITING),
    }
}

fn check_fitted(options: Options, key: Key) -> Result<(), Refusal> {
    let (is_fitted, reason) = match key {
        Key::CharInsert | Key::LineInsert | Key::CharDelete | Key::LineDelete => {
            (options.insert_delete, "This key needs the switch insert-delete=on")
        }
        Key::VarTab | Key::VarTabSet => {
            (options.variable_tab, "This key needs the switch variable-tab=on")
        }
        Key::Print | Key::SelectivePrint => {
            (options.printer, "This key needs the switch printer=on")
        }
        Key::Rs | Key::Us if !options.forms => (false, "This key needs the switch forms=on"),
        Key::Rs | Key::Us => (options.forms_compose, "This key needs the switch forms-compose=on"),
        Key::Skip if !options.aic => (false, "This key needs the switch aic=on"),
        Key::Skip => (!options.forms_compose, "This key needs the switch forms-compose=off"),
        _ => return Ok(()),
    };
    if is_fitted { Ok(()) } else { Err(Refusal::new(reason)) }
}
