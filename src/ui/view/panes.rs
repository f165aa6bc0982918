//! What lies below the screen: the drives, the demo's tips, the paper and the line monitor.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Borders, Paragraph, Widget};

use super::indicators::Indicators;
use crate::config::Command;
use crate::engine::parity;
use crate::history::monitor::{ByteLog, Monitor, Row};
use crate::host::teletype;
use crate::line::LineSpec;
use crate::media::paper::Printout;
use crate::run::Runtime;
use crate::terminal::notation::{self, printable};
use crate::terminal::{Direction, DriveView, Motion, NoteKind};
use crate::ui::state::{Pane, UiState};
use crate::ui::theme::{FAINT, STRONG};

/// The most of a cassette's label that is shown.
const LABEL_WIDTH: usize = 19;

/// The rows directly under the screen.
pub(super) fn notes(
    state: &UiState,
    runtime: &Runtime,
    indicators: &Indicators,
) -> Vec<Line<'static>> {
    let drives: Vec<_> = indicators
        .drives
        .iter()
        .zip(1..)
        .map(|(drive, number)| describe_drive(drive, number))
        .collect();
    let drives = (!drives.is_empty()).then(|| Line::raw(drives.join("  ")));
    let setup = runtime.engine.setup();
    let tips = match runtime.line_spec() {
        LineSpec::Demo => (setup.model.demo_tips)(&setup.settings),
        LineSpec::Run(_) | LineSpec::Via(_) => setup.model.program_tips,
        _ => &[],
    };
    let via = matches!(runtime.line_spec(), LineSpec::Via(_)).then_some(&teletype::TIP);
    let tips = tips.iter().chain(via).map(|tip| {
        // Every other part is between braces.
        let spans = tip.split(['{', '}']).enumerate().map(|(index, part)| {
            match Command::named(setup.model, &setup.settings, part) {
                Ok(command) if index % 2 == 1 => Span::styled(state.binding(command), STRONG),
                _ => Span::raw(part),
            }
        });
        Line::from_iter(spans)
    });
    drives.into_iter().chain(tips).collect()
}

fn describe_drive(drive: &DriveView, number: usize) -> String {
    let Some(label) = &drive.label else { return format!("{:37}", format!("Tape {number} empty")) };
    let label: Vec<char> = printable(label.strip_suffix(".tap").unwrap_or(label)).chars().collect();
    let label = match label.len().checked_sub(LABEL_WIDTH) {
        Some(excess @ 1..) => format!("…{}", String::from_iter(&label[excess + 1..])),
        _ => String::from_iter(label),
    };
    let motion = match drive.motion {
        Motion::Still if drive.write_protected => "PROT",
        Motion::Still => "",
        Motion::Reading => "READ",
        Motion::Writing => "WRITE",
        Motion::Backing => "BACK",
        Motion::Rewinding => "REW",
    };
    format!("{:37}", format!("Tape {number} {label} {}/{} {motion}", drive.position, drive.blocks))
}

pub(super) fn draw(state: &mut UiState, runtime: &Runtime, area: Rect, frame: &mut Buffer) {
    let height = usize::from(area.height.saturating_sub(1));
    let (title, lines) = match (
        state.pane,
        runtime.recorders.printers.printouts.get(state.printer).or(runtime
            .recorders
            .printers
            .printouts
            .first()),
    ) {
        (None, _) => return,
        (Some(Pane::Monitor), _) => {
            monitor(&runtime.recorders.monitor, height, area.width.into(), &mut state.pane_offset.0)
        }
        (Some(Pane::Paper), Some(printer)) => paper(printer, height, &mut state.pane_offset.0),
        (Some(Pane::Paper), None) => ("No printer is fitted".to_owned(), Vec::new()),
    };
    let widest = lines.iter().map(Line::width).max().unwrap_or(0);
    state.pane_offset.1 = state.pane_offset.1.min(widest.saturating_sub(area.width.into()));
    let more =
        if widest > state.pane_offset.1 + usize::from(area.width) { "more → " } else { "" };
    let rule = Block::new()
        .borders(Borders::TOP)
        .border_style(FAINT)
        .title(Span::styled(format!(" {title} {more}"), STRONG.not_dim()));
    let left = u16::try_from(state.pane_offset.1).unwrap_or(0);
    Paragraph::new(lines).block(rule).scroll((0, left)).render(area, frame);
}

/// The rows in view of `count`, when scrolled `back` from the newest, which is kept in range.
fn window(count: usize, height: usize, back: &mut usize) -> std::ops::Range<usize> {
    *back = count.saturating_sub(height).min(*back);
    (count - *back).saturating_sub(height)..count - *back
}

fn paper(printer: &Printout, height: usize, back: &mut usize) -> (String, Vec<Line<'static>>) {
    let (count, name) = (printer.line_count(), &printer.spec().name);
    let rows = window(count, height, back);
    let title = match count {
        0 => format!("Paper ({name}): nothing is printed yet"),
        _ => format!("Paper ({name}): lines {}-{} of {count}", rows.start + 1, rows.end),
    };
    (title, rows.map(|row| Line::raw(printer.line(row))).collect())
}

fn monitor(
    monitor: &Monitor,
    height: usize,
    width: usize,
    back: &mut usize,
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

    let rows = window(monitor.rows.len(), height.saturating_sub(summary.len()), back);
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
