//! The operator's side of the unit: what the keys do and the lamps show (Tables 4 and 5).

use std::time::Duration;

use super::codes::{EntryMode, Function};
use super::memory::MemoryError;
use super::panel::{Key, Lamp};
use super::picture;
use super::printer::Printer;
use super::switches::TELETYPE;
use super::unit::{Mode, Unit};
use crate::terminal::ascii::{ACK, DLE, FF, NAK, SI, SO};
use crate::terminal::{
    Fit, Io, KeyId, Keystroke, LampId, Light, NoteKind, PrinterSpec, Refusal, Screen, Settings,
    Station, SwitchSpec, Terminal,
};

/// The real break lasted while the key was held ("Interrupt (Long Space) Switch").
/// A console cannot tell how long that is.
const BREAK_TIME: Duration = Duration::from_millis(250);

const LOCKED: Refusal = Refusal::new("The keyboard is locked").cured_by(Key::Transmit.id());
const TRANSMITTING: Refusal = Refusal::new("The keyboard is locked until the message has gone");
const NO_MESSAGE_MODE: Refusal = Refusal::new("This unit lacks the message option");
const NOT_SENDING_KEYS: Refusal =
    Refusal::new("The OP keys work only in character mode").cured_by(Key::CharMessage.id());

impl From<MemoryError> for Refusal {
    fn from(error: MemoryError) -> Self {
        match error {
            MemoryError::Full => Self::new("The memory is full").cured_by(Key::RollForward.id()),
            MemoryError::Jammed => {
                Self::new("The cursor was rolled off the top, and the memory jammed")
                    .cured_by(Key::Reset.id())
            }
        }
    }
}

impl Terminal for Unit {
    fn press(&mut self, io: &mut Io, _: Station, key: KeyId) -> Result<(), Refusal> {
        Key::from_id(key).map_or(Ok(()), |key| self.press_key(io, key))
    }

    fn type_character(&mut self, io: &mut Io, _: Station, character: char) -> Result<(), Refusal> {
        match u8::try_from(character) {
            Ok(code) if code.is_ascii() => self.type_code(io, code),
            _ => Err(Refusal::new("The keyboard has no such character")),
        }
    }

    fn has_character(&self, character: char) -> bool {
        character.is_ascii()
    }

    fn is_keyboard_locked(&self, _: Station) -> bool {
        self.is_locked
    }

    /// Pasted text must keep going forward. A full memory refuses the key, so needs no word here.
    fn sends_keystrokes(&self, _: Station) -> bool {
        self.mode == Mode::Character
    }

    fn fit(&self, _: Station, keystroke: Keystroke) -> Fit {
        let code = match keystroke {
            Keystroke::Key(key) => Key::from_id(key).and_then(Key::code),
            Keystroke::Character(character) => u8::try_from(character).ok(),
        };
        match (self.mode, code.map(Function::of)) {
            (Mode::Message, Some(Function::Edit(edit))) if self.memory.turns_back(edit) => {
                Fit::Full
            }
            _ => Fit::Fits,
        }
    }

    fn move_switch(&mut self, _: &mut Io, _: Station, _: &SwitchSpec, settings: &Settings) {
        self.is_teletype = settings.get(&TELETYPE);
    }

    fn draw(&self, _: Station, screen: &mut Screen) {
        picture::draw(&self.memory, screen);
    }

    fn lamp(&self, _: Station, lamp: LampId) -> Light {
        Light::from(Lamp::from_id(lamp).is_some_and(|lamp| match lamp {
            Lamp::Char => self.mode == Mode::Character,
            Lamp::Message => self.mode == Mode::Message,
            Lamp::Proceed => !self.is_locked,
            Lamp::Transmit => self.transmission.is_under_way(),
            Lamp::Insert => self.memory.mode == EntryMode::Insert,
            Lamp::HardCopy => self.is_hard_copy_on,
            Lamp::BufferFull => self.memory.is_full(),
            Lamp::OnLine => self.is_on_line,
        }))
    }

    fn printers(&self) -> Vec<PrinterSpec> {
        Vec::from_iter(self.options.has_printer.then(Printer::spec))
    }
}

impl Unit {
    /// Which keys work during a transmission, or on a locked keyboard, is inferred.
    pub(super) fn press_key(&mut self, io: &mut Io, key: Key) -> Result<(), Refusal> {
        let is_inserting = self.memory.mode == EntryMode::Insert;
        match key {
            Key::Interrupt => {
                io.note_sent(NoteKind::Message, "break");
                io.send_break(BREAK_TIME);
                Ok(())
            }
            Key::Reset => {
                self.reset();
                Ok(())
            }
            _ if self.transmission.is_under_way() => Err(TRANSMITTING),
            Key::CharMessage => self.change_mode(),
            Key::Transmit => self.alternate(io, if self.is_locked { ACK } else { NAK }),
            _ if self.is_locked => Err(LOCKED),
            Key::Insert => self.alternate(io, if is_inserting { SI } else { SO }),
            Key::HardCopy => self.alternate(io, if self.is_hard_copy_on { DLE } else { FF }),
            Key::Op1 | Key::Op2 | Key::Op3 | Key::Op4 if self.mode == Mode::Message => {
                Err(NOT_SENDING_KEYS)
            }
            _ => key.code().map_or(Ok(()), |code| self.type_code(io, code)),
        }
    }

    /// An ordinary key's code is either sent or obeyed, never both ("Operating Modes").
    fn type_code(&mut self, io: &mut Io, code: u8) -> Result<(), Refusal> {
        if self.transmission.is_under_way() {
            return Err(TRANSMITTING);
        }
        match self.mode {
            _ if self.is_locked => return Err(LOCKED),
            Mode::Character => io.send([code]),
            Mode::Message => self.perform(io, Function::of(code))?,
        }
        Ok(())
    }

    /// A key with a lamp in it acts at once in either mode (Table 5, note 3).
    fn alternate(&mut self, io: &mut Io, code: u8) -> Result<(), Refusal> {
        if self.mode == Mode::Character {
            io.send([code]);
        }
        Ok(self.perform(io, Function::of(code))?)
    }

    fn change_mode(&mut self) -> Result<(), Refusal> {
        self.mode = match self.mode {
            _ if !self.options.has_message_mode => return Err(NO_MESSAGE_MODE),
            Mode::Character => Mode::Message,
            Mode::Message => Mode::Character,
        };
        Ok(())
    }
}
