//! The whole UI on the simulated clock.

mod bindings;
mod calls;
mod files;
mod kiosk;
mod look;
mod paper;
mod pasting;
mod random;
mod shared_run;
mod teletype;
mod test_console;
mod tours;
mod visitors;

use self::test_console::{MENU, TestConsole};
use crate::engine::{Incoming, LineEnd};
use crate::line::LineSpec;
use crate::run::{Access, Exit};
use crate::terminal::{Pace, Station};

const ONE_OF_EACH: [&str; 4] = ["sds7555", "cdc65190-cluster", "b9353", "sycor340"];

#[test]
fn each_model_s_demo_at_three_sizes() {
    for name in ONE_OF_EACH {
        for (columns, rows) in [(80, 24), (100, 30), (132, 50)] {
            let mut console = TestConsole::new(name, (columns, rows));
            console.wait(8);
            insta::assert_snapshot!(format!("{name}-{columns}x{rows}"), console.text());
        }
    }
}

#[test]
fn the_menu_and_the_switch_panel() {
    let mut console = TestConsole::off_line("sds7555");
    console.send(MENU);
    insta::assert_snapshot!("menu", console.text());
    console.send("\r");
    insta::assert_snapshot!("switch-panel", console.text());
}

#[test]
fn a_stray_enter_in_the_menu_keeps_the_terminal() {
    for keys in ["\r", "x\x7f\r"] {
        let picked = Access { may_pick: true, ..Access::default() };
        let mut console = TestConsole::with_access("sds7555", (80, 24), picked, |_| {});
        console.send(&format!("{MENU}{keys}"));
        assert_eq!(console.exits, []);
        console.shows("Switches of the SDS");
    }
}

#[test]
fn a_line_that_the_host_cannot_serve_is_refused_and_the_old_one_kept() {
    let mut console = TestConsole::with("sycor340", (132, 50), |profile| {
        profile.settings.set("unattended", "off").unwrap();
    });
    console.open_panel_at("line");
    console.send("\r\x15run:cat\r");
    console.shows("unattended");
    assert_eq!(*console.ui.runtime.line_spec(), LineSpec::Demo);
    assert!(console.ui.runtime.engine.paced().is_connected());
}

#[test]
fn nothing_panics_at_any_size_and_the_picture_comes_back() {
    let sizes = [1, 2, 3, 5, 12, 40, 83, 130]
        .into_iter()
        .flat_map(|columns| [1, 2, 3, 7, 26].map(|rows| (columns, rows)));
    for name in ONE_OF_EACH {
        let mut console = TestConsole::new(name, (80, 24));
        for opening in ["", "\x1dmonitor\r", "\x1dpaper-pane\ré", MENU, "switch\r", "\r"] {
            console.send(opening);
            let before = console.text();
            sizes.clone().for_each(|size| console.resize(size));
            console.resize((80, 24));
            assert_eq!(console.text().lines().last(), before.lines().last());
        }
    }
}

#[test]
fn the_menu_finds_every_key_of_every_model_by_its_name() {
    for name in ONE_OF_EACH {
        let mut console =
            TestConsole::with(name, (132, 12), |profile| profile.line = LineSpec::None);
        for (id, key) in console.ui.runtime.engine.setup().model.keys.iter().enumerate() {
            if !console.ui.runtime.engine.terminal().has_key(crate::terminal::KeyId(id)) {
                continue;
            }
            console.send(&format!("{MENU}{}", key.name));
            let first = console.text().lines().nth(2).unwrap().to_owned();
            assert!(first.contains(key.legend), "{name}: {} found {first}", key.name);
            console.send("\x1b");
        }
    }
}

#[test]
fn the_menu_key_then_q_quits_from_anywhere() {
    for opening in ["", "\x1dswitch\r", "\x1dtype-file\rname", "\x1dsearch"] {
        for menu in [MENU, "\x1b[24~"] {
            let mut console = TestConsole::off_line("sds7555");
            console.send(&format!("{opening}{menu}q"));
            assert_eq!(console.exits, [Exit::Finished], "{opening:?}");
        }
    }
}

#[test]
fn esc_and_a_quick_key_are_two_keys_where_alt_means_nothing() {
    let mut console = TestConsole::off_line("sds7555");
    console.send("\x1bz\x1d\x1br");
    assert_eq!(console.ui.runtime.recorders.monitor.sent.latest, *b"\x1b\xfar");
}

#[test]
fn the_menu_key_twice_is_sent_as_itself() {
    let mut console = TestConsole::off_line("sds7555");
    console.send("\x1d\x1d");
    assert_eq!(console.ui.runtime.recorders.monitor.sent.latest, [0x1D]);
    console.lacks("Menu");
}

#[test]
fn the_view_follows_the_cursor_and_says_where_there_is_more() {
    let mut console = TestConsole::off_line("sds7555");
    console.lacks("more");
    console.host(&format!("top{}{}end", "\n".repeat(31), "-".repeat(82)));
    console.shows("-end");
    console.shows("more ←↑ ");
    console.lacks("top");

    console.menu("scroll-view");
    console.send("\x1b[H");
    console.shows("top");
    console.shows("more ↓ ");
    console.send("x");
    console.shows("-end");
}

#[test]
fn a_refused_key_names_the_key_that_clears_it_until_the_lock_goes() {
    let mut console = TestConsole::off_line("sds7555");
    console.host("\x15");
    console.send("x");
    console.shows("press TRANSMIT/PROCEED (F2)");
    console.host("\x06");
    console.lacks("press TRANSMIT");
}

#[test]
fn the_keypad_and_the_display_tabs_can_be_clicked() {
    let mut console = TestConsole::new("sds7555", (132, 50));
    console.click("CHAR/MESSAGE");
    console.shows("SDS 7555  MESSAGE");

    let mut console = TestConsole::new("cdc65190-cluster", (132, 50));
    console.wait(5);
    console.click("144!");
    assert_eq!(console.state().station, Station(2));
    console.shows("display 144");
}

#[test]
fn a_paste_gives_one_new_line_for_each_kind_of_line_end_and_reports_what_is_lacking() {
    let mut console = TestConsole::off_line("sds7555");
    console.menu("char-message");
    console.paste("a\rb\nc\r\nd€e\x04");
    assert!(console.tube().starts_with("a\nb\nc\nde\n\n"), "{}", console.tube());
    console.shows("Left out 2");
    console.shows("`€` at line 4, column 2");
}

#[test]
fn a_paste_waits_for_the_keyboard_and_can_be_cancelled() {
    let mut console = TestConsole::off_line("sds7555");
    console.menu("char-message");
    console.send("\x1bOQ");
    console.paste("held back");
    console.shows("waiting for the keyboard");
    console.host("\x06");
    assert!(console.tube().starts_with("held back\n"));
    console.lacks("Typing");

    console.paste(&"x".repeat(3000));
    console.wait(1);
    console.shows("Typing 75%");
    console.send("\x1b");
    console.shows("cancelled, with 727 characters left");
}

#[test]
fn a_paste_for_the_line_waits_for_the_line() {
    let mut console = TestConsole::off_line("sds7555");
    console.paste("abc");
    console.shows("Typing 0%, waiting for the line");
}

#[test]
fn a_key_pressed_during_a_paste_comes_after_it() {
    let mut console = TestConsole::new("sds7555", (80, 24));
    console.wait(3);
    console.send("\x1b[200~list\x1b[201~\r");
    console.wait(3);
    console.shows("* list\n");
    console.shows("NIGHT SHIFT");
}

#[test]
fn the_switch_panel_changes_a_switch_and_saves_a_profile() {
    let mut console = TestConsole::off_line("sds7555");
    console.menu("switch-panel");
    console.send("\x1b[B\x1b[B\x1b[D");
    assert_eq!(console.ui.runtime.engine.setup().format().baud, 1200);
    console.send("smine\r");
    let saved = std::fs::read_to_string(console.path("config/profiles/mine.toml")).unwrap();
    assert!(saved.contains("baud = 1200") && saved.contains("line = \"none\""), "{saved}");
}

#[test]
fn a_bad_answer_keeps_its_prompt_and_changes_nothing() {
    let mut console = TestConsole::off_line("sds7555");
    console.menu("switch-panel");
    console.send("\rtpc://x\r");
    console.shows("> tpc://x");
    console.shows("tcp");
    assert_eq!(*console.ui.runtime.line_spec(), LineSpec::None);
    console.send("\x15demo\r\x1b");
    console.wait(3);
    console.shows("TIME-SHARING");
}

#[test]
fn the_paper_appears_as_it_prints_and_can_be_saved_with_the_screen() {
    let mut console = TestConsole::with("sds7550", (132, 50), |profile| {
        profile.line = LineSpec::None;
        profile.pace = Pace::Fast;
    });
    let lines: String = (1..=40).map(|number| format!("line {number}\n")).collect();
    console.host(&format!("\x0c{lines}"));
    console.shows("of 40");
    console.shows("line 40");
    console.menu("scroll-view");
    console.send("\x1b[H");
    console.shows("lines 1-");

    for (action, file, expected) in
        [("save-paper", "paper.txt", lines), ("save-screen", "screen.txt", console.tube())]
    {
        console.menu(action);
        console.send(&format!("{}\r", console.path(file)));
        assert_eq!(std::fs::read_to_string(console.path(file)).unwrap(), expected);
    }
}

#[test]
fn cassettes_are_created_ejected_and_mounted_from_the_menu() {
    let mut console = TestConsole::off_line("sycor340");
    console.resize((78, 24));
    let image = console.path("work.tap");
    console.menu("create-tape2");
    console.send(&format!("{image}\r"));
    console.menu("tape-2");
    console.menu("fs");
    console.shows("Tape 2 work 1/1");
    console.menu("mount-tape1");
    console.send(&format!("{image}\r"));
    console.shows("in use");
    console.menu("eject-tape2");
    console.shows("Tape 2 empty");
    console.menu("mount-tape1");
    console.send(&format!("{image}\r"));
    console.shows("Tape 1 work 0/1");
}

#[test]
fn the_monitor_folds_idle_polls_and_explains_bad_parity() {
    let mut console = TestConsole::new("cdc65190", (80, 24));
    console.menu("monitor");
    console.wait(10);
    console.shows("× ← poll 160/140  → reject 160/1");
    console.shows("0 errors, 0 retries");

    let mut console = TestConsole::off_line("sds7555");
    console.menu("monitor");
    console.shows("Nothing has come");
    console.ui.runtime.operate().accept(Incoming::Data(b"LOGON PLEASE: COME IN"));
    console.wait(1);
    console.shows("parity=none");
}

#[test]
fn the_look_follows_its_switches() {
    let colour = |console: &TestConsole| console.parser.screen().cell(0, 0).unwrap().fgcolor();
    let mut console = TestConsole::off_line("sds7555");
    console.host("=\x08/");
    assert_eq!(colour(&console), vt100::Color::Idx(83));
    console.menu("phosphor");
    assert_eq!(colour(&console), vt100::Color::Idx(214));
    console.shows("≠");
    console.menu("glyphs");
    console.menu("glyphs");
    assert!(console.text().is_ascii(), "{}", console.text());

    assert_ne!(console.parser.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    console.menu("mouse");
    assert_eq!(console.parser.screen().mouse_protocol_mode(), vt100::MouseProtocolMode::None);
}
