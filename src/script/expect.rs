//! Judging an `expect` step, and saying how it failed.

use std::collections::BTreeMap;

use super::scripted_host::ScriptedHost;
use super::step::{Expectation, STYLES, Verdict};
use crate::media::paper::Printout;
use crate::run::{Engine, Page, Recent};
use crate::terminal::notation::{self, quoted};
use crate::terminal::{Block, Light, Station, Style};

/// How many of the latest rows a failed `expect new` shows.
const ROWS_QUOTED: usize = 24;

/// What a script has seen of its terminal so far, and which display it is looking at.
pub(super) struct Checker {
    pub(super) station: Station,
    pub(super) host: ScriptedHost,
    alarms_heard: u64,
    /// For each display, where in its recent text the last `expect new` was met.
    matched: BTreeMap<Station, usize>,
}

impl Checker {
    pub(super) fn new(host: ScriptedHost) -> Self {
        Self { station: Station(0), host, alarms_heard: 0, matched: BTreeMap::new() }
    }

    pub(super) fn judge(&mut self, expectation: &Expectation, engine: &mut Engine) -> Verdict {
        Verdict::from(match expectation {
            Expectation::Row { row, text } => {
                engine.terminal().screen(self.station).row_text(*row) == text.trim_end_matches(' ')
            }
            Expectation::Text(text) => {
                let screen = engine.terminal().screen(self.station);
                let padded =
                    |row| screen.row(row).iter().map(|cell| cell.glyph).collect::<String>();
                (0..screen.rows()).any(|row| padded(row).contains(text))
                    || screen.text().contains(text)
            }
            Expectation::New(text) => self.pass_new_text(text, engine).is_some(),
            Expectation::Cursor { row, column } => self.cursor(engine) == Some((*row, *column)),
            Expectation::Style { row, column, style } => {
                self.style(engine, *row, *column) == Some(*style)
            }
            Expectation::Lamp { lamp, is_lit } => {
                (engine.terminal().lamp(self.station, *lamp) != Light::Off) == *is_lit
            }
            Expectation::Alarm => {
                let sounded = engine.observer.counts.alarms;
                std::mem::replace(&mut self.alarms_heard, sounded) != sounded
            }
            Expectation::Printed(text) => printed(engine) == *text,
            Expectation::Record { drive, index, block } => {
                blocks(engine, *drive).and_then(|blocks| blocks.get(*index)) == Some(block)
            }
            Expectation::Records { drive, count } => {
                blocks(engine, *drive).map_or(0, <[_]>::len) == *count
            }
            Expectation::Line(expectation) => return self.host.judge(expectation),
        })
    }

    /// What was expected, and what was found.
    pub(super) fn describe(&self, expectation: &Expectation, engine: &Engine) -> (String, String) {
        let string = |text: &str| format!("\"{}\"", quoted(text));
        let place = |(row, column): (usize, usize)| format!("{} {}", row + 1, column + 1);
        match expectation {
            Expectation::Row { row, text } => {
                let show = |text: &str| format!("row {} {}", row + 1, string(text));
                (show(text), show(&engine.terminal().screen(self.station).row_text(*row)))
            }
            Expectation::Text(text) => {
                let screen = engine.terminal().screen(self.station).text();
                let rows = screen.trim_end().lines().map(|row| format!("\n    |{row}"));
                (
                    format!("text {}", string(text)),
                    format!("this screen:{}", String::from_iter(rows)),
                )
            }
            Expectation::New(text) => {
                let recent = engine.observer.transcript.recent(self.station);
                let since = recent.map_or("", |recent| recent.since(self.last_match()));
                let mut rows: Vec<_> = since.lines().rev().take(ROWS_QUOTED).collect();
                rows.reverse();
                let rows = rows.into_iter().map(|row| format!("\n    |{}", row.trim_end()));
                let found = match String::from_iter(rows) {
                    rows if rows.is_empty() => "nothing new".to_owned(),
                    rows => format!("only this:{rows}"),
                };
                (format!("new {}", string(text)), found)
            }
            Expectation::Cursor { row, column } => {
                let show = |at| format!("cursor {}", place(at));
                (show((*row, *column)), self.cursor(engine).map_or("no cursor".into(), show))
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
                (show(Some(*style)), show(self.style(engine, *row, *column)))
            }
            Expectation::Lamp { lamp, is_lit } => {
                let name = engine.setup().model.lamps.get(lamp.0).map_or("", |lamp| lamp.name);
                let show = |is_lit| format!("lamp {name} {}", if is_lit { "on" } else { "off" });
                (show(*is_lit), show(!is_lit))
            }
            Expectation::Alarm => ("the alarm".into(), "silence".into()),
            Expectation::Printed(text) => {
                let show = |text: &str| format!("printed {}", string(text));
                (show(text), show(&printed(engine)))
            }
            Expectation::Record { drive, index, block } => {
                let show = |block: &Vec<u8>| {
                    format!("record {} \"{}\"", index + 1, notation::codes(block))
                };
                let blocks = blocks(engine, *drive);
                let found = blocks.and_then(|blocks| blocks.get(*index));
                (show(block), found.map_or_else(|| records(blocks.map(<[_]>::len)), show))
            }
            Expectation::Records { drive, count } => {
                (records(Some(*count)), records(blocks(engine, *drive).map(<[_]>::len)))
            }
            Expectation::Line(expectation) => self.host.describe(expectation),
        }
    }

    fn last_match(&self) -> usize {
        self.matched.get(&self.station).copied().unwrap_or(0)
    }

    pub(super) fn pass_all_text(&mut self, engine: &mut Engine) {
        for station in engine.stations() {
            self.matched.extend(recent_text(station, engine).map(|recent| (station, recent.end())));
        }
    }

    fn pass_new_text(&mut self, text: &str, engine: &mut Engine) -> Option<()> {
        let end = recent_text(self.station, engine)?.find(text, self.last_match())?;
        self.matched.insert(self.station, end);
        Some(())
    }

    fn cursor(&self, engine: &Engine) -> Option<(usize, usize)> {
        engine.terminal().screen(self.station).cursor.map(|cursor| (cursor.row, cursor.column))
    }

    fn style(&self, engine: &Engine, row: usize, column: usize) -> Option<Style> {
        engine.terminal().screen(self.station).row(row).get(column).map(|cell| cell.style)
    }
}

fn recent_text(station: Station, engine: &mut Engine) -> Option<&Recent> {
    let terminal = engine.terminal();
    if engine.setup().model.is_block_mode && !terminal.is_being_written(station) {
        let page = Page::of(terminal, station);
        engine.observer.transcript.look_at(station, page);
    }
    engine.observer.transcript.recent(station)
}

fn blocks(engine: &Engine, drive: usize) -> Option<&[Block]> {
    Some(engine.terminal().cassette(drive)?.blocks())
}

fn printed(engine: &Engine) -> String {
    engine.observer.printers.printouts.first().map(Printout::text).unwrap_or_default()
}

fn records(count: Option<usize>) -> String {
    count.map_or("no cassette".into(), |count| format!("{count} records"))
}
