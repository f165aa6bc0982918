//! A console with no tty: bytes go in through the decoder, and come out through a VT parser.

use std::time::Duration;

use ratatui::layout::Rect;
use tempfile::TempDir;

use crate::config::{Folders, Keymap, Profile};
use crate::line::{Incoming, LineSpec};
use crate::run::{Clocked, Installation};
use crate::terminal::Pace;
use crate::ui::console::{Decoder, Glyphs, Painter};
use crate::ui::desk::{Desk, Request};
use crate::ui::theme::Abilities;
use crate::ui::view::View;
use crate::wait::Ready;

pub(super) const MENU: &str = "\x1d";
const TURN: Duration = Duration::from_millis(20);

pub(super) struct Bench {
    pub(super) installation: Installation,
    pub(super) desk: Desk,
    view: View,
    painter: Painter,
    decoder: Decoder,
    pub(super) console: vt100::Parser,
    pub(super) requests: Vec<Request>,
    home: TempDir,
}

impl Bench {
    pub(super) fn new(name: &str, size: (u16, u16)) -> Self {
        Self::with(name, size, |_| {})
    }

    pub(super) fn with(name: &str, size: (u16, u16), change: impl FnOnce(&mut Profile)) -> Self {
        let home = TempDir::new().unwrap();
        let folders = Folders::under(home.path());
        let mut profile = Profile::built_in(name).unwrap();
        change(&mut profile);
        let mut bench = Self {
            desk: Desk::new(Keymap::load(&profile, &folders).unwrap()),
            installation: Installation::start(profile, folders, Default::default(), None).unwrap(),
            view: View::new(Abilities { has_colour: true, glyphs: Glyphs::Unicode }),
            painter: Painter::default(),
            decoder: Decoder::default(),
            console: vt100::Parser::default(),
            requests: Vec::new(),
            home,
        };
        bench.resize(size);
        bench
    }

    pub(super) fn off_line(name: &str) -> Self {
        Self::with(name, (80, 24), |profile| {
            (profile.line, profile.pace) = (LineSpec::None, Pace::Fast);
        })
    }

    pub(super) fn resize(&mut self, (columns, rows): (u16, u16)) {
        self.console = vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0);
        self.painter.reset(Rect::new(0, 0, columns, rows));
        self.desk.is_stale = true;
        self.paint();
    }

    fn paint(&mut self) {
        self.view.paint(&mut self.desk, &self.installation, &mut self.painter);
        self.console.process(&self.painter.take_unwritten());
    }

    fn turn(&mut self, bytes: &[u8]) {
        let now = self.installation.session.now() + TURN;
        self.installation.service(now, &Ready::default());
        for input in self.decoder.decode(now, bytes) {
            self.requests.extend(self.desk.handle(input, &mut self.installation));
            self.installation.transmit();
        }
        self.desk.type_ahead(&mut self.installation);
        self.installation.flush_files();
    }

    pub(super) fn send(&mut self, bytes: &str) {
        self.turn(bytes.as_bytes());
        while self.decoder.deadline().is_some() {
            self.turn(&[]);
        }
        self.paint();
    }

    pub(super) fn menu(&mut self, search: &str) {
        self.send(&format!("{MENU}{search}\r"));
    }

    pub(super) fn paste(&mut self, text: &str) {
        self.send(&format!("\x1b[200~{text}\x1b[201~"));
    }

    pub(super) fn click(&mut self, text: &str) {
        let rows = self.text();
        let found = rows
            .lines()
            .zip(1..)
            .find_map(|(row, y)| Some((row[..row.find(text)?].chars().count() + 1, y)));
        let (x, y) = found.unwrap_or_else(|| panic!("no {text:?} in:\n{rows}"));
        self.send(&format!("\x1b[<0;{x};{y}M"));
    }

    pub(super) fn wait(&mut self, seconds: u32) {
        (0..seconds * 50).for_each(|_| self.turn(&[]));
        self.paint();
    }

    pub(super) fn host(&mut self, text: &str) {
        let code = self.installation.session.setup().format().code;
        let bytes: Vec<u8> = text.bytes().map(|each| crate::run::parity::add(code, each)).collect();
        self.installation.session.accept(&Incoming::Data(&bytes));
        self.wait(1);
    }

    pub(super) fn text(&self) -> String {
        let screen = self.console.screen();
        screen.rows(0, screen.size().1.get()).map(|row| row.trim_end().to_owned() + "\n").collect()
    }

    /// The console's words, as if no box or edge had broken them into rows.
    pub(super) fn prose(&self) -> String {
        let text = self.text();
        let inside =
            text.lines().map(|row| row.split('│').nth(row.matches('│').count() / 2).unwrap());
        inside.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn is_prompting(&self) -> bool {
        matches!(self.desk.dialog, Some(crate::ui::dialog::Dialog::Prompt(..)))
    }

    pub(super) fn tube(&self) -> String {
        self.installation.session.screen(self.desk.station).text()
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
