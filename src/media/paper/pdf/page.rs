//! Drawing one form: ten columns and six lines to the inch. Lengths are in points.

use pdf_writer::types::LineCapStyle;
use pdf_writer::{Content, Name, Rect, Str, TextStr};

use super::typeface::{Font, Letter};
use crate::media::paper::line::{self, Size, Strike};
use crate::media::paper::stationery::{Stationery, Stock};
use crate::terminal::{Overprint, PrinterSpec};

const INCH: f32 = 72.0;
const COLUMN_WIDTH: f32 = INCH / 10.0;
const LINE_HEIGHT: f32 = INCH / 6.0;
/// Courier at this size has ten columns to the inch.
const FONT_SIZE: f32 = 12.0;
const BASELINE: f32 = 2.75;
const SMALL_CAPITAL_HEIGHT: f32 = 0.75;

/// The strip on each side that holds the sprocket holes.
const STRIP: f32 = INCH / 2.0;
/// From the paper's edge to the first column, which makes 80 columns the usual 9½ inches.
const MARGIN: f32 = STRIP + INCH / 4.0;
/// The height of a green band, and the distance between holes.
const BAND: f32 = INCH / 2.0;
const HOLE: f32 = INCH * 5.0 / 32.0;

/// The size of a sheet, and how its overstrikes are read.
#[derive(Clone, Copy)]
pub(super) struct Form {
    pub(super) columns: usize,
    lines: usize,
    /// The blank paper above the first line, and below the last.
    top_margin: f32,
    overprint: Overprint,
}

impl Form {
    pub(super) fn new(spec: &PrinterSpec, stationery: Stationery) -> Self {
        Self {
            columns: stationery.columns.unwrap_or(spec.columns).max(1),
            lines: stationery.lines.unwrap_or(spec.form_lines).max(1),
            // A length that was chosen is that of some real paper, and is kept exactly. The margin
            // is added to the printer's form, so that a full form still fits on one page.
            top_margin: if stationery.lines.is_some() { 0.0 } else { BAND },
            overprint: spec.overprint,
        }
    }

    pub(super) fn bounds(self) -> Rect {
        let width = self.columns as f32 * COLUMN_WIDTH + 2.0 * MARGIN;
        Rect::new(0.0, 0.0, width, self.lines as f32 * LINE_HEIGHT + 2.0 * self.top_margin)
    }

    /// Draws the paper itself.
    pub(super) fn background(self, stock: Stock) -> Vec<u8> {
        let mut content = Content::new();
        content.save_state();
        if stock == Stock::GreenBar {
            self.draw_green_bar(&mut content);
        }
        content.restore_state();
        // Readers join this to the page's own contents.
        [&content.finish()[..], b"\n"].concat()
    }

    fn draw_green_bar(self, content: &mut Content) {
        let Rect { x2: width, y2: height, .. } = self.bounds();
        let band_tops =
            (0_u16..).map(|band| height - f32::from(band) * BAND).take_while(|&top| top > 0.0);

        content.set_fill_rgb(0.85, 0.94, 0.85);
        for top in band_tops.clone().step_by(2) {
            content.rect(STRIP, top - BAND, width - 2.0 * STRIP, BAND);
        }
        content.fill_nonzero();

        // A line of no length, with round ends, is a disc.
        content.set_stroke_gray(0.8).set_line_width(HOLE).set_line_cap(LineCapStyle::RoundCap);
        for y in band_tops.map(|top| top - BAND / 2.0) {
            for x in [STRIP / 2.0, width - STRIP / 2.0] {
                content.move_to(x, y).line_to(x, y);
            }
        }
        content.stroke();
    }
}

/// The printing on one form.
pub(super) struct Page {
    form: Form,
    content: Content,
    rows: usize,
    /// The font last chosen; `None` until something is drawn.
    font: Option<Font>,
}

impl Page {
    pub(super) fn new(form: Form) -> Self {
        let mut content = Content::new();
        content.begin_text();
        Self { form, content, rows: 0, font: None }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.font.is_none()
    }

    pub(super) fn is_full(&self) -> bool {
        self.rows == self.form.lines
    }

    /// Draws the next row. A search sees one glyph in each place, and not what lies under it.
    pub(super) fn add_row(&mut self, places: &[&[Strike]]) {
        self.rows += 1;
        let mut legible = Vec::new();
        let mut hidden = Vec::new();
        for place in places {
            if let Some(sign) = self.sign_made_by(place) {
                self.draw(&std::mem::take(&mut legible));
                self.draw_to_be_read_as(&sign.to_string(), place);
            } else {
                let top = place.iter().rposition(|strike| strike.glyph != '_').unwrap_or(0);
                legible.push(place[top]);
                hidden.extend(place[..top].iter().chain(&place[top + 1..]));
            }
        }
        self.draw(&legible);
        if !hidden.is_empty() {
            self.draw_to_be_read_as("", &hidden);
        }
    }

    /// The sign, such as `≠`, that these strikes make and that none of them is.
    fn sign_made_by(&self, place: &[Strike]) -> Option<char> {
        let (sign, _) = line::read(place, self.form.overprint);
        place.iter().all(|strike| strike.glyph != sign).then_some(sign)
    }

    fn draw_to_be_read_as(&mut self, text: &str, strikes: &[Strike]) {
        let span = Name(b"Span");
        self.content
            .begin_marked_content_with_properties(span)
            .properties()
            .actual_text(TextStr(text));
        self.draw(strikes);
        self.content.end_marked_content();
    }

    fn draw(&mut self, strikes: &[Strike]) {
        let is_courier = |strike: &Strike| Letter::of(strike.glyph).font == Font::Courier;
        let run_on = |a: &Strike, b: &Strike| {
            a.column < b.column && a.size == b.size && is_courier(a) && is_courier(b)
        };
        strikes.chunk_by(run_on).for_each(|run| self.draw_run(run));
    }

    /// Draws strikes that share a font and a size as one string.
    fn draw_run(&mut self, run: &[Strike]) {
        let Some(first) = run.first() else { return };
        let mut codes = Vec::new();
        for strike in run {
            codes.resize(strike.column - first.column, b' ');
            codes.push(Letter::of(strike.glyph).code);
        }
        let letter = Letter::of(first.glyph);
        if self.font.replace(letter.font) != Some(letter.font) {
            self.content.set_font(letter.font.name(), FONT_SIZE);
        }
        let height = if first.size == Size::Small { SMALL_CAPITAL_HEIGHT } else { 1.0 };
        let x = MARGIN + (first.column % self.form.columns) as f32 * COLUMN_WIDTH;
        let y =
            (self.form.lines - self.rows) as f32 * LINE_HEIGHT + self.form.top_margin + BASELINE;
        self.content.set_text_matrix([letter.stretch(), 0.0, 0.0, height, x, y]).show(Str(&codes));
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.content.end_text();
        self.content.finish().into_vec()
    }
}
