//! Recording a run as a script that replays it exactly.

use std::fmt::{Arguments, Write as _};
use std::path::Path;
use std::{io, mem};

use super::notices::Notices;
use crate::engine::{Clocked, Incoming, Input, Outgoing, Output, PacedPeer, Setup, parity};
use crate::media::{Content, TextWriter, explain, name_of};
use crate::terminal::notation::{self, printable, quoted};
use crate::terminal::{Code, Effect, KeySpec, Keystroke, Pace, Station, Terminal, Time, duration};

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
    /// The moment that the run is working towards.
    target: Time,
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
            target: Time::START,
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

    pub(super) fn input(&mut self, terminal: &PacedPeer<dyn Terminal>, input: &Input<'_>) {
        let now = terminal.now();
        match *input {
            Input::Key(station, Keystroke::Key(key)) => {
                let name = self.keys.get(key.0).map_or("", |key| key.name);
                self.step_at(now, station, format_args!("key {name}"));
            }
            Input::Key(station, Keystroke::Character(character)) => {
                let text = quoted(&character.to_string());
                self.step_at(now, station, format_args!("type \"{text}\""));
            }
            Input::Switch(station, switch, position) => {
                self.step_at(
                    now,
                    station,
                    format_args!("switch {}={}", switch.name, word(position)),
                );
            }
            Input::Restart(_) => self.power_off(terminal),
            Input::Mount(drive, None) => self.step(now, format_args!("eject tape{}", drive + 1)),
            Input::Mount(drive, Some(ref cassette)) => {
                let tab = if cassette.is_write_protected() { " protected" } else { "" };
                self.step(now, format_args!("mount tape{}{tab}", drive + 1));
                cassette
                    .blocks()
                    .iter()
                    .for_each(|it| self.input(terminal, &Input::Block(drive, it)));
            }
            Input::Block(drive, block) => {
                self.step(
                    now,
                    format_args!("load tape{} \"{}\"", drive + 1, notation::codes(block)),
                );
            }
            Input::Cards(ref cards) => {
                for card in cards.iter() {
                    self.step(now, format_args!("load cards \"{}\"", notation::codes(&card)));
                }
            }
            Input::Line(Incoming::Data(bytes)) => {
                // If they join a queue that has not run dry, their moment makes no difference.
                if self.received.is_empty() || !terminal.is_receiving() {
                    self.catch_up(now);
                }
                self.received.extend_from_slice(bytes);
            }
            Input::Line(Incoming::Break) => self.step(now, format_args!("host break")),
            Input::Line(Incoming::BreakEnded) => self.step(now, format_args!("host break-end")),
            Input::Line(Incoming::Connected) => self.step(now, format_args!("host connect")),
            Input::Line(Incoming::Disconnected) => self.step(now, format_args!("host hangup")),
            Input::CatchUp => self.step(now, format_args!("catch-up")),
            Input::Time(until) => self.target = until,
            // A paste is recorded as its keys, and a replay has an ideal line and disk.
            Input::Paste(..) | Input::ResumePaste(_) | Input::CancelPaste(_) => {}
            Input::Substitute(..) | Input::Announce(..) | Input::StartBit | Input::Load(_) => {}
            Input::FarCallEnded(_) => {}
        }
    }

    pub(super) fn output(&mut self, now: Time, output: &Output<'_>) {
        match *output {
            Output::PoweredOn(setup, _) => self.power_on(setup, now),
            Output::Line(outgoing) => outgoing.clone().join(&mut self.sent),
            Output::Effect(Effect::Note(ref note)) => {
                self.write_received();
                self.line(format_args!("# {}: {}", note.direction, printable(&note.text)));
            }
            Output::Effect(_) | Output::Switched(_) => {}
            Output::Text(_) | Output::Page(..) | Output::Entry(..) => {}
        }
    }

    fn power_on(&mut self, setup: &Setup, now: Time) {
        (self.code, self.reached, self.station) = (setup.format().code, now, Station(0));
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
    pub(super) fn power_off(&mut self, terminal: &PacedPeer<dyn Terminal>) {
        self.catch_up(terminal.now());
        for station in (0..terminal.peer.station_count()).map(Station) {
            self.sit_at(station);
            let screen = terminal.peer.screen(station);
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
        self.file.take_notice().into_iter().for_each(|news| notices.tell(news));
    }

    pub(super) fn finish(mut self, notices: &mut Notices) {
        self.flush(notices);
        notices.check(self.file.finish("").map_err(|error| failure(self.file.path(), &error)));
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

impl Drop for Trace {
    /// A panic is when a trace is wanted most. Its replay then runs into the same panic.
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.catch_up(self.target);
            _ = self.file.finish("");
        }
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
    use crate::run::{Engine, Observers};

    #[test]
    fn a_panic_leaves_every_step_up_to_its_moment() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let outcome = std::panic::catch_unwind(|| {
            let setup = Profile::built_in("sds7555").unwrap().setup();
            let trace = Some(Trace::start(file.path(), &setup).unwrap());
            let mut engine =
                Engine::power_on(setup, Observers { trace, ..Default::default() }).unwrap();
            engine.handle(Input::Line(Incoming::Data(b"A"))).unwrap();
            engine.advance(Time::START + Duration::from_millis(5));
            panic!("a bug");
        });
        assert!(outcome.is_err());
        assert!(std::fs::read_to_string(&file).unwrap().ends_with("host \"A\"\nwait 5ms\n"));
    }
}
