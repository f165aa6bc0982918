//! Recording a run as a script that replays it exactly.

use std::fmt::{Arguments, Write as _};
use std::mem;
use std::path::Path;

use super::strings::spell_duration;
use crate::line::Incoming;
use crate::media::{Content, TextWriter, explain, name_of};
use crate::run::{Clocked, Notices, Outgoing, Session, Setup, parity};
use crate::terminal::notation::{self, printable, quoted};
use crate::terminal::{Cassette, Code, KeyId, KeySpec, Note, Pace, Station, Time};

/// How many codes a step holds, so that its line stays readable.
const CODES_IN_A_STEP: usize = 256;

/// Something done to a terminal.
pub(crate) enum Input<'a> {
    Key(Station, KeyId),
    Character(Station, char),
    Switch(Station, &'a str, &'a str),
    Mount(usize, Option<&'a (dyn Cassette + 'static)>),
    Block(usize, &'a [u8]),
    Card(&'a [u8]),
    Line {
        incoming: &'a Incoming<'a>,
        /// It joins a queue that has not run dry, so the moment that it came makes no difference.
        follows_on: bool,
    },
}

pub(crate) struct Trace {
    file: TextWriter,
    keys: &'static [KeySpec],
    code: Code,
    /// The moment that a replay has reached after the steps so far.
    reached: Time,
    /// The moment that the run is working towards.
    pub(crate) target: Time,
    station: Station,
    /// Bytes for a `host` step that more may still join.
    received: Vec<u8>,
    /// What has been sent since the last input.
    sent: Vec<Outgoing>,
}

impl Trace {
    /// Starts a case at the end of a file, so that an earlier recording is not lost.
    pub(crate) fn start(path: &Path, setup: &Setup, now: Time) -> anyhow::Result<Self> {
        let file = TextWriter::open(path, Content::Trace).map_err(|error| failure(path, &error))?;
        let mut trace = Self {
            file,
            target: now,
            keys: setup.model.keys,
            code: setup.format().code,
            reached: now,
            station: Station(0),
            received: Vec::new(),
            sent: Vec::new(),
        };
        trace.line(format_args!("\ncase \"a recorded run of the {}\"\nreplay", setup.model.title));
        if setup.pace == Pace::Fast {
            trace.line(format_args!("fast"));
        }
        trace.power_on(setup, now);
        Ok(trace)
    }

    pub(crate) fn power_on(&mut self, setup: &Setup, now: Time) {
        (self.code, self.reached, self.station) = (setup.format().code, now, Station(0));
        let mut step = format!("terminal {}", setup.model.name);
        for spec in setup.model.switches {
            let value = setup.settings.position(spec);
            if value != spec.default {
                _ = write!(step, " {}={}", spec.name, quoted(value).replace(' ', "<SP>"));
            }
        }
        self.line(format_args!("{step}"));
    }

    pub(crate) fn input(&mut self, now: Time, input: Input<'_>) {
        if let Input::Line { incoming: Incoming::Data(bytes), follows_on: true } = input
            && !self.received.is_empty()
        {
            return self.received.extend_from_slice(bytes);
        }
        self.catch_up(now);
        match input {
            Input::Key(station, key) => {
                self.sit_at(station);
                let name = self.keys.get(key.0).map_or("", |key| key.name);
                self.line(format_args!("key {name}"));
            }
            Input::Character(station, character) => {
                self.sit_at(station);
                self.line(format_args!("type \"{}\"", quoted(&character.to_string())));
            }
            Input::Switch(station, name, value) => {
                self.sit_at(station);
                self.line(format_args!("switch {name}={value}"));
            }
            Input::Mount(drive, None) => self.line(format_args!("eject tape{}", drive + 1)),
            Input::Mount(drive, Some(cassette)) => {
                let tab = if cassette.is_write_protected() { " protected" } else { "" };
                self.line(format_args!("mount tape{}{tab}", drive + 1));
                cassette
                    .blocks()
                    .iter()
                    .for_each(|block| self.input(now, Input::Block(drive, block)));
            }
            Input::Block(drive, block) => {
                self.line(format_args!("load tape{} \"{}\"", drive + 1, notation::codes(block)));
            }
            Input::Card(card) => {
                self.line(format_args!("load cards \"{}\"", notation::codes(card)));
            }
            Input::Line { incoming, .. } => match incoming {
                Incoming::Data(bytes) => self.received.extend_from_slice(bytes),
                Incoming::Break => self.line(format_args!("host break")),
                Incoming::Connected => self.line(format_args!("host connect")),
                Incoming::Disconnected => self.line(format_args!("host hangup")),
            },
        }
    }

    pub(crate) fn output(&mut self, outgoing: &Outgoing) {
        outgoing.clone().join(&mut self.sent);
    }

    pub(crate) fn note(&mut self, note: &Note) {
        self.write_received();
        self.line(format_args!("# {}: {}", note.direction, printable(&note.text)));
    }

    /// Ends a terminal's steps with what its screens show, which makes the trace a test.
    pub(crate) fn power_off(&mut self, session: &Session) {
        self.catch_up(session.now());
        for station in (0..session.terminal().station_count()).map(Station) {
            self.sit_at(station);
            let screen = session.screen(station);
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

    pub(crate) fn is_behind(&self) -> bool {
        self.file.is_behind()
    }

    pub(crate) fn flush(&mut self, notices: &mut Notices) {
        if self.received.len() >= CODES_IN_A_STEP {
            self.write_received();
        }
        notices.check(self.file.flush("").map_err(|error| failure(self.file.path(), &error)));
        self.file.take_notice().into_iter().for_each(|news| notices.tell(news));
    }

    pub(crate) fn finish(mut self, notices: &mut Notices) {
        self.flush(notices);
        notices.check(self.file.finish("").map_err(|error| failure(self.file.path(), &error)));
    }

    /// Brings the replay up to `now`. What was sent is checked only then, so it needs no waiting.
    fn catch_up(&mut self, now: Time) {
        self.write_received();
        if now > self.reached {
            let span = spell_duration(now - mem::replace(&mut self.reached, now));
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

/// Refuses a file that a trace would spoil. It changes nothing.
pub(crate) fn check_trace_file(path: &Path) -> anyhow::Result<()> {
    Content::Trace.check(path).map_err(|error| failure(path, &error))
}

fn failure(path: &Path, error: &std::io::Error) -> anyhow::Error {
    anyhow::anyhow!("cannot write the trace {}: {}", name_of(path), explain(error))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::config::Profile;

    #[test]
    fn a_panic_leaves_every_step_up_to_its_moment() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let outcome = std::panic::catch_unwind(|| {
            let setup = Setup::of(&Profile::built_in("sds7555").unwrap());
            let mut trace = Trace::start(file.path(), &setup, Time::START).unwrap();
            let incoming = &Incoming::Data(b"A");
            trace.input(Time::START, Input::Line { incoming, follows_on: false });
            trace.target = Time::START + Duration::from_millis(5);
            panic!("a bug");
        });
        assert!(outcome.is_err());
        assert!(std::fs::read_to_string(&file).unwrap().ends_with("host \"A\"\nwait 5ms\n"));
    }
}
