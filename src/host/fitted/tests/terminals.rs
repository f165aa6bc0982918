use std::time::Duration;

use super::*;
use crate::host::Service;
use crate::host::form::{Place, Screen, ScreenField};
use crate::run::simulation::Simulation;
use crate::terminal::ascii::BEL;
use crate::terminal::{Effect, Io, Pace, Peer};

const SECOND: Duration = Duration::from_secs(1);

const WITH_FORMS: [&str; 4] = ["cdc65190", "b9353", "b9353-four-monitors", "b9353-point-to-point"];
const WITHOUT_FORMS: [&str; 4] = ["b9353 forms=off", "sycor340", "sds7555", "sds7555-tty"];

struct Bench {
    terminal: &'static str,
    sim: Simulation,
    application: Recorder,
}

impl Bench {
    fn showing(terminal: &'static str, content: Content) -> Self {
        let application = Recorder::default();
        application.give(content);
        let service = Service::Application(Box::new(application.fitted()));
        let mut sim = Simulation::fast(terminal).serving(service);
        if terminal.starts_with("sycor") {
            sim.press(0, "job-select");
            sim.type_text(0, "A");
            sim.press(0, "enter");
        } else if terminal.contains("point-to-point") {
            sim.press(0, "receive");
        }
        sim.wait(3 * SECOND);
        Self { terminal, sim, application }
    }

    fn send(&mut self, text: &str) {
        self.sim.type_text(0, text);
        let key = match &self.terminal[..3] {
            "syc" => "enter",
            "sds" => "new-line",
            _ => "send",
        };
        self.sim.press(0, key);
        self.sim.wait(2 * SECOND);
    }

    #[track_caller]
    fn expect(&mut self, wanted: &str) {
        let is_shown = |sim: &mut Simulation| sim.text(0).to_uppercase().contains(wanted);
        let came = self.sim.wait_until(20 * SECOND, is_shown);
        assert!(came, "{}: no {wanted:?} on:\n{}", self.terminal, self.sim.text(0));
    }
}

#[test]
fn one_form_gives_one_entry_on_every_terminal_and_its_secret_is_not_kept() {
    for terminal in WITH_FORMS.into_iter().chain(WITHOUT_FORMS) {
        let mut bench = Bench::showing(terminal, guest_book(1));
        bench.expect("GUEST BOOK");
        if WITH_FORMS.contains(&terminal) {
            bench.sim.type_text(0, "XYZZY");
            bench.sim.press(0, "tab");
        } else {
            bench.send("XYZZY");
            assert!(!bench.sim.text(0).contains("XYZZY"), "{terminal}");
        }
        bench.send("DERBY");
        let (key, values) = bench.application.take_values();
        assert_eq!(
            (key, values.join(",")),
            (Key::Send, "Ada,XYZZY,DERBY".to_owned()),
            "{terminal}"
        );
        bench.application.give(page("THANK YOU"));
        bench.sim.wake_host();
        bench.expect("THANK YOU");
        let kept = bench.sim.kept(0);
        assert!(kept.contains("DERBY") && !kept.contains("XYZZY"), "{terminal}:\n{kept}");
        assert!(!bench.sim.text(0).contains("GUEST BOOK") || terminal == "sds7555-tty");
        bench.send("/F13");
        assert_eq!(bench.application.take_entries()[0].0, Key::Function(13), "{terminal}");
    }
}

#[test]
fn a_form_of_many_screenfuls_crosses_a_noisy_line_once() {
    let row = |row| vec![label(&format!("ITEM {row}:{:30}", "")), Part::field(20, "")];
    let form = Content::Form(Form::of((0..20).map(row).collect()));
    let mut bench = Bench::showing("b9353 memory=250+762", form);
    bench.sim.set_noise(25, 6);
    let mut wanted = vec![String::new(); 20];
    let mut last_top: Option<usize> = None;
    for _ in 0..600 {
        bench.sim.wait(SECOND / 2);
        let text = bench.sim.text(0);
        let top =
            text.split_once("ITEM ").and_then(|(_, rest)| rest.split_once(':')?.0.parse().ok());
        if let Some(row) = top.filter(|_| top != last_top && !bench.sim.is_lit(0, "keyboard-lock"))
        {
            last_top = top;
            let value: &mut String = &mut wanted[row];
            *value = format!("${row}");
            bench.sim.type_text(0, value);
            bench.sim.press(0, "send");
        }
    }
    assert!(
        wanted.iter().filter(|value| !value.is_empty()).count() > 3
            && bench.sim.messages_spoilt() > 20
    );
    assert_eq!(bench.application.take_values(), (Key::Send, wanted));
}

#[test]
fn a_sparse_screen_fits_the_b9353_whole_and_in_its_own_columns() {
    let mut cells = vec![b' '; Screen::CELLS];
    for row in cells.chunks_mut(Screen::COLUMNS) {
        row[1..5].copy_from_slice(b"LEFT");
        row[70..75].copy_from_slice(b"RIGHT");
    }
    let fields = [30, 1870].map(|start| ScreenField { start, width: 9, is_secret: false }).into();
    let screen = Screen { cells, fields, cursor: Place { row: 23, column: 32 } };
    let mut bench = Bench::showing("b9353", Content::Screen(screen));
    let text = bench.sim.text(0);
    let is_in_place = |row: &&str| row.chars().skip(70).collect::<String>().starts_with("RIGHT");
    assert_eq!(text.lines().filter(is_in_place).count(), 24, "{text}");
    bench.send("X");
    assert_eq!(bench.application.take_values().1, ["", "  X"]);
}

#[test]
fn printing_reaches_every_printer_and_the_screen_comes_back() {
    let lines: Vec<_> = (1..=40).map(|line| format!("LINE {line} OF THE LIST.")).collect();
    for terminal in ["cdc65190", "b9353", "sycor340", "sds7550", "sds7555"] {
        let mut bench = Bench::showing(terminal, page("MENU"));
        bench.application.give(Content::Print([&lines[..], &["X".repeat(150)]].concat()));
        bench.sim.wake_host();
        bench.sim.wait(2 * SECOND);
        if terminal == "sds7555" {
            bench.expect("PRESS CHAR/MESSAGE");
            bench.sim.press(0, "char-message");
            bench.sim.press(0, "transmit");
        } else if terminal == "b9353" && bench.sim.is_lit(0, "receive-alarm") {
            bench.sim.press(0, "receive");
        }
        bench.sim.wait(10 * SECOND);
        bench.expect("MENU");
        let printed = bench.sim.printed(0).to_uppercase();
        let listed: Vec<_> = printed.lines().filter(|line| line.contains("LINE")).collect();
        assert_eq!(listed, lines, "{terminal}");
        assert_eq!(printed.matches('X').count(), 150, "{terminal}");
        assert!(!bench.sim.engine.terminal().is_keyboard_locked(FIRST), "{terminal}");
    }
}

#[test]
fn the_sds_has_op_keys_for_function_keys_and_rings_only_if_it_has_a_bell() {
    for (terminal, alarms) in [("sds7555", false), ("sds7555 teletype=true", true)] {
        let mut bench = Bench::showing(terminal, page("MENU"));
        bench.sim.type_text(0, "go");
        bench.sim.press(0, "op3");
        bench.sim.wait(SECOND);
        assert_eq!(
            bench.application.take_entries(),
            [(Key::Function(3), Entry::Text("go".to_owned()))]
        );
        bench.application.give(Content::Alarm);
        let mut io = Io::new(Time::START, Pace::Fast);
        bench.sim.host.as_mut().unwrap().peer.handle_timeout(&mut io);
        let is_bell = |effect| matches!(effect, Effect::Send(codes) if codes.contains(&BEL));
        assert_eq!(io.drain_effects().any(is_bell), alarms);
    }
}

#[test]
fn no_ill_treatment_of_a_form_panics() {
    let terminals = WITH_FORMS.into_iter().chain(WITHOUT_FORMS);
    for (seed, terminal) in (0..).zip(terminals) {
        let mut bench = Bench::showing(terminal, guest_book(0));
        let application = bench.application.clone();
        bench.sim.abuse(seed, 150, &[], |_| {
            for (_, entry) in application.take_entries() {
                assert!(!matches!(entry, Entry::Fields { values, .. } if values.len() != 3));
                application.give(Content::Print(vec!["NOTED".to_owned()]));
                application.give(guest_book(0));
            }
        });
    }
}
