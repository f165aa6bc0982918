//! The operator's side of the unit: what the keys do and the lamps show (Tables 4 and 5).

use std::ops::Range;
use std::time::Duration;

use super::codes::{EntryMode, Function};
use super::memory::MemoryError;
use super::panel::{Key, Lamp};
use super::picture;
use super::printer::Printer;
use super::switches::{Adaptations, Enter};
use super::unit::{Mode, Unit};
use crate::terminal::ascii::{ACK, CR, DLE, ETX, FF, LF, NAK, SI, SO};
use crate::terminal::{
    Fit, Io, KeyId, Keystroke, LampId, Light, NoteKind, PrinterSpec, Refusal, Screen, Settings,
    Station, SwitchSpec, Terminal,
};

/// The real break lasted while the key was held ("Interrupt (Long Space) Switch").
/// A console cannot tell how long that is.
const BREAK_TIME: Duration = Duration::from_millis(250);

const LOCKED: Refusal = Refusal::new("The keyboard is locked").cured_by(Key::Transmit.id());
const TRANSMITTING: Refusal = Refusal::new("The keyboard is locked until the message has gone");
const HELD: Refusal =
    Refusal::new("The host has sent XOFF, and no more can wait").cured_by(Key::Reset.id());
const NO_SUCH_KEY: Refusal = Refusal::new("As the switches stand, there is no such key");
const NO_MESSAGE_MODE: Refusal = Refusal::new("This unit lacks the message option");
const NOT_SENDING_KEYS: Refusal =
    Refusal::new("The OP keys work only in character mode").cured_by(Key::CharMessage.id());
const ONLY_LOCKS: Refusal =
    Refusal::new("In character mode TRANSMIT sends no text, and only locks the keyboard")
        .cured_by(Key::Transmit.id());
const ONLY_LOCKS_HERE: Refusal = Refusal::new(
    "In character mode TRANSMIT only locks and unlocks the keyboard. For message mode",
)
.cured_by(Key::CharMessage.id());
const HOST_EDITS: Refusal =
    Refusal::new("In character mode that key only sends a code to the host. To edit here")
        .cured_by(Key::CharMessage.id());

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
        self.is_locked || self.mode == Mode::Character && self.flow.is_holding()
    }

    fn has_key(&self, key: KeyId) -> bool {
        Key::from_id(key).is_some_and(|key| match key {
            Key::LocalCopy => self.full_teletype.is_some() && self.has_sds_keys(),
            _ => self.has_sds_keys() || key.is_on_a_teletype(),
        })
    }

    /// No key of a full teletype sends an SDS code by surprise.
    fn default_key(&self, id: KeyId) -> Option<KeyId> {
        match Key::from_id(id)? {
            Key::LocalCopy => self.has_key(id).then_some(id),
            Key::HardCopy if self.has_key(Key::LocalCopy.id()) => Some(Key::LocalCopy.id()),
            key => (self.full_teletype.is_none() || key.is_on_a_teletype()).then_some(id),
        }
    }

    fn is_plain_teletype(&self) -> bool {
        self.full_teletype.is_some()
    }

    fn is_interrupt(&self, keystroke: Keystroke) -> bool {
        keystroke == Keystroke::Key(Key::Interrupt.id())
            || keystroke == Keystroke::Character(ETX.into()) && self.mode == Mode::Character
    }

    fn code_of(&self, key: KeyId) -> Option<u8> {
        Key::from_id(key)?.code()
    }

    fn sends_keystrokes(&self, _: Station) -> bool {
        self.mode == Mode::Character
    }

    fn has_unsent_message(&self, _: Station) -> bool {
        self.flow.has_unsent() || self.is_message_paused
    }

    /// Pasted text must keep going forward. A full memory refuses the key, so needs no word here.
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

    fn move_switch(&mut self, io: &mut Io, _: Station, _: &SwitchSpec, settings: &Settings) {
        self.adaptations = Adaptations::new(settings);
        self.follow_teletype_switch(io);
        if !self.adaptations.obeys_xoff {
            self.release(io);
        }
    }

    fn caution(&self, key: KeyId) -> Option<Refusal> {
        let has_message_mode = self.options.has_message_mode;
        match Key::from_id(key).filter(|_| self.mode == Mode::Character && !self.is_locked)? {
            Key::Transmit if has_message_mode => Some(ONLY_LOCKS_HERE),
            Key::Transmit => Some(ONLY_LOCKS),
            // With a host to echo the code, the key does what it says.
            Key::EraseText | Key::RollForward | Key::RollBackward
                if has_message_mode && !self.is_on_line && !self.adaptations.has_local_echo =>
            {
                Some(HOST_EDITS)
            }
            _ => None,
        }
    }

    fn advice(&self) -> Option<&'static str> {
        if self.flow.is_holding() {
            return Some("The host has sent XOFF, so what is typed waits");
        }
        // A full teletype shows neither lamp.
        if self.full_teletype.is_some() && self.is_locked {
            return Some("The keyboard is locked; TRANSMIT/PROCEED, in the menu, unlocks it");
        }
        if self.full_teletype.is_some() && self.mode == Mode::Message {
            return Some("What is typed is not sent; CHAR/MESSAGE, in the menu, ends message mode");
        }
        (self.is_hard_copy_on && self.mode == Mode::Character && !self.can_monitor()).then_some(
            "HARD COPY cannot follow a line above 150 baud; use message mode, or teletype=full",
        )
    }

    fn text_columns(&self) -> usize {
        picture::COLUMNS
    }

    fn draw(&self, _: Station, screen: &mut Screen) {
        picture::draw(&self.memory, screen);
    }

    fn redraw(&self, _: Station, rows: Range<usize>, screen: &mut Screen) {
        picture::redraw(&self.memory, rows, screen);
    }

    fn take_changed_rows(&mut self, _: Station) -> Option<Range<usize>> {
        self.memory.take_changed_rows()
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
            _ if !self.has_key(key.id()) => Err(NO_SUCH_KEY),
            Key::Interrupt => {
                io.note_sent(NoteKind::Message, "break");
                io.send_break(BREAK_TIME);
                Ok(())
            }
            Key::Reset => {
                self.reset(io);
                Ok(())
            }
            _ if self.transmission.is_under_way() => Err(TRANSMITTING),
            Key::CharMessage => self.change_mode(),
            Key::Transmit => self.alternate(io, if self.is_locked { ACK } else { NAK }),
            _ if self.is_locked => Err(LOCKED),
            Key::Insert => self.alternate(io, if is_inserting { SI } else { SO }),
            Key::HardCopy => self.alternate(io, if self.is_hard_copy_on { DLE } else { FF }),
            Key::LocalCopy => {
                self.set_hard_copy(io, !self.is_hard_copy_on);
                Ok(())
            }
            Key::Op1 | Key::Op2 | Key::Op3 | Key::Op4 if self.mode == Mode::Message => {
                Err(NOT_SENDING_KEYS)
            }
            Key::NewLine | Key::CursorReturn if self.mode == Mode::Character => {
                let codes: &[u8] = match (self.adaptations.enter, key) {
                    (Enter::CrLf, _) => &[CR, LF],
                    (Enter::Lf, _) | (Enter::AsKeyed, Key::NewLine) => &[LF],
                    (Enter::Cr | Enter::AsKeyed, _) => &[CR],
                };
                self.send_typed(io, codes)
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
            Mode::Character => self.send_typed(io, &[code])?,
            Mode::Message => self.perform(io, Function::of(code))?,
        }
        Ok(())
    }

    fn send_typed(&mut self, io: &mut Io, codes: &[u8]) -> Result<(), Refusal> {
        if self.flow.is_full() {
            return Err(HELD);
        }
        self.flow.send(io, codes);
        // CR LF is one line end.
        if self.adaptations.has_local_echo
            && let Some(&code) = codes.first()
        {
            self.echo(io, code);
        }
        Ok(())
    }

    /// A key with a lamp in it acts at once in either mode (Table 5, note 3).
    /// A teletype's host would not know its code.
    fn alternate(&mut self, io: &mut Io, code: u8) -> Result<(), Refusal> {
        if self.mode == Mode::Character && self.has_sds_keys() {
            self.flow.send(io, &[code]);
        }
        Ok(self.perform(io, Function::of(code))?)
    }

    fn has_sds_keys(&self) -> bool {
        self.full_teletype.is_none() || self.adaptations.keeps_sds_keys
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
