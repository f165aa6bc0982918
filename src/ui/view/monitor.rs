//! The line monitor's pane.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Paragraph, Widget};

use super::pane_scroll::{PaneScroll, columns_in_view, rows_in_view};
use crate::engine::parity;
use crate::history::monitor::{ByteLog, Monitor, Row};
use crate::terminal::notation::{self, printable};
use crate::terminal::{Direction, NoteKind};
use crate::ui::theme::{FAINT, STRONG};

pub(super) fn draw(monitor: &Monitor, scroll: &mut PaneScroll, area: Rect, frame: &mut Buffer) {
    let height = usize::from(area.height.saturating_sub(1));
    let (title, lines) = contents(monitor, height, area.width.into(), scroll);
    let (left, more) = columns_in_view(scroll, &lines, area.width);
    let rule = Block::new()
        .borders(Borders::TOP)
        .border_style(FAINT)
        .title(Span::styled(format!(" {title} {more}"), STRONG.not_dim()));
    Paragraph::new(lines).block(rule).scroll((0, left)).render(area, frame);
}

fn contents(
    monitor: &Monitor,
    height: usize,
    width: usize,
    scroll: &mut PaneScroll,
) -> (String, Vec<Line<'static>>) {
    let title = format!(
        "Line: {} in, {} out, {} errors, {} retries, {} bad parity",
        monitor.received.count,
        monitor.sent.count,
        monitor.errors,
        monitor.retries,
        monitor.parity_errors
    );
    let latest = |label: &str, traffic: &ByteLog| {
        let codes: Vec<u8> =
            traffic.latest.iter().map(|&byte| parity::strip(monitor.code, byte)).collect();
        let text = notation::line_codes(monitor.code, &codes);
        let tail = text
            .get(text.len().saturating_sub(width.saturating_sub(label.len()))..)
            .unwrap_or_default();
        let whole = tail.trim_start_matches(|c: char| c.is_ascii_alphanumeric()).strip_prefix('>');
        Line::styled(format!("{label}{}", whole.filter(|_| tail != text).unwrap_or(tail)), FAINT)
    };
    let mut summary =
        vec![latest("last in:  ", &monitor.received), latest("last out: ", &monitor.sent)];
    summary.extend(monitor.diagnosis().map(|text| Line::styled(text, STRONG)));

    let rows = rows_in_view(scroll, monitor.rows.len(), height.saturating_sub(summary.len()));
    (title, monitor.rows.range(rows).map(describe_row).chain(summary).collect())
}

fn describe_row(row: &Row) -> Line<'static> {
    let notes = row.notes.iter().map(|note| {
        let arrow = if note.direction == Direction::Received { '←' } else { '→' };
        let style = match note.kind {
            NoteKind::Idle => FAINT,
            NoteKind::Message => ratatui::style::Style::new(),
            NoteKind::Error | NoteKind::Retry => STRONG,
        };
        Span::styled(format!("{arrow} {}  ", printable(&note.text)), style)
    });
    let repeats = (row.repeats > 1).then(|| Span::raw(format!("{}× ", row.repeats)));
    repeats.into_iter().chain(notes).collect()
}
