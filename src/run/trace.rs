//! Recording a run as a script that replays it exactly.

use std::fmt::{Arguments, Write as _};
use std::path::Path;
use std::{io, mem};

use super::notices::Notices;
use crate::engine::{Incoming, Medium, Outgoing, Output, Setup, parity};
use crate::media::{Content, TextWriter, explain, name_of};
use crate::terminal::notation::{self, printable, quoted};
use crate::terminal::{Code, KeySpec, Keystroke, Pace, Screen, Station, Time, duration};

/// The format in which a case is recorded. Those of format 1 bear no mark.
pub(crate) const TRACE_FORMAT: usize = 2;

/// How the name of a recorded case begins.
pub(crate) const TRACE_CASE_NAME: &str = "a recorded run of the";

/// How many codes a step holds, so that its line stays readable.
const CODES_IN_A_STEP: usize = 256;

pub(super) struct Trace {
    file: TextWriter,
    keys: &'static [KeySpec],
    code: Code,
    /// The moment that a replay has reached after the steps so far.
    reached: Time,
    station: Station,
    /// Bytes for a `host` step that more may still join.
    received: Vec<u8>,
    /// What has been sent since the last input.
    sent: Vec<Outgoing>,
}

impl Trace {
    /// Refuses a file that a trace would spoil. It changes nothing.
    pub(super) fn check_file(path: &Path) -> anyhow::Result<()> {
        Content::Trace.check(path).map_err(|error| failure(path, &error))
    }

    /// Starts a case at the end of a file, so that an earlier recording is not lost.
    pub(super) fn start(path: &Path, setup: &Setup) -> anyhow::Result<Self> {
        let mut trace = Self {
            file: TextWriter::open(path, Content::Trace).map_err(|error| failure(path, &error))?,
            keys: setup.model.keys,
            code: setup.format().code,
            reached: Time::START,
            station: Station(0),
            received: Vec::new(),
            sent: Vec::new(),
        };
        trace.line(format_args!("\ncase \"{TRACE_CASE_NAME} {}\"", setup.model.title));
        trace.line(format_args!("replay format {TRACE_FORMAT}"));
        if setup.pace == Pace::Fast {
            trace.line(format_args!("fast"));
        }
        Ok(trace)
    }

    /// A replay has an ideal line and disk, and needs no word of either.
    pub(super) fn record(&mut self, now: Time, output: &Output) {
        match *output {
            Output::PoweredOn(ref power_on) => self.power_on(&power_on.setup, now),
            Output::PoweredOff(ref screens) => self.power_off(screens, now),
            Output::Key { station, key: Keystroke::Key(key), .. } => {
                let name = self.keys.get(key.0).map_or("", |key| key.name);
                self.step_at(now, station, format_args!("key {name}"));
            }
            Output::Key { station, key: Keystroke::Character(character), .. } => {
                let text = quoted(&character.to_string());
                self.step_at(now, station, format_args!("type \"{text}\""));
            }
            Output::Switched(station, switch, ref settings) => {
                let position = word(settings.position(switch));
                self.step_at(now, station, format_args!("switch {}={position}", switch.name));
            }
            Output::Medium(ref medium) => self.load(now, medium),
            Output::Received { ref bytes, follow_on } => {
                // If they join a queue that has not run dry, their moment makes no difference.
                if self.received.is_empty() || !follow_on {
                    self.catch_up(now);
                }
                self.received.extend_from_slice(bytes);
            }
            Output::Signal(Incoming::Break) => self.step(now, format_args!("host break")),
            Output::Signal(Incoming::BreakEnded) => self.step(now, format_args!("host break-end")),
            Output::Signal(Incoming::Connected) => self.step(now, format_args!("host connect")),
            Output::Signal(Incoming::Disconnected) => self.step(now, format_args!("host hangup")),
            Output::CaughtUp => self.step(now, format_args!("catch-up")),
            Output::Sent(ref outgoing) => outgoing.clone().join(&mut self.sent),
            Output::Note(ref note) => {
                self.write_received();
                self.line(format_args!("# {}: {}", note.direction, printable(&note.text)));
            }
            _ => {}
        }
    }

    fn load(&mut self, now: Time, medium: &Medium) {
        match medium {
            Medium::Cassette(drive, None) => {
                self.step(now, format_args!("eject tape{}", drive + 1));
            }
            Medium::Cassette(drive, Some(cassette)) => {
                let tab = if cassette.write_protected { " protected" } else { "" };
                self.step(now, format_args!("mount tape{}{tab}", drive + 1));
                cassette.blocks.iter().for_each(|block| self.load_block(now, *drive, block));
            }
            Medium::Block(drive, block) => self.load_block(now, *drive, block),
            Medium::Cards(cards) => {
                for card in cards.iter() {
                    self.step(now, format_args!("load cards \"{}\"", notation::codes(&card)));
                }
            }
        }
    }

    fn load_block(&mut self, now: Time, drive: usize, block: &[u8]) {
        self.step(now, format_args!("load tape{} \"{}\"", drive + 1, notation::codes(block)));
    }

    fn power_on(&mut self, setup: &Setup, now: Time) {
        self.code = setup.format().code;
        self.reached = now;
        self.station = Station(0);
        let mut step = format!("terminal {}", setup.model.name);
        for spec in setup.model.switches {
            let position = setup.settings.position(spec);
            if position != spec.default {
                _ = write!(step, " {}={}", spec.name, word(position));
            }
        }
        self.line(format_args!("{step}"));
    }

    /// Ends a terminal's steps with what its screens show, which makes the trace a test.
    fn power_off(&mut self, screens: &[Screen], now: Time) {
        self.catch_up(now);
        for (screen, station) in screens.iter().zip(0..) {
            self.sit_at(Station(station));
            for row in 0..screen.rows() {
                self.line(format_args!(
                    "expect row {} \"{}\"",
                    row + 1,
                    quoted(&screen.row_text(row))
                ));
            }
            if let Some(cursor) = screen.cursor {
                self.line(format_args!("expect cursor {} {}", cursor.row + 1, cursor.column + 1));
            }
        }
    }

    pub(super) fn is_behind(&self) -> bool {
        self.file.is_behind()
    }

    pub(super) fn flush(&mut self, notices: &mut Notices) {
        if self.received.len() >= CODES_IN_A_STEP {
            self.write_received();
        }
        notices.check(self.file.flush("").map_err(|error| failure(self.file.path(), &error)));
        notices.tell_any(self.file.take_notice());
    }

    pub(super) fn finish(mut self, notices: &mut Notices) {
        self.flush(notices);
        notices.check(self.file.finish("").map_err(|error| failure(self.file.path(), &error)));
    }

    /// Ends it after a panic, with all that the engine had taken on its way to `until`.
    pub(super) fn abandon(mut self, outputs: &[(Time, Output)], until: Time) {
        outputs.iter().for_each(|(now, output)| self.record(*now, output));
        self.catch_up(until);
        _ = self.file.finish("");
    }

    /// Brings the replay up to `now`. What was sent is checked only then, so it needs no waiting.
    fn catch_up(&mut self, now: Time) {
        self.write_received();
        if now > self.reached {
            let span = duration::spell(now - mem::replace(&mut self.reached, now));
            self.line(format_args!("wait {span}"));
        }
        for outgoing in mem::take(&mut self.sent) {
            match outgoing {
                Outgoing::Data(bytes) => self.write_bytes("expect sent", &bytes),
                Outgoing::Break(_) => self.line(format_args!("expect break")),
                Outgoing::HangUp => self.line(format_args!("expect hangup")),
                Outgoing::Dial => {}
            }
        }
    }

    fn write_received(&mut self) {
        let code = self.code;
        let is_good = |byte: &u8| parity::is_good(code, *byte);
        for run in mem::take(&mut self.received).chunk_by(|a, b| is_good(a) == is_good(b)) {
            self.write_bytes(if run.iter().all(is_good) { "host" } else { "host bad-parity" }, run);
        }
    }

    fn write_bytes(&mut self, step: &str, bytes: &[u8]) {
        for chunk in bytes.chunks(CODES_IN_A_STEP) {
            let codes: Vec<u8> = chunk.iter().map(|&byte| parity::strip(self.code, byte)).collect();
            let text = notation::line_codes(self.code, &codes);
            self.line(format_args!("{step} \"{text}\""));
        }
    }

    fn step(&mut self, now: Time, step: Arguments<'_>) {
        self.catch_up(now);
        self.line(step);
    }

    fn step_at(&mut self, now: Time, station: Station, step: Arguments<'_>) {
        self.catch_up(now);
        self.sit_at(station);
        self.line(step);
    }

    fn sit_at(&mut self, station: Station) {
        if mem::replace(&mut self.station, station) != station {
            self.line(format_args!("station {}", station.0 + 1));
        }
    }

    fn line(&mut self, step: Arguments<'_>) {
        self.file.add(&format!("{step}\n"));
    }
}

/// A switch's position as one word of a step.
fn word(position: &str) -> String {
    quoted(position).replace(' ', "<SP>")
}

fn failure(path: &Path, error: &io::Error) -> anyhow::Error {
    anyhow::anyhow!("cannot write the trace {}: {}", name_of(path), explain(error))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::config::Profile;
    use crate::engine::{Clocked, Input};
    use crate::run::Recorded;

    #[test]
    fn a_panic_leaves_every_step_up_to_its_moment() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let outcome = std::panic::catch_unwind(|| {
            let setup = Profile::built_in("sds7555").unwrap().setup();
            let trace = Some(Trace::start(file.path(), &setup).unwrap());
            let engine = &mut Recorded::traced(setup, trace).unwrap().engine;
            engine.handle(Input::Line(Incoming::Data(b"A"))).unwrap();
            engine.advance(Time::START + Duration::from_millis(5));
            panic!("a bug");
        });
        assert!(outcome.is_err());
        assert!(std::fs::read_to_string(&file).unwrap().ends_with("host \"A\"\nwait 5ms\n"));
    }
}
