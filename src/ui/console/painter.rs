//! Bringing the console from the last frame to the next in few bytes.
//!
//! ratatui's own backend moves the cursor and resets the style on every frame. This one
//! remembers both, so that a character echoed at the cursor costs one byte.

use std::io::Write;

use crossterm::cursor::{Hide, MoveTo, SetCursorStyle, Show};
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{Clear, ClearType};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::dialect::Dialect;
use super::glyphs::{self, Glyphs};
use crate::terminal::CursorShape;

/// Clicks and the wheel, without the motion reports that would wake an idle program.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";

/// A frame longer than this hides the cursor, which would otherwise be seen darting about.
const FLICKERS_AT: usize = 64;

const ATTRIBUTES: [(Modifier, &str); 5] = [
    (Modifier::BOLD, ";1"),
    (Modifier::DIM, ";2"),
    (Modifier::UNDERLINED, ";4"),
    (Modifier::SLOW_BLINK, ";5"),
    (Modifier::REVERSED, ";7"),
];

/// Where the console's own cursor is shown. The console blinks it, so no timer is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Caret {
    pub(crate) position: Position,
    pub(crate) shape: CursorShape,
}

/// Foreground, background and attributes.
type Pen = (Color, Color, Modifier);

/// A cell as it is remembered: in a fifth of the room, and compared in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Look {
    /// The bytes of its symbol. Those of a longer one, which has combining marks, are folded.
    symbol: u32,
    pen: u32,
}

impl Look {
    const BLANK: Self = Self { symbol: b' ' as u32, pen: 0 };
    const COVERED: Self = Self { symbol: 0, pen: 0 };

    fn of(cell: &Cell) -> Self {
        let fold = |sum: u32, byte| sum.rotate_left(8) ^ u32::from(byte);
        let colour =
            |colour| if let Color::Indexed(index) = colour { 1 + u32::from(index) } else { 0 };
        let pen = u32::from(cell.modifier.bits()) << 18 | colour(cell.fg) << 9 | colour(cell.bg);
        Self { symbol: cell.symbol().bytes().fold(0, fold), pen }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Painter {
    pub(super) unwritten: Vec<u8>,
    area: Rect,
    /// What each cell of the console holds, row by row.
    shown: Vec<Look>,
    glyphs: Glyphs,
    has_pc_font: bool,
    /// Where the next glyph lands, when that is known.
    position: Option<Position>,
    pen: Pen,
    shape: Option<CursorShape>,
    is_cursor_shown: bool,
    has_mouse: bool,
    /// Where in `unwritten` the frame being painted began.
    frame_start: Option<usize>,
}

impl std::fmt::Write for Painter {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.write(text);
        Ok(())
    }
}

impl Painter {
    pub(super) fn new(dialect: Dialect) -> Self {
        Self { has_pc_font: dialect == Dialect::Linux, ..Self::default() }
    }

    pub(crate) fn area(&self) -> Rect {
        self.area
    }

    /// Clears the console, which is now of this size.
    pub(crate) fn reset(&mut self, area: Rect) {
        self.area = area;
        self.shown = vec![Look::BLANK; area.area() as usize];
        self.position = None;
        self.pen = Pen::default();
        self.is_cursor_shown = false;
        self.shape = None;
        self.write(if self.has_mouse { MOUSE_ON } else { "" });
        self.queue(Hide);
        self.queue(SetAttribute(Attribute::Reset));
        self.queue(Clear(ClearType::All));
    }

    pub(crate) fn use_glyphs(&mut self, glyphs: Glyphs) {
        if std::mem::replace(&mut self.glyphs, glyphs) != glyphs {
            self.reset(self.area());
        }
    }

    pub(crate) fn capture_mouse(&mut self, wanted: bool) {
        if std::mem::replace(&mut self.has_mouse, wanted) != wanted {
            self.write(if wanted { MOUSE_ON } else { MOUSE_OFF });
        }
    }

    pub(crate) fn ring_bell(&mut self) {
        self.write("\x07");
    }

    /// Paints whatever differs in a whole frame.
    pub(crate) fn paint(&mut self, frame: &Buffer) {
        let mut covered = 0;
        for (position, cell) in frame.area.positions().zip(&frame.content) {
            // The cell after a wide glyph is under it.
            if covered > 0 && self.glyphs == Glyphs::Unicode {
                covered -= 1;
                self.note_look(position, Look::COVERED);
                continue;
            }
            let symbol = cell.symbol();
            covered = if symbol.len() == 1 { 0 } else { symbol.width().saturating_sub(1) };
            self.paint_cell(position, cell);
        }
    }

    /// Says whether that is a change.
    fn note_look(&mut self, Position { x, y }: Position, look: Look) -> bool {
        let index = usize::from(y) * usize::from(self.area.width) + usize::from(x);
        let shown = self.shown.get_mut(index).filter(|_| x < self.area.width);
        shown.is_some_and(|shown| std::mem::replace(shown, look) != look)
    }

    /// Paints one cell, if it differs.
    pub(crate) fn paint_cell(&mut self, position: Position, cell: &Cell) {
        if !self.note_look(position, Look::of(cell)) {
            return;
        }
        self.frame_start.get_or_insert(self.unwritten.len());
        self.move_to(position);
        self.take_pen((cell.fg, cell.bg, cell.modifier));
        let next = Position::new(position.x + 1, position.y);
        self.position = self.area().contains(next).then_some(next);
        let symbol = cell.symbol();
        // Most cells hold plain ASCII, which needs none of the care that follows.
        if let &[code @ b' '..=b'~'] = symbol.as_bytes() {
            return self.unwritten.push(code);
        }
        // The last line of defence: whatever is in a cell, no control code is written.
        if symbol.is_ascii() || self.glyphs == Glyphs::Ascii || symbol.contains(char::is_control) {
            self.write(glyphs::stand_in(symbol).encode_utf8(&mut [0; 4]));
        } else {
            self.write(if self.has_pc_font { glyphs::in_pc_font(symbol) } else { symbol });
            // Consoles disagree on the width of signs such as Δ, so the place is not presumed.
            // A rule is taken on trust, since placing each piece would treble its cost.
            self.position.take_if(|_| symbol != "─");
        }
    }

    /// Ends a frame by placing the cursor.
    pub(crate) fn finish(&mut self, caret: Option<Caret>) {
        if let Some(start) = self.frame_start.take()
            && self.unwritten.len() - start > FLICKERS_AT
        {
            let frame = self.unwritten.split_off(start);
            self.show_cursor(false);
            self.unwritten.extend(frame);
        }
        if let Some(Caret { position, shape }) = caret {
            self.move_to(position);
            if self.shape.replace(shape) != Some(shape) {
                self.queue(match shape {
                    CursorShape::BlinkingBlock => SetCursorStyle::BlinkingBlock,
                    CursorShape::SteadyBlock => SetCursorStyle::SteadyBlock,
                    CursorShape::BlinkingUnderline => SetCursorStyle::BlinkingUnderScore,
                    CursorShape::BlinkingBar => SetCursorStyle::BlinkingBar,
                });
            }
        }
        self.show_cursor(caret.is_some());
    }

    fn show_cursor(&mut self, wanted: bool) {
        match (std::mem::replace(&mut self.is_cursor_shown, wanted), wanted) {
            (false, true) => self.queue(Show),
            (true, false) => self.queue(Hide),
            _ => {}
        }
    }

    fn move_to(&mut self, position: Position) {
        if self.position.replace(position) != Some(position) {
            self.queue(MoveTo(position.x, position.y));
        }
    }

    fn take_pen(&mut self, pen: Pen) {
        if std::mem::replace(&mut self.pen, pen) == pen {
            return;
        }
        let (foreground, background, modifiers) = pen;
        self.write("\x1b[0");
        for (_, code) in ATTRIBUTES.into_iter().filter(|(flag, _)| modifiers.contains(*flag)) {
            self.write(code);
        }
        for (colour, base) in [(foreground, 30), (background, 40)] {
            // A console with few colours may know only the short forms.
            _ = match colour {
                Color::Indexed(index @ ..8) => write!(self.unwritten, ";{}", base + index),
                Color::Indexed(index @ ..16) => write!(self.unwritten, ";{}", base + 52 + index),
                Color::Indexed(index) => write!(self.unwritten, ";{};5;{index}", base + 8),
                _ => Ok(()),
            };
        }
        self.write("m");
    }

    fn queue(&mut self, command: impl crossterm::Command) {
        // crossterm's own `queue` may act on this process's console, where this one is another's.
        _ = command.write_ansi(self);
    }

    pub(super) fn write(&mut self, text: &str) {
        self.unwritten.extend_from_slice(text.as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn paint(painter: &mut Painter, text: &str, column: u16) -> String {
        let mut frame = Buffer::empty(painter.area());
        text.chars().zip(0..).for_each(|(glyph, x)| _ = frame[(x, 0)].set_char(glyph));
        painter.unwritten.clear();
        painter.paint(&frame);
        painter.finish(Some(Caret {
            position: Position::new(column, 0),
            shape: CursorShape::default(),
        }));
        String::from_utf8(painter.unwritten.clone()).unwrap()
    }

    fn painter() -> Painter {
        let mut painter = Painter::default();
        painter.reset(Rect::new(0, 0, 20, 2));
        paint(&mut painter, "", 0);
        painter
    }

    #[test]
    fn a_character_at_the_cursor_costs_one_byte_and_no_change_costs_none() {
        let mut painter = painter();
        assert_eq!(paint(&mut painter, "a", 1), "a");
        assert_eq!(paint(&mut painter, "ab", 2), "b");
        assert_eq!(paint(&mut painter, "ab", 2), "");
    }

    #[test]
    fn what_follows_a_sign_of_doubtful_width_is_placed_afresh() {
        assert_eq!(paint(&mut painter(), "Δx", 2), "Δ\x1b[1;2Hx");
    }

    #[test]
    fn the_ascii_set_has_stand_ins() {
        let mut painter = painter();
        painter.use_glyphs(Glyphs::Ascii);
        assert!(paint(&mut painter, "Δ■é", 3).contains("^#?"));
    }

    #[test]
    fn the_linux_console_gets_signs_that_its_font_has() {
        let mut painter = Painter { has_pc_font: true, ..painter() };
        assert!(paint(&mut painter, "╭", 1).starts_with('┌'));
    }

    #[test]
    fn a_control_code_in_a_cell_is_never_written() {
        let mut painter = painter();
        let mut cell = Cell::default();
        painter.unwritten.clear();
        for (code, x) in ['\x07', '\x1b', '\u{9b}'].into_iter().zip(0..) {
            painter.paint_cell(Position::new(x, 0), cell.set_char(code));
        }
        assert_eq!(painter.unwritten, b"???");
    }
}
