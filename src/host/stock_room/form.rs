//! The protected form on which a part is changed.

use super::pages::{PageBuilder, TITLE};
use super::stock::{Draft, ITEMS, PartNumber};
use crate::host::application::{Content, DisplayLimits};
use crate::host::form::{Form, Part};

type Row = Vec<Part>;

/// The form, in the best layout that fits; none if the display cannot show it.
pub(super) fn draw(
    pages: &PageBuilder,
    number: Option<PartNumber>,
    draft: &Draft,
) -> Option<Content> {
    let PageBuilder { limits, notice } = pages;
    let text = |text: &str| match text {
        "" => Row::new(),
        text => vec![Part::Label(limits.spell(text))],
    };
    let fields = |label: fn(&str) -> String| {
        ITEMS.iter().zip(draft).map(move |(item, value)| {
            let mut value = limits.spell(value);
            value.truncate(item.width);
            let label = Part::Label(limits.spell(&label(item.label)));
            vec![label, Part::field(item.width, value)]
        })
    };
    let heading = number.map_or("New part".to_owned(), |number| format!("Part {number}"));
    let send = limits.send_key;

    let mut full = vec![text(TITLE), text(&"-".repeat(TITLE.len())), text("")];
    full.extend([text(&format!("    {heading}")), text("")]);
    full.extend(fields(|label| format!("    {label:<9}")));
    full.push(text(""));
    full.extend((!notice.is_empty()).then(|| text(notice)));
    full.push(text(&format!("Fill in the fields, then press {send} to save.")));

    let mut terse = vec![text(if notice.is_empty() { &heading } else { notice })];
    terse.extend(fields(str::to_owned));
    terse.push(text(&format!("{send} saves.")));

    let mut layouts = [full, terse].into_iter();
    layouts.find(|rows| limits.has_forms && fits(limits, rows)).map(Form::of).map(Content::Form)
}

/// Measures a form as the page that takes as much of the display.
pub(super) fn fits(limits: &DisplayLimits, rows: &[Row]) -> bool {
    let as_text = |part: &Part| match part {
        Part::Label(label) => label.clone(),
        Part::Field { width, value, .. } => format!(" {value:width$} "),
    };
    limits.holds(rows.iter().map(|row| row.iter().map(as_text).collect::<String>())) == rows.len()
}
