//! What every terminal and every host can do.

use std::ops::Range;

use super::{
    Cards, Cassette, DriveView, Fit, Io, KeyId, Keystroke, LampId, Light, LineEvent, PrinterSpec,
    Refusal, Screen, Settings, Station, SwitchSpec, Time,
};

/// One end of a line: a terminal or a host. It powers on disconnected.
pub(crate) trait Peer {
    /// Reacts to something that happened on the line.
    fn handle_line(&mut self, io: &mut Io, event: LineEvent);

    /// Does whatever is due by now. It may also be called when nothing is due.
    fn handle_timeout(&mut self, io: &mut Io);

    /// When [`Self::handle_timeout`] is next needed; `None` while idle.
    fn deadline(&self) -> Option<Time>;

    /// Whether it is set for a host that knows nothing of it, and only prints.
    fn is_teletype(&self) -> bool {
        false
    }

    /// Receives good codes that arrived in one instant, and returns how many it took.
    ///
    /// It stops as soon as there is an effect or a deadline to serve, so the result is
    /// that of handing them over singly. The loop is compiled for each peer, and one
    /// that overrides it to take runs of text whole must keep to that.
    fn handle_burst(&mut self, io: &mut Io, codes: &[u8]) -> usize {
        for (index, &code) in codes.iter().enumerate() {
            self.handle_line(io, LineEvent::Received(code));
            if io.has_effects() || self.deadline().is_some_and(|due| due <= io.now()) {
                return index + 1;
            }
        }
        codes.len()
    }
}

/// A display terminal, or a cluster of them, with its printers and media.
///
/// A `station` argument is always below [`Self::station_count`].
pub(crate) trait Terminal: Peer {
    /// Presses a named key.
    fn press(&mut self, io: &mut Io, station: Station, key: KeyId) -> Result<(), Refusal>;

    /// Presses the keys that give a character for which [`Self::has_character`] holds.
    fn type_character(
        &mut self,
        io: &mut Io,
        station: Station,
        character: char,
    ) -> Result<(), Refusal>;

    /// Whether the keyboard can give this character at all.
    fn has_character(&self, character: char) -> bool;

    /// The character that typing this one enters, such as its capital. LF stands for a line end.
    fn entered_for(&self, _station: Station, character: char) -> char {
        character
    }

    /// Whether its tab key has a field to go to.
    fn has_fields(&self, _station: Station) -> bool {
        false
    }

    /// Whether the keyboard, as the switches stand, has this one of its model's keys.
    fn has_key(&self, _key: KeyId) -> bool {
        true
    }

    /// What the built-in bindings of a key, and its cap on the keypad, press as the switches stand.
    /// With `None` it can only be asked for by name.
    fn default_key(&self, key: KeyId) -> Option<KeyId> {
        Some(key)
    }

    /// Whether it is a plain teletype, which has no use of its own for the paging keys.
    fn is_plain_teletype(&self) -> bool {
        false
    }

    /// Whether this keystroke asks the host to stop what it is doing.
    fn is_interrupt(&self, _keystroke: Keystroke) -> bool {
        false
    }

    /// The one code that a key sends to the line, if it does.
    fn code_of(&self, _key: KeyId) -> Option<u8> {
        None
    }

    /// Whether a character typed now would be lost to a lock or a busy device.
    /// Pasted text waits while this holds.
    fn is_keyboard_locked(&self, station: Station) -> bool;

    /// Whether what is typed goes straight to the line, and not into the terminal's memory.
    fn sends_keystrokes(&self, _station: Station) -> bool {
        false
    }

    /// Whether the operator has asked to send something that the host has yet to take.
    fn has_unsent_message(&self, _station: Station) -> bool {
        false
    }

    /// Whether the screen holds part of a page of which the rest is still on the line.
    fn is_being_written(&self, _station: Station) -> bool {
        false
    }

    /// Whether pasted text may go on with this keystroke. A terminal that refuses what it has
    /// no place for need not say; one whose cursor wraps round must.
    fn fit(&self, _station: Station, _keystroke: Keystroke) -> Fit {
        Fit::Fits
    }

    /// Takes up the new position, found in `settings`, of one of the operator's switches.
    fn move_switch(
        &mut self,
        io: &mut Io,
        station: Station,
        moved: &SwitchSpec,
        settings: &Settings,
    );

    /// The position of an operator's switch of which each station has its own.
    fn switch_position(&self, _station: Station, _switch: &SwitchSpec) -> Option<&'static str> {
        None
    }

    /// Draws the picture afresh, beginning with [`Screen::reset`].
    fn draw(&self, station: Station, screen: &mut Screen);

    /// The rows of the picture that may have changed since this was last asked, unless neither
    /// a cell nor the cursor has.
    fn take_changed_rows(&mut self, station: Station) -> Option<Range<usize>>;

    /// Draws at least these rows, and the cursor, afresh in a picture that it has drawn before.
    fn redraw(&self, station: Station, _rows: Range<usize>, screen: &mut Screen) {
        self.draw(station, screen);
    }

    fn screen(&self, station: Station) -> Screen {
        let mut screen = Screen::default();
        self.draw(station, &mut screen);
        screen
    }

    /// The state of a lamp. One that changes with time alone needs a deadline for it.
    fn lamp(&self, station: Station, lamp: LampId) -> Light;

    /// What to tell an operator about a key that would be taken now, but not do what its legend says.
    fn caution(&self, _: KeyId) -> Option<Refusal> {
        None
    }

    /// Why it seems not to work, while that lasts and no lamp says so.
    fn advice(&self) -> Option<&'static str> {
        None
    }

    /// How many rows at the top are the terminal's own, and no part of a page.
    fn status_rows(&self) -> usize {
        0
    }

    /// How many columns hold text.
    fn text_columns(&self) -> usize {
        self.screen(Station(0)).columns()
    }

    /// How many displays the operator can sit at; at least one.
    fn station_count(&self) -> usize {
        1
    }

    /// What the host calls this display, such as `141`.
    fn station_name(&self, station: Station) -> String {
        (station.0 + 1).to_string()
    }

    /// Whether the operator should be called over to this display.
    fn wants_attention(&self, _station: Station) -> bool {
        false
    }

    /// The key that lets a host write to this display, if it is empty and no host can take it.
    fn key_to_admit_host(&self, _station: Station) -> Option<KeyId> {
        None
    }

    /// The printers fitted, in the order that [`Io::print`] counts them.
    fn printers(&self) -> Vec<PrinterSpec>;

    /// Prints at once whatever is waiting for a printer, since the power is about to go.
    fn finish_printing(&mut self, _io: &mut Io) {}

    /// The cassette drives fitted.
    fn drives(&self) -> Vec<DriveView> {
        Vec::new()
    }

    /// The cassette in a drive, if there is one.
    fn cassette(&self, _drive: usize) -> Option<&dyn Cassette> {
        None
    }

    /// The same, to be changed without moving the tape.
    fn cassette_mut(&mut self, _drive: usize) -> Option<&mut Box<dyn Cassette>> {
        None
    }

    /// Puts a rewound cassette in one of [`Self::drives`], or empties the drive.
    /// Returns what it held.
    fn mount(
        &mut self,
        _io: &mut Io,
        _drive: usize,
        _cassette: Option<Box<dyn Cassette>>,
    ) -> Option<Box<dyn Cassette>> {
        None
    }

    fn has_card_reader(&self) -> bool {
        false
    }

    /// The cards that wait in the reader, if one is fitted.
    fn hopper(&mut self) -> Option<&mut Cards> {
        None
    }
}
