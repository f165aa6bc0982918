//! The grammar of the steps that act on a terminal.

use std::time::Duration;

use super::words::Words;
use crate::config::expand_home;
use crate::engine::{Setup, parity};
use crate::script::step::{Expectation, HostStep, LineExpectation, LiveStep, STYLES, Step, Timing};
use crate::terminal::notation::quoted;
use crate::terminal::strings::{Piece, SyntaxError};
use crate::terminal::{
    BLOCK_SIZE, CARD_COLUMNS, Code, Screen, Station, SwitchError, Terminal, duration, names,
};

pub(super) const STEP_NAMES: &[&str] = &[
    "type",
    "key",
    "switch",
    "station",
    "load",
    "wait",
    "timeout",
    "show",
    "expect",
    "case",
    "terminal",
    "host",
    "mount",
    "eject",
    "replay",
    "fast",
    "catch-up",
    "type-file",
    "log",
    "capture",
    "transfer",
];

const EXPECTATIONS: &[&str] = &[
    "row", "text", "new", "cursor", "style", "lamp", "alarm", "printed", "record", "records",
    "sent", "frame", "silence", "break", "hangup",
];

const DRIVES: &[&str] = &["tape1", "tape2"];
const USUAL_SILENCE: Duration = Duration::from_millis(500);

/// The most that any count in a script may be.
const MOST: usize = 1_000_000;

/// The terminal that steps are checked against. It is only asked what it has, never run.
pub(super) struct StepParser {
    setup: Setup,
    timing: Timing,
    code: Code,
    terminal: Box<dyn Terminal>,
    screen: Screen,
}

impl StepParser {
    pub(super) fn new(setup: Setup, timing: Timing) -> Result<Self, SwitchError> {
        let terminal = setup.terminal()?;
        let screen = terminal.screen(Station(0));
        Ok(Self { code: setup.format().code, setup, timing, terminal, screen })
    }

    pub(super) fn step(&self, name: &str, words: &mut Words<'_>) -> Result<Step, SyntaxError> {
        if let "type-file" | "log" | "capture" | "transfer" = name {
            return self.live_step(name, words).map(Step::Live);
        }
        if !matches!(
            name,
            "type" | "key" | "switch" | "station" | "load" | "wait" | "timeout" | "show" | "expect"
        ) {
            self.require_simulation(words)?;
        }
        Ok(match name {
            "type" => Step::Type(String::from_iter(
                words.string(|piece| self.typeable(piece.character()))?,
            )),
            "key" => Step::Key {
                key: words.parse("a key", |name| self.setup.model.key(name))?,
                count: if words.is_at_end() { 1 } else { words.number("a count", 0..=MOST)? },
            },
            "switch" => words.assignment(|name, value| self.switch(name, value))?,
            "station" => {
                Step::Station(Station(words.index("a station", self.terminal.station_count())?))
            }
            "load" => self.load(words)?,
            "mount" => {
                Step::Mount { drive: self.drive(words)?, write_protected: words.take("protected") }
            }
            "eject" => Step::Eject { drive: self.drive(words)? },
            "wait" => Step::Wait(words.parse("a duration", duration::parse)?),
            "timeout" => Step::Timeout(words.parse("a duration", duration::parse)?),
            "show" => words.one_of("thing to show", &["screen"]).map(|_| Step::ShowScreen)?,
            "catch-up" => Step::CatchUp,
            "host" => Step::Host(self.host(words)?),
            _ => Step::Expect(self.expectation(words)?),
        })
    }

    fn live_step(&self, name: &str, words: &mut Words<'_>) -> Result<LiveStep, SyntaxError> {
        if self.timing != Timing::Live {
            return Err(words.error(
                "a case touches no file and starts no program; run this step with --script",
            ));
        }
        let is_off = matches!(name, "log" | "capture") && words.take("off");
        let text = if is_off { String::new() } else { words.text()? };
        if !is_off && text.trim().is_empty() {
            let wanted = if name == "transfer" { "a command" } else { "a file's name" };
            return Err(words.error(format_args!("this string is empty; put {wanted} in it")));
        }
        let path = expand_home(&text);
        Ok(match name {
            "type-file" => LiveStep::TypeFile(path),
            "log" => LiveStep::Log((!is_off).then_some(path)),
            "capture" => LiveStep::Capture((!is_off).then_some(path)),
            _ => LiveStep::Transfer(text),
        })
    }

    fn require_simulation(&self, words: &Words<'_>) -> Result<(), SyntaxError> {
        match self.timing {
            Timing::Live => {
                Err(words.error("this step is only for `glasshouse test`; run the file with that"))
            }
            Timing::Simulated | Timing::Replay => Ok(()),
        }
    }

    fn typeable(&self, character: char) -> Result<char, String> {
        if self.terminal.has_character(character) {
            return Ok(character);
        }
        let title = self.setup.model.title;
        let character = quoted(&character.to_string());
        Err(format!("the {title} cannot type `{character}`; take it out, or use a `key` step"))
    }

    fn switch(&self, name: &str, value: &str) -> anyhow::Result<Step> {
        let spec = self.setup.settings.spec(name)?;
        anyhow::ensure!(
            spec.is_operators,
            "`{}` is read only at power-on; set it in the `terminal` step, or with --set",
            spec.name
        );
        Ok(Step::Switch(spec, spec.check(value)?))
    }

    fn drive(&self, words: &mut Words<'_>) -> Result<usize, SyntaxError> {
        let count = if self.has_all_media() { DRIVES.len() } else { self.terminal.drives().len() };
        let drives = DRIVES.iter().copied().zip(0..count);
        words.parse("a drive", |name| names::find("drive", name, drives))
    }

    /// A case may offer media to an option that it has left out, to show that they go unread.
    fn has_all_media(&self) -> bool {
        matches!(self.timing, Timing::Simulated) && !self.terminal.drives().is_empty()
    }

    fn load(&self, words: &mut Words<'_>) -> Result<Step, SyntaxError> {
        if words.take("cards") {
            if !self.terminal.has_card_reader() && !self.has_all_media() {
                return Err(words.error("this terminal has no card reader"));
            }
            return Ok(Step::LoadCard(record(words, "a card", CARD_COLUMNS)?));
        }
        let drive = self.drive(words)?;
        match record(words, "a block", BLOCK_SIZE)? {
            block if block.is_empty() => {
                Err(words.error("a block cannot be empty; end it in <RS>"))
            }
            _ if drive >= self.terminal.drives().len() => Ok(Step::Wait(Duration::ZERO)),
            block => Ok(Step::LoadBlock { drive, block }),
        }
    }

    fn host(&self, words: &mut Words<'_>) -> Result<HostStep, SyntaxError> {
        let damage = if words.is_at_string() {
            0
        } else {
            match words
                .one_of("host step", &["bad-parity", "break", "break-end", "hangup", "connect"])?
            {
                "break" => return Ok(HostStep::Break),
                "break-end" => return Ok(HostStep::BreakEnd),
                "hangup" => return Ok(HostStep::HangUp),
                "connect" => return Ok(HostStep::Connect),
                _ => parity::PARITY_BIT,
            }
        };
        let on_wire =
            |piece: Piece| Ok(parity::add(self.code, piece.line_code(self.code)?) ^ damage);
        words.string(on_wire).map(HostStep::Send)
    }

    fn expectation(&self, words: &mut Words<'_>) -> Result<Expectation, SyntaxError> {
        let rows = self.screen.rows();
        let columns = self.screen.columns();
        Ok(match words.one_of("expectation", EXPECTATIONS)? {
            "row" => Expectation::Row { row: words.index("a row", rows)?, text: words.text()? },
            "text" => Expectation::Text(words.text()?),
            "new" => Expectation::New(words.text()?),
            "cursor" => Expectation::Cursor {
                row: words.index("a row", MOST)?,
                column: words.index("a column", MOST)?,
            },
            "style" => Expectation::Style {
                row: words.index("a row", rows)?,
                column: words.index("a column", columns)?,
                style: words
                    .parse("a style", |name| names::find("style", name, STYLES.into_iter()))?,
            },
            "lamp" => Expectation::Lamp {
                lamp: words.parse("a lamp", |name| self.setup.model.lamp(name))?,
                is_lit: words.one_of("lamp state", &["on", "off"])? == "on",
            },
            "alarm" => Expectation::Alarm,
            "printed" => Expectation::Printed(words.text()?),
            "record" => Expectation::Record {
                drive: self.drive(words)?,
                index: words.index("a record", MOST)?,
                block: words.string(Piece::stored)?,
            },
            "records" => Expectation::Records {
                drive: self.drive(words)?,
                count: words.number("a count", 0..=MOST)?,
            },
            name => Expectation::Line(self.line_expectation(name, words)?),
        })
    }

    fn line_expectation(
        &self,
        name: &str,
        words: &mut Words<'_>,
    ) -> Result<LineExpectation, SyntaxError> {
        if name != "hangup" {
            self.require_simulation(words)?;
        }
        let code = |piece: Piece| piece.line_code(self.code);
        Ok(match name {
            "sent" => LineExpectation::Sent(words.string(code)?),
            "frame" => LineExpectation::Frame(words.string(code)?),
            "silence" if words.is_at_end() => LineExpectation::Silence(USUAL_SILENCE),
            "silence" => LineExpectation::Silence(words.parse("a duration", duration::parse)?),
            "break" => LineExpectation::Break,
            _ => LineExpectation::HangUp,
        })
    }
}

fn record(words: &mut Words<'_>, what: &str, most: usize) -> Result<Vec<u8>, SyntaxError> {
    let mut length = 0;
    words.string(|piece| {
        length += 1;
        if length > most {
            return Err(format!("{what} holds {most} characters; put the rest in another step"));
        }
        piece.stored()
    })
}
