//! The whole UI on the simulated clock.

mod bench;
mod bindings;
mod files;
mod random;

use self::bench::{Bench, MENU};
use super::desk::Request;
use crate::line::{Incoming, LineSpec};
use crate::terminal::{Pace, Station};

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
