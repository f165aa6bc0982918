//! The protected form on which a part is changed.

use super::pages::{PageBuilder, TITLE};
use super::stock::{Draft, ITEMS, PartNumber};
use crate::host::application::Content;
use crate::host::form::{Form, Part};

/// A display with less memory than this gets the terse layout.
const FULL_LAYOUT_MEMORY: usize = 300;

pub(super) fn draw(pages: &PageBuilder, number: Option<PartNumber>, draft: &Draft) -> Content {
    let PageBuilder { limits, notice } = pages;
    let text = |text: &str| vec![Part::Label(text.to_owned())];
    let fields = |label: fn(&str) -> String| {
        ITEMS.iter().zip(draft).map(move |(item, value)| {
            let value = value.get(..item.width).unwrap_or(value);
            vec![Part::Label(label(item.label)), Part::field(item.width, value)]
        })
    };
    let heading = number.map_or("New part".to_owned(), |number| format!("Part {number}"));
    let send = limits.send_key;

    let mut rows = Vec::new();
    if limits.memory < FULL_LAYOUT_MEMORY {
        rows.push(text(if notice.is_empty() { &heading } else { notice }));
        rows.extend(fields(str::to_owned));
        rows.push(text(&format!("{send} saves.")));
    } else {
        rows.extend([text(TITLE), text(&"-".repeat(TITLE.len())), text("")]);
        rows.extend([text(&format!("    {heading}")), text("")]);
        rows.extend(fields(|label| format!("    {label:<9}")));
        rows.push(text(""));
        rows.extend((!notice.is_empty()).then(|| text(notice)));
        rows.push(text(&format!("Fill in the fields, then press {send} to save.")));
    }
    Content::Form(Form::of(rows))
}
