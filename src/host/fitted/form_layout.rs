//! A form's rows, made narrow enough for a display.

use std::ops::Range;

use super::wrap::wrap;
use crate::host::application::DisplayLimits;
use crate::host::form::Part;

/// The marks on each side of a field.
const MARKS: usize = 2;

/// A piece of one row.
#[derive(Clone)]
pub(super) enum Span {
    Label(String),
    /// Some of a field's cells. It is all of them unless the field is wider than a row.
    Field {
        field: usize,
        cells: Range<usize>,
        is_secret: bool,
    },
}

/// Rows of at most `width` columns, whose fields count from `first_field`.
pub(super) fn lay_out(
    rows: &[Vec<Part>],
    first_field: usize,
    width: usize,
    limits: &DisplayLimits,
) -> Vec<Vec<Span>> {
    let width = width.max(MARKS + 1);
    let mut layout = Layout { rows: Vec::new(), row: Vec::new(), free: width, width };
    let mut field = first_field;
    for parts in rows {
        let parts = spelt(parts, limits);
        for part in squeezed(&parts, width).unwrap_or(parts) {
            match part {
                Part::Label(label) => layout.add_label(&label),
                Part::Field { width, is_secret, .. } => {
                    layout.add_field(field, width, is_secret);
                    field += 1;
                }
            }
        }
        layout.end_row();
    }
    layout.rows
}

fn spelt(parts: &[Part], limits: &DisplayLimits) -> Vec<Part> {
    let spell = |part: &Part| match part {
        Part::Label(label) => Part::Label(limits.spell(label)),
        field => field.clone(),
    };
    let mut parts: Vec<_> = parts.iter().map(spell).collect();
    if let Some(Part::Label(last)) = parts.last_mut() {
        last.truncate(last.trim_end().len());
    }
    parts
}

/// The row with just enough of its spacing taken out to fit, if that is enough.
fn squeezed(parts: &[Part], width: usize) -> Option<Vec<Part>> {
    let mut excess = parts.iter().map(Part::columns).sum::<usize>().saturating_sub(width);
    let mut parts = parts.to_vec();
    for (index, part) in parts.iter_mut().enumerate().rev() {
        let Part::Label(label) = part else { continue };
        while (1..width).contains(&excess)
            && let Some(at) =
                label.rfind("  ").or((index == 0 && label.starts_with(' ')).then_some(0))
        {
            label.remove(at);
            excess -= 1;
        }
    }
    (excess == 0).then_some(parts)
}

struct Layout {
    rows: Vec<Vec<Span>>,
    row: Vec<Span>,
    /// The columns left in that row.
    free: usize,
    width: usize,
}

impl Layout {
    fn end_row(&mut self) {
        self.rows.push(std::mem::take(&mut self.row));
        self.free = self.width;
    }

    fn add(&mut self, span: Span, columns: usize) {
        if columns > self.free {
            self.end_row();
        }
        self.row.push(span);
        self.free -= columns;
    }

    fn add_label(&mut self, label: &str) {
        if label.len() <= self.width {
            return self.add(Span::Label(label.to_owned()), label.len());
        }
        for row in wrap(label, self.width) {
            if !self.row.is_empty() {
                self.end_row();
            }
            self.add_label(&row);
        }
    }

    fn add_field(&mut self, field: usize, width: usize, is_secret: bool) {
        let widest = self.width - MARKS;
        for start in (0..width).step_by(widest) {
            let cells = start..width.min(start + widest);
            let columns = cells.len() + MARKS;
            self.add(Span::Field { field, cells, is_secret }, columns);
        }
    }
}
