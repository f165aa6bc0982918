//! A console with no tty: bytes go in through the decoder, and come out through a VT parser.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::rc::Rc;
use std::time::Duration;

use tempfile::TempDir;

use crate::config::{Folders, Keymap, Profile};
use crate::engine::{Clocked, Incoming, LineEnd, parity};
use crate::line::LineSpec;
use crate::platform::{Ready, Waits};
use crate::run::{Access, Exit, Frontend, RunOptions, Runtime};
use crate::terminal::Pace;
use crate::ui::console::{Console, ConsoleKind, Glyphs, Tty};
use crate::ui::dialog::switch_rows;
use crate::ui::state::UiState;
use crate::ui::{Driver, Seats, TerminalUi};

pub(super) const MENU: &str = "\x1d";
const TURN: Duration = Duration::from_millis(20);

/// Longer than the decoder waits for the rest of a key's sequence.
const PAUSE: Duration = Duration::from_millis(60);

#[derive(Default)]
pub(super) struct Buffers {
    pub(super) typed: VecDeque<u8>,
    pub(super) painted: Vec<u8>,
    pub(super) size: (u16, u16),
    pub(super) is_closed: bool,
}

pub(super) fn console_over(buffers: &Rc<RefCell<Buffers>>) -> Console {
    let kind = ConsoleKind { term: "xterm".into(), has_colour: true, glyphs: Glyphs::Unicode };
    Console::over(Box::new(buffers.clone()), kind)
}

impl Tty for Rc<RefCell<Buffers>> {
    fn watch(&self, _: &mut Waits, _: bool) {}

    fn read(&mut self, _: &Ready, buffer: &mut [u8]) -> io::Result<usize> {
        let mut buffers = self.borrow_mut();
        match buffers.typed.read(buffer)? {
            0 if !buffers.is_closed => Err(io::ErrorKind::WouldBlock.into()),
            count => Ok(count),
        }
    }

    fn write_some(&mut self, unwritten: &mut Vec<u8>) -> io::Result<usize> {
        let count = unwritten.len();
        self.borrow_mut().painted.append(unwritten);
        Ok(count)
    }

    fn reclaim(&mut self) -> Option<(u16, u16)> {
        Some(self.borrow().size)
    }
}

pub(super) struct TestConsole {
    pub(super) ui: TerminalUi,
    buffers: Rc<RefCell<Buffers>>,
    pub(super) parser: vt100::Parser,
    pub(super) exits: Vec<Exit>,
    pub(super) bytes_painted: usize,
    home: TempDir,
}

impl TestConsole {
    pub(super) fn new(name: &str, size: (u16, u16)) -> Self {
        Self::with(name, size, |_| {})
    }

    pub(super) fn with(name: &str, size: (u16, u16), change: impl FnOnce(&mut Profile)) -> Self {
        Self::with_access(name, size, Access::default(), change)
    }

    pub(super) fn with_access(
        name: &str,
        size: (u16, u16),
        access: Access,
        change: impl FnOnce(&mut Profile),
    ) -> Self {
        let home = TempDir::new().unwrap();
        let folders = Folders::under(home.path());
        let mut profile = Profile::built_in(name).unwrap();
        change(&mut profile);
        let keymap = Keymap::load(&profile, &folders).unwrap();
        let options = RunOptions { is_kiosk: access.is_visitor, ..RunOptions::default() };
        let runtime = Runtime::start(profile, folders, Default::default(), options).unwrap();
        let buffers = Rc::<RefCell<Buffers>>::default();
        let mut ui = TerminalUi::new(runtime, Seats::default(), Driver::Attended(None));
        ui.begin(Some((console_over(&buffers), access)), keymap.into());
        let mut this = Self {
            ui,
            buffers,
            parser: Default::default(),
            exits: Vec::new(),
            bytes_painted: 0,
            home,
        };
        this.resize(size);
        this
    }

    pub(super) fn off_line(name: &str) -> Self {
        Self::with(name, (80, 24), |profile| {
            profile.line = LineSpec::None;
            profile.pace = Pace::Fast;
        })
    }

    pub(super) fn resize(&mut self, (columns, rows): (u16, u16)) {
        self.parser = vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0);
        self.buffers.borrow_mut().size = (columns, rows);
        self.ui.console_changed();
        self.tick(Duration::ZERO);
    }

    pub(super) fn tick(&mut self, after: Duration) {
        let now = self.ui.runtime.engine.now() + after;
        self.exits.extend(self.ui.tick(now, &Ready::default()).unwrap());
        let painted = std::mem::take(&mut self.buffers.borrow_mut().painted);
        self.bytes_painted += painted.len();
        self.parser.process(&painted);
    }

    pub(super) fn send(&mut self, bytes: &str) {
        self.buffers.borrow_mut().typed.extend(bytes.as_bytes());
        while !self.buffers.borrow().typed.is_empty() {
            self.tick(TURN);
        }
        if bytes.ends_with('\x1b') {
            self.tick(PAUSE);
        }
        while self.ui.seats.seats[0].is_frame_owed {
            self.tick(TURN);
        }
    }

    pub(super) fn menu(&mut self, search: &str) {
        self.send(&format!("{MENU}{search}\r"));
    }

    pub(super) fn paste(&mut self, text: &str) {
        self.send(&format!("\x1b[200~{text}\x1b[201~"));
    }

    pub(super) fn open_panel_at(&mut self, name: &str) {
        let rows = switch_rows::rows(self.state().station, &self.ui.runtime);
        let row = rows.iter().position(|row| row.name == name).unwrap();
        self.menu("switch-panel");
        self.send(&"\x1b[B".repeat(row));
    }

    /// The column and row at which a text first stands.
    fn place_of(&self, text: &str) -> (u16, u16) {
        let rows = self.text();
        let found = rows
            .lines()
            .zip(0..)
            .find_map(|(row, y)| Some((row[..row.find(text)?].chars().count() as u16, y)));
        found.unwrap_or_else(|| panic!("no {text:?} in:\n{rows}"))
    }

    pub(super) fn click(&mut self, text: &str) {
        let (x, y) = self.place_of(text);
        self.send(&format!("\x1b[<0;{};{}M", x + 1, y + 1));
    }

    pub(super) fn cell_at(&self, text: &str, offset: u16) -> &vt100::Cell {
        let (x, y) = self.place_of(text);
        self.parser.screen().cell(y, x + offset).unwrap()
    }

    pub(super) fn wait(&mut self, seconds: u32) {
        self.tick(Duration::from_secs(seconds.into()));
    }

    pub(super) fn host(&mut self, text: &str) {
        let code = self.ui.runtime.engine.setup().format().code;
        let bytes: Vec<u8> = text.bytes().map(|each| parity::add(code, each)).collect();
        self.ui.runtime.operate().accept(Incoming::Data(&bytes));
        self.wait(1);
    }

    /// The latest characters that have gone to the line.
    pub(super) fn sent(&self) -> String {
        let bytes = &self.ui.runtime.recorders.monitor.sent.latest;
        bytes.iter().map(|byte| char::from(byte & !parity::PARITY_BIT)).collect()
    }

    pub(super) fn text(&self) -> String {
        let screen = self.parser.screen();
        screen.rows(0, screen.size().1.get()).map(|row| row.trim_end().to_owned() + "\n").collect()
    }

    /// The console's words, as if no box or edge had broken them into rows.
    pub(super) fn prose(&self) -> String {
        let text = self.text();
        let inside =
            text.lines().map(|row| row.split('│').nth(row.matches('│').count() / 2).unwrap());
        inside.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn state(&self) -> &UiState {
        &self.ui.seats.seats[0].state
    }

    pub(super) fn is_prompting(&self) -> bool {
        matches!(self.state().dialog, Some(crate::ui::dialog::Dialog::Prompt(..)))
    }

    pub(super) fn tube(&self) -> String {
        self.ui.runtime.engine.terminal().screen(self.state().station).text()
    }

    pub(super) fn path(&self, name: &str) -> String {
        self.home.path().join(name).display().to_string()
    }

    #[track_caller]
    pub(super) fn shows(&self, text: &str) {
        assert!(self.text().contains(text), "no {text:?} in:\n{}", self.text());
    }

    #[track_caller]
    pub(super) fn lacks(&self, text: &str) {
        assert!(!self.text().contains(text), "{text:?} in:\n{}", self.text());
    }
}
