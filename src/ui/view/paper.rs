//! A printer's paper: fanfold that rises from the printer, and when it comes into view.

use std::mem;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::pane_scroll::{PaneScroll, columns_in_view, rows_in_view};
use crate::line::LineSpec;
use crate::media::paper::Printout;
use crate::run::Runtime;
use crate::ui::state::{MENU, Pane, UiState};
use crate::ui::theme::Theme;

/// The left edge, with room for all of it and without. The holes are ASCII because they move with
/// each line, and a console may draw a circle two columns wide.
const WIDE_EDGE: &str = " o : ";
const NARROW_EDGE: &str = "o:";

/// A green bar is half an inch deep.
const BAR_LINES: isize = 3;

/// Notices when a printer starts a job.
#[derive(Default)]
pub(super) struct PaperWatch {
    /// How many jobs each printer had begun.
    seen: Vec<usize>,
    /// The printer that has just started.
    started: Option<usize>,
    /// The paper had a place of its own in the last frame.
    had_place: bool,
}

impl PaperWatch {
    pub(super) fn notice_jobs(&mut self, state: &mut UiState, runtime: &Runtime) {
        let printouts = &runtime.recorders.printers.printouts;
        self.seen.resize(printouts.len(), 0);
        for (index, (seen, printout)) in self.seen.iter_mut().zip(printouts).enumerate() {
            if mem::replace(seen, printout.jobs_begun()) < printout.jobs_begun() {
                self.started = Some(index);
                state.is_stale = true;
            }
        }
        if self.started.is_some() && state.pane == Some(Pane::Monitor) {
            let menu = state.binding(MENU);
            state.tell(format_args!("Printing: {menu}, then `paper-pane`, shows it"));
        }
    }

    /// Shows the paper of a job that has started. Where the paper has a place of its own it stays,
    /// and in a demo it is there from the start.
    pub(super) fn bring_into_view(
        &mut self,
        state: &mut UiState,
        runtime: &Runtime,
        has_room: bool,
    ) {
        let started = self.started.take();
        let has_place = has_room && !self.seen.is_empty() && state.pane != Some(Pane::Monitor);
        let had_place = mem::replace(&mut self.had_place, has_place);
        let is_worth_seeing =
            *runtime.line_spec() == LineSpec::Demo || self.seen.iter().any(|&jobs| jobs > 0);
        match state.pane {
            Some(Pane::Monitor) => return,
            Some(Pane::Paper) if self.seen.is_empty() => state.pane = None,
            // Someone is reading it.
            Some(Pane::Paper) if state.is_scrolling || state.pane_offset != (0, 0) => return,
            Some(Pane::Paper) if had_place && !has_place => state.pane = None,
            None if started.is_some() || has_place && !had_place && is_worth_seeing => {
                state.pane = Some(Pane::Paper);
                state.is_pane_passing = true;
            }
            _ => {}
        }
        state.is_pane_passing &= !has_place && state.pane.is_some();
        state.printer = started.unwrap_or(state.printer);
    }
}

pub(super) fn draw(
    printout: &Printout,
    is_passing: bool,
    scroll: &mut PaneScroll,
    area: Rect,
    frame: &mut Buffer,
    theme: &Theme,
) {
    let look = theme.fanfold();
    let columns = u16::try_from(printout.spec().columns).unwrap_or(area.width);
    let with_edges = |edge: &str| columns.saturating_add(2 * edge.chars().count() as u16);
    let edge = if with_edges(WIDE_EDGE) <= area.width { WIDE_EDGE } else { NARROW_EDGE };
    let sheet = Rect { height: area.height.saturating_sub(1), ..area }
        .centered_horizontally(Constraint::Length(with_edges(edge)));
    let text = sheet.inner(Margin::new(edge.chars().count() as u16, 0));

    let count = printout.line_count();
    let shown = rows_in_view(scroll, count, sheet.height.into());
    let lines: Vec<_> = shown.clone().map(|line| Line::raw(printout.line(line))).collect();
    let (left, more) = columns_in_view(scroll, &lines, text.width);

    // The newest line is next to the printer. Those before the first are the last sheet's.
    let numbers = shown.end as isize - sheet.height as isize..;
    for (row, number) in text.rows().zip(numbers) {
        let whole = Rect { x: sheet.x, width: sheet.width, ..row };
        frame.set_style(whole, look.edge);
        let hole = if number % 2 == 0 { 'o' } else { ' ' };
        for (sign, inset) in edge.chars().zip(0..) {
            for x in [whole.left() + inset, whole.right() - 1 - inset] {
                frame[(x, row.y)].set_char(if sign == 'o' { hole } else { sign });
            }
        }
        let is_on_bar = number.div_euclid(BAR_LINES) % 2 == 0;
        frame.set_style(row, Style::reset().patch(if is_on_bar { look.bar } else { look.plain }));
        let line = usize::try_from(number).ok();
        if line.is_none_or(|line| printout.ends_form(line)) && number >= -1 {
            match line.filter(|&line| !printout.line(line).is_empty()) {
                Some(_) => frame.set_style(row, Style::new().underlined()),
                None => Line::styled("- ".repeat(row.width.into()), look.edge).render(row, frame),
            }
        }
    }
    let blank_rows = text.height.saturating_sub(lines.len() as u16);
    let printed = Rect { y: text.y + blank_rows, height: text.height - blank_rows, ..text };
    Paragraph::new(lines).scroll((0, left)).render(printed, frame);

    let title = &printout.spec().title;
    let progress = match count {
        0 => "nothing is printed yet".to_owned(),
        _ => format!("lines {}-{} of {count}", shown.start + 1, shown.end),
    };
    let leaving = if is_passing { "· typing puts it away" } else { "" };
    let labels = [
        format!("{title} · {progress} {more}{leaving}"),
        format!("{title} · {progress} {more}"),
        title.clone(),
    ];
    let printer = Rect { y: sheet.bottom(), height: area.height - sheet.height, ..area }
        .centered_horizontally(Constraint::Length(sheet.width.saturating_add(4)));
    frame.set_style(printer, look.printer);
    let mut labels = labels.into_iter().map(Line::raw);
    if let Some(label) = labels.find(|label| label.width() <= printer.width.into()) {
        label.centered().render(printer, frame);
    }
}
