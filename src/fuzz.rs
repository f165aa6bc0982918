//! Entry points for the targets in `.fuzz/`. They exist only under `cargo fuzz`.

#![allow(clippy::unwrap_used, reason = "a target reports a finding by panicking")]

use std::time::Duration;

use crate::config::{Chord, Profile};
use crate::host::Service;
use crate::line::LineSpec;
use crate::media::cassette::format;
use crate::media::records::Transcriber;
use crate::media::text_file;
use crate::script;
use crate::terminal::{
    Code, Io, KeyId, LineEvent, Pace, Peer, ScratchCassette, Screen, Station, Terminal, Time,
};
use crate::ui::Decoder;

/// In a line's input, the byte after this one is something other than a character.
const ESCAPE: u8 = 0xFE;

/// More time-outs than this in one instant are a deadline that never clears.
const SPINNING: usize = 100_000;

/// Gives a terminal and its demo host the same traffic, mixed with keys, faults and waits.
///
/// The first byte chooses one of `setups`, each a profile with switches, and the pace.
pub fn line(setups: &[&str], input: &[u8]) {
    let Some((&choice, input)) = input.split_first() else { return };
    let mut words = setups[usize::from(choice >> 1) % setups.len()].split(' ');
    let Profile { model, mut settings, .. } = Profile::built_in(words.next().unwrap()).unwrap();
    for (name, value) in words.filter_map(|word| word.split_once('=')) {
        settings.set(name, value).unwrap();
    }
    let is_ascii = matches!((model.line_format)(&settings).code, Code::Ascii(_));
    let mut ends = Ends {
        terminal: (model.power_on)(&settings).unwrap(),
        host: crate::host::start((model.equipment)(&settings).unwrap(), Service::Demo).unwrap(),
        io: Io::new(Time::START, if choice & 1 == 0 { Pace::Fast } else { Pace::Real }),
    };
    for drive in 0..ends.terminal.drives().len() {
        let cassette = ScratchCassette { blocks: (model.demo_cassette)(), write_protected: false };
        ends.terminal.mount(&mut ends.io, drive, Some(Box::new(cassette)));
    }
    ends.tell(LineEvent::Connected);

    let (mut station, mut screen) = (Station(0), Screen::default());
    let mut bytes = input.iter().copied();
    while let Some(byte) = bytes.next() {
        match (byte, (byte == ESCAPE).then(|| bytes.next()).flatten()) {
            (0x80.., None) if is_ascii => ends.tell(LineEvent::ParityError(byte & 0x7F)),
            (_, None) => ends.tell(LineEvent::Received(byte)),
            (_, Some(code @ ..0x80)) if ends.terminal.has_character(code.into()) => {
                _ = ends.terminal.type_character(&mut ends.io, station, code.into());
            }
            (_, Some(key @ 0x80..0xD0)) => {
                let key = KeyId(usize::from(key - 0x80) % model.keys.len());
                _ = ends.terminal.press(&mut ends.io, station, key);
            }
            (_, Some(span @ 0xD0..0xE0)) => {
                let until = ends.io.now() + Duration::from_millis(1 << (span & 0x0F));
                ends.run_until(until);
            }
            (_, Some(number @ 0xE0..0xE8)) => {
                station = Station(usize::from(number) % ends.terminal.station_count());
                ends.terminal.draw(station, &mut screen);
            }
            (_, Some(0xE8)) => ends.tell(LineEvent::Break),
            (_, Some(0xE9)) => {
                ends.tell(LineEvent::Disconnected);
                ends.tell(LineEvent::Connected);
            }
            _ => ends.tell(LineEvent::Drained),
        }
        ends.run_until(ends.io.now());
    }
    ends.terminal.draw(station, &mut screen);
}

struct Ends {
    terminal: Box<dyn Terminal>,
    host: Box<dyn Peer>,
    io: Io,
}

impl Ends {
    fn tell(&mut self, event: LineEvent) {
        self.terminal.handle_line(&mut self.io, event);
        self.host.handle_line(&mut self.io, event);
    }

    fn run_until(&mut self, until: Time) {
        let mut in_this_instant = 0;
        while let Some(due) =
            crate::terminal::earliest([self.terminal.deadline(), self.host.deadline()])
            && due <= until
        {
            in_this_instant = if due > self.io.now() { 0 } else { in_this_instant + 1 };
            assert!(in_this_instant < SPINNING);
            self.io.advance(due);
            self.terminal.handle_timeout(&mut self.io);
            self.host.handle_timeout(&mut self.io);
        }
        self.io.advance(until);
        self.io.drain_effects().for_each(drop);
    }
}

/// Telnet and RFC 2217 give the same result wherever a read ends.
pub fn telnet(input: &[u8]) {
    crate::line::fuzz_telnet(input);
}

/// Decodes a user's file, and parses it as a script, and each line as a line's name and a key's.
pub fn script(input: &[u8]) {
    let Ok(text) = text_file::read_from("input", input) else { return };
    script::parse_cases("input", &text).for_each(drop);
    for line in text.lines() {
        if let Ok(spec) = line.parse::<LineSpec>() {
            assert_eq!(spec.to_string().parse::<LineSpec>().ok(), Some(spec));
        }
        _ = line.parse::<Chord>();
    }
}

/// What can be read of an image survives a round trip, and exports as text.
pub fn cassette(input: &[u8]) {
    let blocks = format::parse(input).blocks;
    let again = format::parse(&format::encode(blocks.iter().map(Vec::as_slice)));
    assert!(again.damage.is_none() && again.blocks == blocks);
    let mut transcriber = Transcriber::default();
    let text: String = blocks.iter().map(|block| transcriber.add(block)).collect();
    assert!(!text.contains(|c: char| c.is_control() && c != '\n' && c != '\t'));
}

/// Console bytes, cut into reads at each FF, leave nothing undecided after a silence.
pub fn console(input: &[u8]) {
    let mut decoder = Decoder::default();
    input
        .split_inclusive(|&byte| byte == 0xFF)
        .for_each(|read| _ = decoder.decode(Time::START, read));
    decoder.decode(Time::NEVER, &[]);
    assert_eq!(decoder.deadline(), None);
}
