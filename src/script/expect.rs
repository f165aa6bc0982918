//! Judging an `expect` step, and saying how it failed.

use std::collections::BTreeMap;

use super::scripted_host::ScriptedHost;
use super::step::{Expectation, STYLES, Verdict};
use crate::engine::Page;
use crate::history::Recent;
use crate::media::paper::Printout;
use crate::run::Recorded;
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

    pub(super) fn judge(&mut self, expectation: &Expectation, recorded: &mut Recorded) -> Verdict {
        Verdict::from(match expectation {
            Expectation::Row { row, text } => {
                recorded.engine.terminal().screen(self.station).row_text(*row)
                    == text.trim_end_matches(' ')
            }
            Expectation::Text(text) => {
                let screen = recorded.engine.terminal().screen(self.station);
                let padded =
                    |row| screen.row(row).iter().map(|cell| cell.glyph).collect::<String>();
                (0..screen.rows()).any(|row| padded(row).contains(text))
                    || screen.text().contains(text)
            }
            Expectation::New(text) => self.pass_new_text(text, recorded).is_some(),
            Expectation::Cursor { row, column } => self.cursor(recorded) == Some((*row, *column)),
            Expectation::Style { row, column, style } => {
                self.style(recorded, *row, *column) == Some(*style)
            }
            Expectation::Lamp { lamp, is_lit } => {
                (recorded.engine.terminal().lamp(self.station, *lamp) != Light::Off) == *is_lit
            }
            Expectation::Alarm => {
                let sounded = recorded.recorders.counts.alarms;
                std::mem::replace(&mut self.alarms_heard, sounded) != sounded
            }
            Expectation::Printed(text) => printed(recorded) == *text,
            Expectation::Record { drive, index, block } => {
                blocks(recorded, *drive).and_then(|blocks| blocks.get(*index)) == Some(block)
            }
            Expectation::Records { drive, count } => {
                blocks(recorded, *drive).map_or(0, <[_]>::len) == *count
            }
            Expectation::Line(expectation) => return self.host.judge(expectation),
        })
    }

    /// What was expected, and what was found.
    pub(super) fn describe(
        &self,
        expectation: &Expectation,
        recorded: &Recorded,
    ) -> (String, String) {
        let string = |text: &str| format!("\"{}\"", quoted(text));
        let place = |(row, column): (usize, usize)| format!("{} {}", row + 1, column + 1);
        match expectation {
            Expectation::Row { row, text } => {
                let show = |text: &str| format!("row {} {}", row + 1, string(text));
                (show(text), show(&recorded.engine.terminal().screen(self.station).row_text(*row)))
            }
            Expectation::Text(text) => {
                let screen = recorded.engine.terminal().screen(self.station).text();
                let rows = screen.trim_end().lines().map(|row| format!("\n    |{row}"));
                (
                    format!("text {}", string(text)),
                    format!("this screen:{}", String::from_iter(rows)),
                )
            }
            Expectation::New(text) => {
                let recent = recorded.recorders.news.recent(self.station);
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
                (show((*row, *column)), self.cursor(recorded).map_or("no cursor".into(), show))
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
                (show(Some(*style)), show(self.style(recorded, *row, *column)))
            }
            Expectation::Lamp { lamp, is_lit } => {
                let name =
                    recorded.engine.setup().model.lamps.get(lamp.0).map_or("", |lamp| lamp.name);
                let show = |is_lit| format!("lamp {name} {}", if is_lit { "on" } else { "off" });
                (show(*is_lit), show(!is_lit))
            }
            Expectation::Alarm => ("the alarm".into(), "silence".into()),
            Expectation::Printed(text) => {
                let show = |text: &str| format!("printed {}", string(text));
                (show(text), show(&printed(recorded)))
            }
            Expectation::Record { drive, index, block } => {
                let show = |block: &Vec<u8>| {
                    format!("record {} \"{}\"", index + 1, notation::codes(block))
                };
                let blocks = blocks(recorded, *drive);
                let found = blocks.and_then(|blocks| blocks.get(*index));
                (show(block), found.map_or_else(|| records(blocks.map(<[_]>::len)), show))
            }
            Expectation::Records { drive, count } => {
                (records(Some(*count)), records(blocks(recorded, *drive).map(<[_]>::len)))
            }
            Expectation::Line(expectation) => self.host.describe(expectation),
        }
    }

    fn last_match(&self) -> usize {
        self.matched.get(&self.station).copied().unwrap_or(0)
    }

    pub(super) fn pass_all_text(&mut self, recorded: &mut Recorded) {
        for station in recorded.engine.stations() {
            self.matched
                .extend(recent_text(station, recorded).map(|recent| (station, recent.end())));
        }
    }

    fn pass_new_text(&mut self, text: &str, recorded: &mut Recorded) -> Option<()> {
        let end = recent_text(self.station, recorded)?.find(text, self.last_match())?;
        self.matched.insert(self.station, end);
        Some(())
    }

    fn cursor(&self, recorded: &Recorded) -> Option<(usize, usize)> {
        recorded
            .engine
            .terminal()
            .screen(self.station)
            .cursor
            .map(|cursor| (cursor.row, cursor.column))
    }

    fn style(&self, recorded: &Recorded, row: usize, column: usize) -> Option<Style> {
        recorded.engine.terminal().screen(self.station).row(row).get(column).map(|cell| cell.style)
    }
}

fn recent_text(station: Station, recorded: &mut Recorded) -> Option<&Recent> {
    let terminal = recorded.engine.terminal();
    if recorded.engine.setup().model.is_block_mode && !terminal.is_being_written(station) {
        let page = Page::of(terminal, station);
        recorded.recorders.news.look_at(station, page);
    }
    recorded.recorders.news.recent(station)
}

fn blocks(recorded: &Recorded, drive: usize) -> Option<&[Block]> {
    Some(recorded.engine.terminal().cassette(drive)?.blocks())
}

fn printed(recorded: &Recorded) -> String {
    recorded.recorders.printers.printouts.first().map(Printout::text).unwrap_or_default()
}

fn records(count: Option<usize>) -> String {
    count.map_or("no cassette".into(), |count| format!("{count} records"))
}
