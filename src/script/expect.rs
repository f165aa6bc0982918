//! Judging an `expect` step, and saying how it failed.

use super::step::{Expectation, STYLES};
use super::wire::Wire;
use crate::media::paper::Printout;
use crate::run::Session;
use crate::terminal::notation::{self, quoted};
use crate::terminal::{Light, Station, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Holds,
    NotYet,
    /// No amount of waiting would help.
    Never,
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::NotYet }
    }
}

/// What a script has seen of its terminal so far, and which display it is looking at.
pub(super) struct Observer {
    pub(super) station: Station,
    pub(super) wire: Wire,
    alarms_heard: u64,
}

impl Observer {
    pub(super) fn new(wire: Wire) -> Self {
        Self { station: Station(0), wire, alarms_heard: 0 }
    }

    pub(super) fn judge(&mut self, expectation: &Expectation, session: &mut Session) -> Verdict {
        Verdict::from(match expectation {
            Expectation::Row { row, text } => {
                session.screen(self.station).row_text(*row) == text.trim_end_matches(' ')
            }
            Expectation::Text(text) => {
                let screen = session.screen(self.station);
                let padded =
                    |row| screen.row(row).iter().map(|cell| cell.glyph).collect::<String>();
                (0..screen.rows()).any(|row| padded(row).contains(text))
                    || screen.text().contains(text)
            }
            Expectation::Cursor { row, column } => self.cursor(session) == Some((*row, *column)),
            Expectation::Style { row, column, style } => {
                self.style(session, *row, *column) == Some(*style)
            }
            Expectation::Lamp { lamp, is_lit } => {
                (session.terminal().lamp(self.station, *lamp) != Light::Off) == *is_lit
            }
            Expectation::Alarm => {
                let sounded = session.counts().alarms;
                std::mem::replace(&mut self.alarms_heard, sounded) != sounded
            }
            Expectation::Printed(text) => printed(session) == *text,
            Expectation::Record { drive, index, block } => {
                session.blocks(*drive).and_then(|blocks| blocks.get(*index)) == Some(block)
            }
            Expectation::Records { drive, count } => {
                session.blocks(*drive).map_or(0, <[_]>::len) == *count
            }
            Expectation::Line(expectation) => return self.wire.judge(expectation),
        })
    }

    /// What was expected, and what was found.
    pub(super) fn describe(
        &self,
        expectation: &Expectation,
        session: &mut Session,
    ) -> (String, String) {
        let string = |text: &str| format!("\"{}\"", quoted(text));
        let place = |(row, column): (usize, usize)| format!("{} {}", row + 1, column + 1);
        match expectation {
            Expectation::Row { row, text } => {
                let show = |text: &str| format!("row {} {}", row + 1, string(text));
                (show(text), show(&session.screen(self.station).row_text(*row)))
            }
            Expectation::Text(text) => {
                let screen = session.screen(self.station).text();
                let rows = screen.trim_end().lines().map(|row| format!("\n    |{row}"));
                (
                    format!("text {}", string(text)),
                    format!("this screen:{}", String::from_iter(rows)),
                )
            }
            Expectation::Cursor { row, column } => {
                let show = |at| format!("cursor {}", place(at));
                (show((*row, *column)), self.cursor(session).map_or("no cursor".into(), show))
            }
            Expectation::Style { row, column, style } => {
                let show = |style: Option<Style>| {
                    let named = STYLES.iter().find(|(_, named)| Some(*named) == style);
                    format!(
                        "style {} {}",
                        place((*row, *column)),
                        named.map_or("", |(name, _)| name)
                    )
                };
                (show(Some(*style)), show(self.style(session, *row, *column)))
            }
            Expectation::Lamp { lamp, is_lit } => {
                let name = session.setup().model.lamps.get(lamp.0).map_or("", |lamp| lamp.name);
                let show = |is_lit| format!("lamp {name} {}", if is_lit { "on" } else { "off" });
                (show(*is_lit), show(!is_lit))
            }
            Expectation::Alarm => ("the alarm".into(), "silence".into()),
            Expectation::Printed(text) => {
                let show = |text: &str| format!("printed {}", string(text));
                (show(text), show(&printed(session)))
            }
            Expectation::Record { drive, index, block } => {
                let show = |block: &Vec<u8>| {
                    format!("record {} \"{}\"", index + 1, notation::codes(block))
                };
                let blocks = session.blocks(*drive);
                let found = blocks.and_then(|blocks| blocks.get(*index));
                (show(block), found.map_or_else(|| records(blocks.map(<[_]>::len)), show))
            }
            Expectation::Records { drive, count } => {
                (records(Some(*count)), records(session.blocks(*drive).map(<[_]>::len)))
            }
            Expectation::Line(expectation) => self.wire.describe(expectation),
        }
    }

    fn cursor(&self, session: &Session) -> Option<(usize, usize)> {
        session.screen(self.station).cursor.map(|cursor| (cursor.row, cursor.column))
    }

    fn style(&self, session: &Session, row: usize, column: usize) -> Option<Style> {
        session.screen(self.station).row(row).get(column).map(|cell| cell.style)
    }
}

fn printed(session: &Session) -> String {
    session.printers.printouts.first().map(Printout::text).unwrap_or_default()
}

fn records(count: Option<usize>) -> String {
    count.map_or("no cassette".into(), |count| format!("{count} records"))
}
