//! Painting on a console that knows no escape sequences: Windows's legacy console, and Wine's.
//!
//! It acts on just those that the painter sends.

use std::io::{self, Write};
use std::os::windows::io::AsRawHandle;

use vte::{Params, Parser, Perform};
use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::System::Console::{
    CHAR_INFO, CHAR_INFO_0, COMMON_LVB_UNDERSCORE, CONSOLE_CURSOR_INFO, CONSOLE_SCREEN_BUFFER_INFO,
    COORD, GetConsoleScreenBufferInfo, SMALL_RECT, SetConsoleCursorInfo, SetConsoleCursorPosition,
    WriteConsoleOutputW,
};

use crate::platform::windows::calls::check;
use crate::terminal::ascii::BEL;

const BLUE: u16 = 1;
const GREEN: u16 = 2;
const RED: u16 = 4;
const BRIGHT: u16 = 8;
const GREY: u16 = RED | GREEN | BLUE;

fn console() -> HANDLE {
    io::stdout().as_raw_handle()
}

/// The part of the console's buffer that is in view.
#[derive(Clone, Copy, Default)]
pub(super) struct Window {
    corner: COORD,
    pub(super) columns: u16,
    pub(super) rows: u16,
    pub(super) cursor: (i16, i16),
    /// The console's own foreground and background.
    colours: [u16; 2],
}

impl Window {
    pub(super) fn find() -> io::Result<Self> {
        let mut found = CONSOLE_SCREEN_BUFFER_INFO::default();
        // SAFETY: the structure is whole.
        check(unsafe { GetConsoleScreenBufferInfo(console(), &mut found) })?;
        let view = found.srWindow;
        Ok(Self {
            corner: COORD { X: view.Left, Y: view.Top },
            columns: view.Right.abs_diff(view.Left) + 1,
            rows: view.Bottom.abs_diff(view.Top) + 1,
            cursor: (found.dwCursorPosition.X, found.dwCursorPosition.Y),
            colours: [found.wAttributes & 0xF, found.wAttributes >> 4 & 0xF],
        })
    }

    fn place(&self, (column, row): (u16, u16)) -> COORD {
        let COORD { X: left, Y: top } = self.corner;
        COORD { X: left.saturating_add_unsigned(column), Y: top.saturating_add_unsigned(row) }
    }
}

#[derive(Default)]
pub(super) struct Interpreter {
    parser: Parser,
    brush: Brush,
}

impl Interpreter {
    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.brush.window = Window::find()?;
        self.parser.advance(&mut self.brush, bytes);
        self.brush.flush();
        // SAFETY: it takes no pointer.
        unsafe { SetConsoleCursorPosition(console(), self.brush.window.place(self.brush.at)) };
        Ok(())
    }
}

#[derive(Clone, Copy, Default)]
struct Pen {
    /// The foreground and the background, where they are not the console's own.
    colours: [Option<u16>; 2],
    is_bold: bool,
    is_inverse: bool,
    is_underlined: bool,
}

#[derive(Default)]
struct Brush {
    window: Window,
    pen: Pen,
    /// The column and row at which `run` starts.
    at: (u16, u16),
    /// Cells that are yet to be written.
    run: Vec<CHAR_INFO>,
}

impl Brush {
    fn flush(&mut self) {
        let length = self.run.len().min(self.window.columns.into()) as u16;
        let Some(last) = length.checked_sub(1) else { return };
        let COORD { X: left, Y: top } = self.window.place(self.at);
        let right = left.saturating_add_unsigned(last);
        let mut area = SMALL_RECT { Left: left, Top: top, Right: right, Bottom: top };
        let cells = self.run.as_ptr();
        let size = COORD { X: length.cast_signed(), Y: 1 };
        // SAFETY: the run has at least that many cells.
        unsafe { WriteConsoleOutputW(console(), cells, size, COORD::default(), &mut area) };
        self.at.0 = self.at.0.saturating_add(length);
        self.run.clear();
    }

    fn clear(&mut self) {
        let at = self.at;
        for row in 0..self.window.rows {
            self.at = (0, row);
            (0..self.window.columns).for_each(|_| self.print(' '));
            self.flush();
        }
        self.at = at;
    }

    fn take_pen(&mut self, mut numbers: &[u16]) {
        while let [number, rest @ ..] = numbers {
            numbers = rest;
            match (number, rest) {
                (38 | 48, [5, index, rest @ ..]) => {
                    self.pen.colours[usize::from(*number == 48)] = Some(nearest_colour(*index));
                    numbers = rest;
                }
                (30..=37 | 90..=97, _) => self.pen.colours[0] = Some(short_colour(*number)),
                (40..=47 | 100..=107, _) => self.pen.colours[1] = Some(short_colour(*number)),
                (0, _) => self.pen = Pen::default(),
                (1, _) => self.pen.is_bold = true,
                (4, _) => self.pen.is_underlined = true,
                (7, _) => self.pen.is_inverse = true,
                _ => {}
            }
        }
    }
}

impl Perform for Brush {
    fn print(&mut self, character: char) {
        let Pen { colours, is_bold, is_inverse, is_underlined } = self.pen;
        let [ink, paper] = [0, 1].map(|side| colours[side].unwrap_or(self.window.colours[side]));
        let ink = if is_bold { ink | BRIGHT } else { ink };
        let colours = if is_inverse { ink << 4 | paper } else { paper << 4 | ink };
        self.run.push(CHAR_INFO {
            Char: CHAR_INFO_0 { UnicodeChar: character.try_into().unwrap_or(b'?'.into()) },
            Attributes: colours | if is_underlined { COMMON_LVB_UNDERSCORE } else { 0 },
        });
    }

    fn execute(&mut self, code: u8) {
        if code == BEL {
            _ = io::stdout().write_all(&[BEL]).and_then(|()| io::stdout().flush());
        }
    }

    fn csi_dispatch(&mut self, parameters: &Params, marks: &[u8], _: bool, action: char) {
        let numbers = Vec::from_iter(parameters.iter().flatten().copied());
        let place = |index: usize| numbers.get(index).map_or(0, |it| it.saturating_sub(1));
        if action == 'm' {
            return self.take_pen(&numbers);
        }
        self.flush();
        match (marks, &numbers[..], action) {
            ([], _, 'H') => self.at = (place(1), place(0)),
            ([], _, 'J') => self.clear(),
            ([b'?'], [25], 'h' | 'l') => {
                let cursor = CONSOLE_CURSOR_INFO { dwSize: 25, bVisible: (action == 'h').into() };
                // SAFETY: the structure is whole.
                unsafe { SetConsoleCursorInfo(console(), &cursor) };
            }
            _ => {}
        }
    }
}

/// For one of the sixteen that have a number each, whose last digit has red as its lowest bit.
fn short_colour(number: u16) -> u16 {
    let colour = [0, RED, GREEN, RED | GREEN, BLUE, RED | BLUE, GREEN | BLUE, GREY];
    colour[usize::from(number % 10 % 8)] | if number >= 90 { BRIGHT } else { 0 }
}

/// Of the console's sixteen, for one of xterm's cube or greys.
fn nearest_colour(index: u16) -> u16 {
    match index {
        ..=16 | 232..=237 => 0,
        17..=231 => {
            let levels = [(36, RED), (6, GREEN), (1, BLUE)];
            let levels = levels.map(|(step, primary)| ((index - 16) / step % 6, primary));
            let strength = |(level, primary)| match level {
                0..=1 => 0,
                2..=4 => primary,
                _ => primary | BRIGHT,
            };
            levels.into_iter().map(strength).fold(0, |all, one| all | one)
        }
        238..=252 => GREY,
        _ => GREY | BRIGHT,
    }
}
