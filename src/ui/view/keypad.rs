//! The auxiliary keys, to read and to click, with the lamps above them.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::indicators::Indicators;
use crate::config::{Command, KEYPAD};
use crate::run::Runtime;
use crate::terminal::{KeyGroup, Light};
use crate::ui::state::{Target, UiState};
use crate::ui::theme::STRONG;

const GAP: usize = 2;

/// A keycap with its binding, or a lamp.
pub(super) struct Piece {
    pub(super) legend: String,
    pub(super) binding: String,
    pub(super) command: Option<Command>,
    style: Style,
}

pub(super) struct Keypad {
    lamps: Vec<Piece>,
    /// The most used first.
    pub(super) keys: Vec<Piece>,
}

impl Keypad {
    pub(super) fn new(state: &UiState, runtime: &Runtime, indicators: &Indicators) -> Self {
        let engine = &runtime.engine;
        let (model, settings) = (engine.setup().model, &engine.setup().settings);
        if !settings.get(&KEYPAD) {
            return Self { lamps: Vec::new(), keys: Vec::new() };
        }
        let lamps = model.lamps.iter().zip(&indicators.lamps).map(|(lamp, &light)| Piece {
            legend: format!("{} {}", if light == Light::Off { '○' } else { '●' }, lamp.legend),
            binding: String::new(),
            command: None,
            style: indicators.theme.lamp(light),
        });
        let keys = Command::all(model, settings).filter_map(|(name, command)| {
            let chord = state.keymap.chord(command);
            let legend = match command {
                _ if !state.offers(command, runtime) => return None,
                Command::Key(id) => model
                    .keys
                    .get(id.0)
                    .filter(|key| key.group == KeyGroup::Auxiliary)?
                    .legend
                    .to_owned(),
                Command::Switch(switch) if chord.is_some() => {
                    format!("{name}={}", engine.position(state.station, switch))
                }
                _ => return None,
            };
            let binding = chord.map(|chord| chord.to_string()).unwrap_or_default();
            Some(Piece { legend, binding, command: Some(command), style: indicators.theme.keycap })
        });
        Self { lamps: lamps.collect(), keys: keys.collect() }
    }

    /// The width that one column of keys needs.
    pub(super) fn least_width(&self) -> u16 {
        if self.keys.is_empty() { u16::MAX } else { Grid::new(&self.keys, 1).width() as u16 }
    }

    /// How many rows all of it takes.
    pub(super) fn rows_at(&self, columns: u16) -> u16 {
        [&self.lamps, &self.keys]
            .map(|pieces| Grid::fitting(pieces, columns, u16::MAX).rows())
            .iter()
            .sum()
    }

    /// Draws what fits. The lamps give way to the keys, since the lit ones are on the status line.
    pub(super) fn draw(
        &self,
        mut area: Rect,
        frame: &mut Buffer,
        targets: &mut Vec<(Rect, Target)>,
    ) {
        let groups = [&self.lamps, &self.keys];
        for pieces in &groups[usize::from(self.rows_at(area.width) > area.height)..] {
            let grid = Grid::fitting(pieces, area.width, area.height);
            grid.draw(area, frame, targets);
            let used = grid.rows().min(area.height);
            (area.y, area.height) = (area.y + used, area.height - used);
        }
    }
}

/// The widths of the bindings and the legends in one column.
#[derive(Clone, Copy, Default)]
struct Column {
    binding: usize,
    legend: usize,
}

impl Column {
    fn width(self) -> usize {
        self.binding + self.legend
    }
}

/// Pieces set out row by row, in columns that are each as wide as they need.
struct Grid<'a> {
    pieces: &'a [Piece],
    columns: Vec<Column>,
}

impl<'a> Grid<'a> {
    fn new(pieces: &'a [Piece], across: usize) -> Self {
        let mut columns = vec![Column::default(); across];
        for row in pieces.chunks(across) {
            for (piece, column) in row.iter().zip(&mut columns) {
                let (binding, legend) =
                    (piece.binding.chars().count(), piece.legend.chars().count());
                column.binding = column.binding.max(binding + usize::from(binding > 0));
                column.legend = column.legend.max(legend + 2);
            }
        }
        Self { pieces, columns }
    }

    /// The grid that shows the most pieces in a room of this size.
    fn fitting(pieces: &'a [Piece], width: u16, height: u16) -> Self {
        let grid = |across: usize| {
            Self::new(&pieces[..pieces.len().min(across * usize::from(height))], across)
        };
        let mut grids = (2..=pieces.len()).rev().map(grid);
        grids.find(|grid| grid.width() <= width.into()).unwrap_or_else(|| grid(1))
    }

    fn width(&self) -> usize {
        self.columns.iter().map(|column| column.width() + GAP).sum::<usize>() - GAP
    }

    fn rows(&self) -> u16 {
        self.pieces.len().div_ceil(self.columns.len()) as u16
    }

    fn draw(&self, area: Rect, frame: &mut Buffer, targets: &mut Vec<(Rect, Target)>) {
        let indent = area.width.saturating_sub(self.width() as u16) / 2;
        for (pieces, row) in self.pieces.chunks(self.columns.len()).zip(area.rows()) {
            let mut x = row.x + indent;
            for (piece, column) in pieces.iter().zip(&self.columns) {
                let Column { binding, legend } = *column;
                let place = Rect { x, width: column.width() as u16, ..row }.intersection(row);
                let spans = [
                    Span::styled(
                        format!("{:>binding$.binding$}", format!("{} ", piece.binding)),
                        STRONG,
                    ),
                    Span::styled(format!("{:legend$}", format!(" {}", piece.legend)), piece.style),
                ];
                Line::from_iter(spans).render(place, frame);
                targets.extend(piece.command.map(|command| (place, Target::Command(command))));
                x += (column.width() + GAP) as u16;
            }
        }
    }
}
