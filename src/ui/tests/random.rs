//! Random keys, clicks, menu actions and switch changes, on every profile.

use std::time::Duration;

use fastrand::Rng;

use super::ONE_OF_EACH;
use super::test_console::{MENU, TestConsole};
use crate::config::{Action, Command};
use crate::line::LineSpec;
use crate::models;
use crate::run::Exit;
use crate::terminal::{Pace, Values};

const KEYS: &[&str] = &[
    "a", "7", " ", "\r", "\t", "\x7f", "\x1b", "\x03", "\x1bn", "\x1bp", "\x1bOQ", "\x1bOR",
    "\x1bOS", "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D", "\x1b[H", "\x1b[F", "\x1b[5~", "\x1b[6~",
    "\x1b[20~", "é",
];

/// Legal positions of the switches that take text, and some that are not.
const TEXTS: &[&str] =
    &["none", "143", "143,144:145", "146:147,150,151", "0", "1+2", "A", "00", "11", "77", "?", ""];

/// Presses keys that could not answer a prompt: its answer might name a file or a command.
fn press(console: &mut TestConsole, bytes: &str) {
    if console.is_prompting() { console.send("\x1b") } else { console.send(bytes) }
}

fn answer(console: &mut TestConsole, text: &str) {
    if console.is_prompting() {
        console.send(&format!("\x15{text}\r"));
    }
}

fn act(console: &mut TestConsole, rng: &mut Rng) {
    let setup = console.ui.runtime.engine.setup().clone();
    let file = console.path(rng.choice(["a.tap", "b.tap", "p.txt", "p.pdf", "no/such"]).unwrap());
    match rng.u8(..16) {
        0..5 => press(console, rng.choice(KEYS).unwrap()),
        5 => press(
            console,
            &format!("\x1b[<{};{};{}M", [0, 64, 65][rng.usize(..3)], rng.u8(1..90), rng.u8(1..30)),
        ),
        6 => press(console, &format!("\x1b[200~{}\x1b[201~", "AB 1\t2\n".repeat(rng.usize(..40)))),
        7..11 => {
            let commands: Vec<_> = Command::all(setup.model, &setup.settings).collect();
            let (name, command) = *rng.choice(&commands).unwrap();
            // The menu takes a first q for quitting, and suspending would stop the tests.
            if !matches!(command, Command::Action(Action::Quit | Action::Suspend)) {
                console.send(&format!("\x1b{MENU} {name}\r"));
                answer(console, &file);
            }
        }
        11..14 => {
            let switches: Vec<_> = setup.settings.iter().map(|(spec, _)| spec).collect();
            let row = rng.usize(..switches.len());
            console.open_panel_at(switches[row].name);
            console.send(if rng.bool() { "\x1b[C" } else { "\x1b[D" });
            if !matches!(switches[row].values, Values::OneOf(_)) {
                answer(console, rng.choice(TEXTS).unwrap());
            }
        }
        14 => {
            let (row, text) = rng
                .choice([
                    ("line", "demo"),
                    ("line", "none"),
                    ("printer file", &file),
                    ("printer file", ""),
                    ("log file", &file),
                    ("log file", ""),
                ])
                .unwrap();
            console.open_panel_at(row);
            console.send("\r");
            answer(console, text);
        }
        _ => console.resize((rng.u16(1..140), rng.u16(1..50))),
    }
}

#[test]
fn nothing_that_a_user_does_panics_or_keeps_them_from_quitting() {
    let profiles = models::all().flat_map(|model| model.profiles);
    for ((name, _), seed) in profiles.zip(1969..) {
        let mut rng = Rng::with_seed(seed);
        let mut console = TestConsole::with(name, (80, 24), |profile| {
            profile.line = LineSpec::Demo;
            profile.pace = if rng.bool() { Pace::Fast } else { Pace::Real };
        });
        (0..200).for_each(|_| act(&mut console, &mut rng));
        console.exits.clear();
        console.send(&format!("\x03{MENU}q"));
        assert_eq!(console.exits, [Exit::Finished], "{name}");
    }
}

/// What a host might write, on a line that the demo's host is not on.
const HOST_TEXTS: &[&str] =
    &["x", "$ ", "\r\n", "\x08", "_", "\n\n\n\n\n", "a line of some length "];

/// How each cell looks, and where the cursor shows.
fn picture(console: &TestConsole) -> impl PartialEq + use<> {
    let screen = console.parser.screen();
    let (rows, columns) = screen.size();
    let places = (0..rows.get()).flat_map(|y| (0..columns.get()).map(move |x| (y, x)));
    let looks = places.filter_map(|(y, x)| screen.cell(y, x)).map(|cell| {
        let attributes = [cell.bold(), cell.dim(), cell.underline(), cell.inverse()];
        (cell.fgcolor(), cell.bgcolor(), attributes)
    });
    (Vec::from_iter(looks), (!screen.hide_cursor()).then(|| screen.cursor_position()))
}

#[test]
fn painting_only_the_changes_gives_the_same_picture_as_painting_it_all() {
    let names = ONE_OF_EACH.into_iter().chain(["sds7555-tty", "b9353-four-monitors"]);
    for (name, seed) in names.zip(1978..) {
        let mut rng = Rng::with_seed(seed);
        let size = rng.choice([(80, 24), (40, 10), (100, 36)]).unwrap();
        let mut console = TestConsole::with(name, size, |profile| {
            profile.line = if name == "sds7555-tty" { LineSpec::None } else { LineSpec::Demo };
        });
        for round in 0..40 {
            for _ in 0..rng.u8(1..10) {
                match rng.u8(..16) {
                    0..6 => press(&mut console, rng.choice(KEYS).unwrap()),
                    6..11 => console.host(rng.choice(HOST_TEXTS).unwrap()),
                    11..15 => console.tick(Duration::from_millis(rng.u64(..400))),
                    _ => console.send("\x1b"),
                }
            }
            console.tick(Duration::from_millis(20));
            let painted = picture(&console);
            let text = console.text();
            // That clears the console, and has the terminal draw its whole screen.
            console.resize(size);
            assert_eq!(text, console.text(), "{name}, round {round}");
            assert!(painted == picture(&console), "{name}, round {round}:\n{text}");
        }
    }
}

#[test]
fn the_display_that_is_in_use_can_be_switched_off() {
    let mut console = TestConsole::new("cdc65190-cluster", (80, 24));
    console.send("\x1bn");
    console.open_panel_at("slaves");
    console.send("\rnone\r");
    console.shows("slaves=none");
}
