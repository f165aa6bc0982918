//! The whole UI on the simulated clock: console bytes in, frames out.

use std::time::Duration;

use ratatui::layout::Rect;
use tempfile::TempDir;

use super::console::{Decoder, Glyphs, Painter};
use super::desk::{Desk, Request};
use super::theme::Abilities;
use super::view::View;
use crate::config::{Chord, Command, ConsoleKey, Folders, Keymap, Profile};
use crate::line::{Incoming, LineSpec};
use crate::models;
use crate::run::{Clocked, Installation};
use crate::terminal::{KeyId, Pace, Station};
use crate::wait::Ready;

const MENU: &str = "\x1d";
const TURN: Duration = Duration::from_millis(20);

/// A console that is played from the bytes that the painter writes.
struct Bench {
    installation: Installation,
    desk: Desk,
    view: View,
    painter: Painter,
    decoder: Decoder,
    console: vt100::Parser,
    requests: Vec<Request>,
    home: TempDir,
}

impl Bench {
    fn new(name: &str, size: (u16, u16)) -> Self {
        Self::with(name, size, |_| {})
    }

    fn with(name: &str, size: (u16, u16), change: impl FnOnce(&mut Profile)) -> Self {
        let home = TempDir::new().unwrap();
        let folders = Folders::under(home.path());
        let mut profile = Profile::built_in(name).unwrap();
        change(&mut profile);
        let mut bench = Self {
            desk: Desk::new(Keymap::load(&profile, &folders).unwrap()),
            installation: Installation::start(profile, folders, None).unwrap(),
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

    fn off_line(name: &str) -> Self {
        Self::with(name, (80, 24), |profile| {
            (profile.line, profile.pace) = (LineSpec::None, Pace::Fast);
        })
    }

    fn resize(&mut self, (columns, rows): (u16, u16)) {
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
    }

    fn send(&mut self, bytes: &str) {
        self.turn(bytes.as_bytes());
        while self.decoder.deadline().is_some() {
            self.turn(&[]);
        }
        self.paint();
    }

    fn menu(&mut self, search: &str) {
        self.send(&format!("{MENU}{search}\r"));
    }

    fn paste(&mut self, text: &str) {
        self.send(&format!("\x1b[200~{text}\x1b[201~"));
    }

    fn click(&mut self, text: &str) {
        let rows = self.text();
        let found = rows
            .lines()
            .zip(1..)
            .find_map(|(row, y)| Some((row[..row.find(text)?].chars().count() + 1, y)));
        let (x, y) = found.unwrap_or_else(|| panic!("no {text:?} in:\n{rows}"));
        self.send(&format!("\x1b[<0;{x};{y}M"));
    }

    fn wait(&mut self, seconds: u32) {
        (0..seconds * 50).for_each(|_| self.turn(&[]));
        self.paint();
    }

    fn host(&mut self, text: &str) {
        let code = self.installation.session.setup().format().code;
        let bytes: Vec<u8> = text.bytes().map(|each| crate::run::parity::add(code, each)).collect();
        self.installation.session.accept(&Incoming::Data(&bytes));
        self.wait(1);
    }

    fn text(&self) -> String {
        let screen = self.console.screen();
        screen.rows(0, screen.size().1.get()).map(|row| row.trim_end().to_owned() + "\n").collect()
    }

    fn tube(&self) -> String {
        self.installation.session.screen(self.desk.station).text()
    }

    fn path(&self, name: &str) -> String {
        self.home.path().join(name).display().to_string()
    }

    #[track_caller]
    fn shows(&self, text: &str) {
        assert!(self.text().contains(text), "no {text:?} in:\n{}", self.text());
    }

    #[track_caller]
    fn lacks(&self, text: &str) {
        assert!(!self.text().contains(text), "{text:?} in:\n{}", self.text());
    }
}

const ONE_OF_EACH: [&str; 4] = ["sds7555", "cdc65190-cluster", "b9353", "sycor340"];

#[test]
fn each_model_s_demo_at_both_sizes() {
    for name in ONE_OF_EACH {
        for (columns, rows) in [(80, 24), (132, 50)] {
            let mut bench = Bench::new(name, (columns, rows));
            bench.wait(8);
            insta::assert_snapshot!(format!("{name}-{columns}x{rows}"), bench.text());
        }
    }
}

#[test]
fn the_menu_and_the_switch_panel() {
    let mut bench = Bench::off_line("sds7555");
    bench.send(MENU);
    insta::assert_snapshot!("menu", bench.text());
    bench.send("\r");
    insta::assert_snapshot!("switch-panel", bench.text());
}

#[test]
fn nothing_panics_at_any_size_and_the_picture_comes_back() {
    let sizes = [1, 2, 3, 5, 12, 40, 83, 130]
        .into_iter()
        .flat_map(|columns| [1, 2, 3, 7, 26].map(|rows| (columns, rows)));
    for name in ONE_OF_EACH {
        let mut bench = Bench::new(name, (80, 24));
        for opening in ["", "\x1dmonitor\r", "\x1dpaper-pane\ré", MENU, "switch\r", "\r"] {
            bench.send(opening);
            let before = bench.text();
            sizes.clone().for_each(|size| bench.resize(size));
            bench.resize((80, 24));
            assert_eq!(bench.text().lines().last(), before.lines().last());
        }
    }
}

/// What xterm sends for a chord, if it sends anything that other keys do not.
fn plain_bytes(chord: Chord) -> Option<String> {
    let modifiers = 1 + u8::from(chord.shift) + 2 * u8::from(chord.alt) + 4 * u8::from(chord.ctrl);
    let (number, last) = match chord.key {
        ConsoleKey::Tab if modifiers == 2 => return Some("\x1b[Z".into()),
        ConsoleKey::Up => (1, 'A'),
        ConsoleKey::Down => (1, 'B'),
        ConsoleKey::Right => (1, 'C'),
        ConsoleKey::Left => (1, 'D'),
        ConsoleKey::Home => (1, 'H'),
        ConsoleKey::End => (1, 'F'),
        // xterm keeps these for pasting and its scrollback, and desktops take the three F keys.
        ConsoleKey::Insert | ConsoleKey::PageUp | ConsoleKey::PageDown if chord.shift => {
            return None;
        }
        ConsoleKey::Function(1 | 10 | 11) => return None,
        ConsoleKey::Insert => (2, '~'),
        ConsoleKey::Delete => (3, '~'),
        ConsoleKey::PageUp => (5, '~'),
        ConsoleKey::PageDown => (6, '~'),
        ConsoleKey::Function(number @ ..=4) => (1, char::from(b'O' + number)),
        ConsoleKey::Function(number) => {
            ([15, 17, 18, 19, 20, 21, 23, 24][usize::from(number) - 5], '~')
        }
        _ => {
            let character = Chord { alt: false, ..chord }.character().filter(|&c| c != '\x02')?;
            return Some(format!("{}{character}", if chord.alt { "\x1b" } else { "" }));
        }
    };
    Some(format!("\x1b[{number};{modifiers}{last}"))
}

#[test]
fn every_key_of_every_model_has_a_binding_that_a_plain_console_can_send() {
    for (name, _) in models::all().flat_map(|model| model.profiles) {
        let profile = Profile::built_in(name).unwrap();
        let keymap = Keymap::load(&profile, &Folders::default()).unwrap();
        for (key, id) in profile.model.keys.iter().zip(0..) {
            let command = Command::Key(KeyId(id));
            let arrives = |bytes: String| {
                let mut decoder = Decoder::default();
                let mut inputs = decoder.decode(crate::terminal::Time::START, bytes.as_bytes());
                inputs.extend(decoder.decode(crate::terminal::Time::NEVER, &[]));
                matches!(inputs[..], [super::console::Input::Key(chord)] if keymap.command(chord) == Some(command))
            };
            assert!(
                keymap.chords(command).filter_map(plain_bytes).any(arrives),
                "{name}: {}",
                key.name
            );
        }
    }
}

#[test]
fn the_menu_finds_every_key_of_every_model_by_its_name() {
    for name in ONE_OF_EACH {
        let mut bench = Bench::with(name, (132, 12), |profile| profile.line = LineSpec::None);
        for key in bench.installation.session.setup().model.keys {
            bench.send(&format!("{MENU}{}", key.name));
            let first = bench.text().lines().nth(2).unwrap().to_owned();
            assert!(first.contains(key.legend), "{name}: {} found {first}", key.name);
            bench.send("\x1b");
        }
    }
}

#[test]
fn the_menu_key_then_q_quits_from_anywhere() {
    for opening in ["", "\x1dswitch\r", "\x1dtype-file\rname", "\x1dsearch"] {
        for menu in [MENU, "\x1b[24~"] {
            let mut bench = Bench::off_line("sds7555");
            bench.send(&format!("{opening}{menu}q"));
            assert_eq!(bench.requests, [Request::Quit], "{opening:?}");
        }
    }
}

#[test]
fn esc_and_a_quick_key_are_two_keys_where_alt_means_nothing() {
    let mut bench = Bench::off_line("sds7555");
    bench.send("\x1bz\x1d\x1br");
    assert_eq!(bench.installation.session.monitor().sent.latest, *b"\x1b\xfar");
}

#[test]
fn the_menu_key_twice_is_sent_as_itself() {
    let mut bench = Bench::off_line("sds7555");
    bench.send("\x1d\x1d");
    assert_eq!(bench.installation.session.monitor().sent.latest, [0x1D]);
    bench.lacks("Menu");
}

#[test]
fn the_view_follows_the_cursor_and_says_where_there_is_more() {
    let mut bench = Bench::off_line("sds7555");
    bench.lacks("more");
    bench.host(&format!("top{}{}end", "\n".repeat(31), "-".repeat(82)));
    bench.shows("-end");
    bench.shows("more ←↑ ");
    bench.lacks("top");

    bench.menu("scroll-view");
    bench.send("\x1b[H");
    bench.shows("top");
    bench.shows("more ↓ ");
    bench.send("x");
    bench.shows("-end");
}

#[test]
fn a_refused_key_names_the_key_that_clears_it_until_the_lock_goes() {
    let mut bench = Bench::off_line("sds7555");
    bench.host("\x15");
    bench.send("x");
    bench.shows("press TRANSMIT/PROCEED (F2)");
    bench.host("\x06");
    bench.lacks("press TRANSMIT");
}

#[test]
fn the_keypad_and_the_display_tabs_can_be_clicked() {
    let mut bench = Bench::new("sds7555", (132, 50));
    bench.click("CHAR/MESSAGE");
    bench.shows("● MESSAGE");

    let mut bench = Bench::new("cdc65190-cluster", (132, 50));
    bench.wait(5);
    bench.click("144!");
    assert_eq!(bench.desk.station, Station(2));
    bench.shows("display 144");
}

#[test]
fn a_paste_gives_one_new_line_for_each_kind_of_line_end_and_reports_what_is_lacking() {
    let mut bench = Bench::off_line("sds7555");
    bench.menu("char-message");
    bench.paste("a\rb\nc\r\nd€e\x04");
    assert!(bench.tube().starts_with("a\nb\nc\nde\n\n"), "{}", bench.tube());
    bench.shows("Left out 2");
    bench.shows("`€` at line 4, column 2");
}

#[test]
fn a_paste_waits_for_the_keyboard_and_can_be_cancelled() {
    let mut bench = Bench::off_line("sds7555");
    bench.menu("char-message");
    bench.send("\x1bOQ");
    bench.paste("held back");
    bench.shows("waiting for the keyboard");
    bench.host("\x06");
    assert!(bench.tube().starts_with("held back\n"));
    bench.lacks("Typing");

    bench.paste(&"x".repeat(3000));
    bench.wait(1);
    bench.shows("Typing 75%");
    bench.send("\x1b");
    bench.shows("cancelled, with 727 characters left");
}

#[test]
fn a_paste_for_the_line_waits_for_the_line() {
    let mut bench = Bench::off_line("sds7555");
    bench.paste("abc");
    bench.shows("Typing 0%, waiting for the line");
}

#[test]
fn a_key_pressed_during_a_paste_comes_after_it() {
    let mut bench = Bench::new("sds7555", (80, 24));
    bench.wait(3);
    bench.send("\x1b[200~list\x1b[201~\r");
    bench.wait(3);
    bench.shows("* list\n");
    bench.shows("NIGHT SHIFT");
}

#[test]
fn the_switch_panel_changes_a_switch_and_saves_a_profile() {
    let mut bench = Bench::off_line("sds7555");
    bench.menu("switch-panel");
    bench.send("\x1b[B\x1b[B\x1b[D");
    assert_eq!(bench.installation.session.setup().format().baud, 1200);
    bench.send("smine\r");
    let saved = std::fs::read_to_string(bench.path("config/profiles/mine.toml")).unwrap();
    assert!(saved.contains("baud = 1200") && saved.contains("line = \"none\""), "{saved}");
}

#[test]
fn a_bad_answer_keeps_its_prompt_and_changes_nothing() {
    let mut bench = Bench::off_line("sds7555");
    bench.menu("switch-panel");
    bench.send("\rtpc://x\r");
    bench.shows("> tpc://x");
    bench.shows("tcp");
    assert_eq!(*bench.installation.line(), LineSpec::None);
    bench.send("\x15demo\r\x1b");
    bench.wait(3);
    bench.shows("TIME-SHARING");
}

#[test]
fn the_paper_appears_as_it_prints_and_can_be_saved_with_the_screen() {
    let mut bench = Bench::with("sds7550", (132, 50), |profile| {
        (profile.line, profile.pace) = (LineSpec::None, Pace::Fast);
    });
    let lines: String = (1..=40).map(|number| format!("line {number}\n")).collect();
    bench.host(&format!("\x0c{lines}"));
    bench.shows("of 40");
    bench.shows("line 40");
    bench.menu("scroll-view");
    bench.send("\x1b[H");
    bench.shows("lines 1-");

    for (action, file, expected) in
        [("save-paper", "paper.txt", lines), ("save-screen", "screen.txt", bench.tube())]
    {
        bench.menu(action);
        bench.send(&format!("{}\r", bench.path(file)));
        assert_eq!(std::fs::read_to_string(bench.path(file)).unwrap(), expected);
    }
}

#[test]
fn cassettes_are_created_ejected_and_mounted_from_the_menu() {
    let mut bench = Bench::off_line("sycor340");
    let image = bench.path("work.tap");
    bench.menu("create-tape2");
    bench.send(&format!("{image}\r"));
    bench.menu("tape-2");
    bench.menu("fs");
    bench.shows("Tape 2 work 1/1");
    bench.menu("mount-tape1");
    bench.send(&format!("{image}\r"));
    bench.shows("in use");
    bench.menu("eject-tape2");
    bench.shows("Tape 2 empty");
    bench.menu("mount-tape1");
    bench.send(&format!("{image}\r"));
    bench.shows("Tape 1 work 0/1");
}

#[test]
fn the_monitor_folds_idle_polls_and_explains_bad_parity() {
    let mut bench = Bench::new("cdc65190", (80, 24));
    bench.menu("monitor");
    bench.wait(10);
    bench.shows("× ← poll 160/140  → reject 160/1");
    bench.shows("0 errors, 0 retries");

    let mut bench = Bench::off_line("sds7555");
    bench.menu("monitor");
    bench.shows("Nothing has come");
    bench.installation.session.accept(&Incoming::Data(b"LOGON PLEASE: COME IN"));
    bench.wait(1);
    bench.shows("parity=none");
}

#[test]
fn the_look_follows_its_switches() {
    let colour = |bench: &Bench| bench.console.screen().cell(0, 0).unwrap().fgcolor();
    let mut bench = Bench::off_line("sds7555");
    bench.host("=\x08/");
    assert_eq!(colour(&bench), vt100::Color::Idx(83));
    bench.menu("phosphor");
    assert_eq!(colour(&bench), vt100::Color::Idx(214));
    bench.shows("≠");
    bench.menu("glyphs");
    bench.menu("glyphs");
    assert!(bench.text().is_ascii(), "{}", bench.text());

    assert_ne!(bench.console.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    bench.menu("mouse");
    assert_eq!(bench.console.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
}

#[test]
fn painting_only_the_changes_gives_the_same_picture_as_painting_it_all() {
    let mut rng = fastrand::Rng::with_seed(7);
    let keys = [
        "a", "7", " ", "\r", "\t", "\x7f", "\x1bOQ", "\x1bOR", "\x1b[A", "\x1b[B", "\x1b[C",
        "\x1bn",
    ];
    for name in ONE_OF_EACH {
        let mut bench = Bench::new(name, (70, 20));
        for _ in 0..150 {
            bench.send(rng.choice(keys).unwrap());
            let (picture, cursor) = (bench.text(), bench.console.screen().cursor_position());
            let is_cursor_shown = !bench.console.screen().hide_cursor();
            bench.resize((70, 20));
            assert_eq!(bench.text(), picture, "{name}");
            assert!(
                !is_cursor_shown || bench.console.screen().cursor_position() == cursor,
                "{name}"
            );
        }
    }
}
