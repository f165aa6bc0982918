//! The auxiliary keys, to read and to click, with the lamps above them.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::readings::Readings;
use crate::config::Command;
use crate::run::Installation;
use crate::terminal::{KeyGroup, Light};
use crate::ui::desk::{Desk, Target};
use crate::ui::theme::{FAINT, INVERSE};

/// A keycap, or a lamp.
struct Piece<'a> {
    label: Line<'a>,
    command: Option<Command>,
}

pub(super) struct Keypad<'a> {
    lamps: Vec<Piece<'a>>,
    keys: Vec<Piece<'a>>,
}

impl Keypad<'_> {
    pub(super) fn new(desk: &Desk, installation: &Installation, readings: &Readings) -> Self {
        let session = &installation.session;
        let (model, settings) = (session.setup().model, &session.setup().settings);
        if !settings.is_on("keypad") {
            return Self { lamps: Vec::new(), keys: Vec::new() };
        }
        let lamps = model.lamps.iter().zip(&readings.lamps).map(|(lamp, &light)| {
            let bulb = if light == Light::Off { '○' } else { '●' };
            let label = Span::styled(format!("{bulb} {}", lamp.legend), readings.theme.lamp(light));
            Piece { label: label.into(), command: None }
        });
        let keys = Command::all(model, settings).filter_map(|(name, command)| {
            let chord = desk.keymap.chord(command);
            let legend = match command {
                Command::Key(id) => model
                    .keys
                    .get(id.0)
                    .filter(|key| key.group == KeyGroup::Auxiliary)?
                    .legend
                    .to_owned(),
                Command::Switch(_) if chord.is_some() => {
                    format!("{name}={}", session.switch_position(desk.station, name))
                }
                _ => return None,
            };
            let binding = chord.map(|chord| format!(" {chord}")).unwrap_or_default();
            let label = Line::from_iter([
                Span::styled(format!(" {legend} "), INVERSE.patch(FAINT)),
                Span::raw(binding),
            ]);
            Some(Piece { label, command: Some(command) })
        });
        Self { lamps: lamps.collect(), keys: keys.collect() }
    }

    /// The width of its widest key.
    pub(super) fn least_width(&self) -> u16 {
        self.keys.iter().map(width).max().unwrap_or(u16::MAX)
    }

    /// How many rows all of it takes.
    pub(super) fn rows_at(&self, columns: u16) -> u16 {
        height(&self.lamps, columns) + height(&self.keys, columns)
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
            for (piece, place) in pieces.iter().zip(grid(pieces, area.width)) {
                let place =
                    Rect { x: area.x + place.x, y: area.y + place.y, ..place }.intersection(area);
                (&piece.label).render(place, frame);
                targets.extend(piece.command.map(|command| (place, Target::Command(command))));
            }
            let used = height(pieces, area.width).min(area.height);
            (area.y, area.height) = (area.y + used, area.height - used);
        }
    }
}

const GAP: u16 = 2;

fn width(piece: &Piece<'_>) -> u16 {
    u16::try_from(piece.label.width()).unwrap_or(0)
}

fn height(pieces: &[Piece<'_>], columns: u16) -> u16 {
    grid(pieces, columns).last().map_or(0, |last| last.bottom())
}

/// A place for each piece, row by row, in as many columns as fit, each as wide as it needs.
fn grid(pieces: &[Piece<'_>], columns: u16) -> Vec<Rect> {
    let widths_for = |across: usize| -> Vec<u16> {
        let widest = |column| pieces.iter().skip(column).step_by(across).map(width).max();
        (0..across).map(|column| widest(column).unwrap_or(0) + GAP).collect()
    };
    let span = |widths: &[u16]| widths.iter().sum::<u16>().saturating_sub(GAP);
    let mut tries = (2..=pieces.len()).rev().map(widths_for);
    let widths = tries.find(|widths| span(widths) <= columns).unwrap_or_else(|| widths_for(1));
    let indent = columns.saturating_sub(span(&widths)) / 2;
    let rows = pieces.chunks(widths.len()).zip(0..);
    rows.flat_map(|(row, y)| {
        let lefts = widths.iter().scan(indent, |x, width| Some(std::mem::replace(x, *x + width)));
        row.iter().zip(lefts).map(move |(piece, x)| Rect::new(x, y, width(piece), 1))
    })
    .collect()
}
