//! Entry points for the targets in `.fuzz/`. They exist only under `cargo fuzz`.

#![allow(clippy::unwrap_used, reason = "a target reports a finding by panicking")]

use std::time::Duration;

use crate::config::Chord;
use crate::engine::{Incoming, Input, PasteKeys};
use crate::host::Service;
use crate::line::LineSpec;
use crate::media::cassette::format;
use crate::media::records::Transcriber;
use crate::media::text_file;
use crate::run::simulation::Simulation;
use crate::script;
use crate::terminal::{KeyId, Keystroke, ScratchCassette, Station, Time};
use crate::ui::Decoder;

/// In a line's input, the byte after this one is something other than a character.
const ESCAPE: u8 = 0xFE;

/// Lets a terminal and its demo host talk to each other, amid keys, noise and waits. Each plain
/// byte of the input reaches both of them as well.
///
/// The first byte chooses one of `setups`, each a profile with switches, and the pace.
pub fn line(setups: &[&str], input: &[u8]) {
    let Some((&choice, input)) = input.split_first() else { return };
    let start = if choice & 1 == 0 { Simulation::fast } else { Simulation::new };
    let mut sim = start(setups[usize::from(choice >> 1) % setups.len()]).serving(Service::Demo);
    let model = sim.engine.setup().model;
    for drive in 0..sim.engine.terminal().drives().len() {
        sim.mount(
            drive,
            ScratchCassette {
                blocks: (model.demo_cassette)(sim.settings()),
                write_protected: false,
            },
        );
    }

    let mut station = 0;
    let mut bytes = input.iter().copied();
    while let Some(byte) = bytes.next() {
        match (byte == ESCAPE).then(|| bytes.next()).flatten() {
            None => sim.tell_both(Incoming::Data(&[byte])),
            Some(code @ ..0x80) => _ = sim.strike(station, Keystroke::Character(code.into())),
            Some(key @ 0x80..0xD0) => {
                let key = KeyId(usize::from(key - 0x80) % model.keys.len());
                _ = sim.strike(station, Keystroke::Key(key));
            }
            Some(span @ 0xD0..0xE0) => sim.wait(Duration::from_millis(1 << (span & 0x0F))),
            Some(number @ 0xE0..0xE8) => {
                station = usize::from(number) % sim.engine.terminal().station_count();
                sim.screen(station);
            }
            Some(0xE8) => sim.tell_both(Incoming::Break),
            Some(state @ (0xE9 | 0xEA)) => sim.set_connected(state == 0xEA),
            Some(0xEB) => {
                let keys = PasteKeys { line_end: model.new_line_key, tab: None };
                _ = sim.handle(Input::Paste(Station(station), "LIST 12\n", keys));
            }
            Some(noise) => sim.set_noise(noise.into(), u32::from(noise & 7)),
        }
        sim.wait(Duration::ZERO);
    }
    sim.screen(station);
}

/// Telnet and RFC 2217 give the same result wherever a read ends.
pub fn telnet(input: &[u8]) {
    crate::line::fuzz_telnet(input);
}

/// A 3270 host's records, amid an operator's entries, always leave a screen that can be shown.
pub fn ibm3270(input: &[u8]) {
    crate::host::ibm3270::check_any_records(input);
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
