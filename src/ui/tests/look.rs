//! What a newcomer sees: the keys, the hints, and how a small console is shared out.

use super::test_console::{MENU, TestConsole};
use crate::config::Command;
use crate::line::LineSpec;
use crate::models;

const SEND: &str = "\x1bOQ";
const HINT: &str = "Nothing has gone to the host yet";

#[test]
fn enter_points_to_the_key_that_sends_until_that_has_been_used() {
    for name in ["cdc65190", "b9353"] {
        let mut console = TestConsole::new(name, (80, 24));
        console.wait(8);
        console.send("list\r");
        console.shows(&format!("{HINT}: press SEND (F2)"));
        console.send(SEND);
        console.wait(20);
        console.shows("SPRING WASHER");
        console.send("list\r");
        console.lacks(HINT);
    }

    let mut console = TestConsole::new("sds7555", (80, 24));
    console.send("\r");
    console.lacks(HINT);
    console.send("\x1bOR\r");
    console.shows("press TRANSMIT/PROCEED (F2)");
}

#[test]
fn the_cdc_has_all_of_24_rows_unless_there_is_something_to_say() {
    let mut console = TestConsole::off_line("cdc65190");
    console.shows("Ctrl-] menu");
    console.menu("clear");
    console.send("TOP");
    console.shows("Ctrl-] menu");
    console.send("\x1b[AFOOT\x1b[H");
    assert_eq!(console.text(), console.tube());

    console.send("é");
    console.shows("has no key for é");
    console.send("\x1b[C");
    assert_eq!(console.text(), console.tube());
    console.menu("clear");
    console.shows("Ctrl-] menu");
}

#[test]
fn a_screen_that_does_not_fit_says_once_what_size_would_show_it() {
    let mut console = TestConsole::off_line("sds7555");
    console.shows("one of 87×33 shows the whole screen");
    console.resize((87, 33));
    console.lacks("whole screen");
    console.resize((80, 24));
    console.host(&"x\n".repeat(22));
    console.lacks("whole screen");
    console.menu("reset");
    console.lacks("whole screen");

    TestConsole::off_line("b9353").shows("80×26");
    ["cdc65190", "sycor340"].map(TestConsole::off_line).iter().for_each(|it| it.lacks("whole"));
}

#[test]
fn the_tips_make_way_for_the_screen() {
    let mut console = TestConsole::new("b9353", (80, 24));
    console.wait(8);
    console.shows("to learn what");
    console.send(&format!("{}LOW", "\x1b[B".repeat(10)));
    console.lacks("to learn what");
    assert_eq!(
        console.text().lines().take(23).collect::<Vec<_>>(),
        console.tube().lines().take(23).collect::<Vec<_>>()
    );
}

#[test]
fn an_echoed_character_costs_one_byte_whatever_else_is_on_show() {
    for size in [(80, 24), (132, 50)] {
        let mut console = TestConsole::new("cdc65190", size);
        console.menu("switch-panel");
        console.send("\rnone\r\x1b");
        console.wait(1);
        console.send("A");
        let before = console.bytes_painted;
        console.send("B");
        assert_eq!(console.bytes_painted - before, 1);
    }
}

#[test]
fn a_lamp_lights_its_own_half_of_a_key() {
    let mut console = TestConsole::new("sds7555", (132, 50));
    let halves = |it: &TestConsole| [0, 5].map(|at| it.cell_at("CHAR/MESSAGE", at).bgcolor());
    let [lit, dark] = halves(&console);
    assert_ne!(lit, dark);
    console.click("CHAR/MESSAGE");
    assert_eq!(halves(&console), [dark, lit]);
}

#[test]
fn a_switch_on_the_keypad_has_its_legend_and_its_position() {
    let mut console = TestConsole::new("cdc65190", (132, 50));
    console.click("PRINTER READY  on");
    console.shows("PRINTER READY  off");

    let mut console = TestConsole::new("sycor340", (80, 24));
    console.send("\x1b[20~ ");
    console.shows("PROG CTL  on");
}

#[test]
fn a_form_keeps_its_inverse_softly_and_its_fields_look_like_fields_in_ascii() {
    let mut console = TestConsole::new("cdc65190", (80, 24));
    console.wait(8);
    console.send(&format!("edit 1002{SEND}"));
    console.wait(8);
    let ground = |it: &TestConsole| it.cell_at("Name", 0).fgcolor();
    assert!(console.cell_at("Name", 0).inverse() && !console.cell_at("HEX", 0).inverse());
    assert_ne!(ground(&console), console.cell_at("HEX", 0).fgcolor());
    console.menu("inverse-video");
    assert_eq!(ground(&console), console.cell_at("HEX", 0).fgcolor());
    console.menu("glyphs");
    console.menu("glyphs");
    console.shows("[A2  ]");
}

#[test]
fn no_description_is_cut_off_at_80_columns() {
    for model in models::all() {
        let mut console = TestConsole::off_line(model.name);
        let setup = console.ui.runtime.engine.setup().clone();
        for (switch, _) in setup.settings.iter() {
            console.open_panel_at(switch.name);
            assert!(console.prose().contains(switch.meaning), "{}", console.text());
        }
        for (name, command) in Command::all(model, &setup.settings) {
            if !matches!(command, Command::Action(_))
                && console.state().offers(command, &console.ui.runtime)
            {
                console.send(&format!("\x1b{MENU}{name}"));
                assert!(console.prose().contains(command.describe(model).1), "{}", console.text());
            }
        }
    }
}

#[test]
fn the_panel_sets_the_real_unit_apart() {
    let mut console = TestConsole::with("sycor340", (132, 80), |it| it.line = LineSpec::None);
    console.menu("switch-panel");
    let text = console.text();
    let order = [
        "operator's switches",
        "program-control",
        "at installation",
        "card-reader",
        "not on the real unit",
        "framing",
        "tape-flaw",
        "the line ─",
        "rts-cts",
        "log file",
        "phosphor",
    ];
    let places = order.map(|it| text.find(it).unwrap_or_else(|| panic!("{it}: {text}")));
    assert!(places.is_sorted(), "{text}");
}

#[test]
fn the_panel_starts_and_stops_the_log() {
    let mut console = TestConsole::off_line("sds7555-tty");
    let log = console.path("day.log");
    console.open_panel_at("log file");
    console.send(&format!("\r{log}\r"));
    console.host("KEPT\r\n");
    console.send("\r\x15\r");
    console.host("LATER\r\n");
    assert_eq!(std::fs::read_to_string(log).unwrap(), "KEPT\n");
}

#[test]
fn the_status_line_and_the_main_keys_say_what_each_does() {
    for size in [(80, 24), (100, 30), (132, 50)] {
        let mut console = TestConsole::new("cdc65190", size);
        console.wait(8);
        console.wait(1);
        console.shows("F2 to send");
        console.shows("F3 to unlock");
    }
}

#[test]
fn a_key_that_has_the_name_of_another_console_key_has_its_maker_s_too() {
    let mut console = TestConsole::new("cdc65190", (132, 50));
    console.shows("CDC F2  Alt-2");
    console.send(&format!("{MENU}f2"));
    console.shows("CDC F2            Alt-2");
    TestConsole::new("sycor340", (132, 50)).shows("Sycor ESC");
    TestConsole::new("b9353", (132, 50)).lacks("Burroughs INSERT");
}

#[test]
fn the_menu_says_where_a_switch_will_go() {
    for (switch, first, second) in [
        ("keypad", "Turn keypad off Now on.", "Turn keypad on Now off."),
        ("phosphor", "Set phosphor to amber Now green.", "Set phosphor to white Now amber."),
    ] {
        let mut console = TestConsole::off_line("cdc65190");
        for expected in [first, second] {
            console.send(&format!("{MENU}{switch}"));
            assert!(console.prose().contains(expected), "{}", console.text());
            console.send("\r");
        }
    }
}

#[test]
fn transmit_in_character_mode_names_the_key_for_message_mode_and_lights_it() {
    let mut console = TestConsole::with("sds7555", (132, 50), |it| it.line = LineSpec::None);
    let front = |it: &TestConsole| it.cell_at("F3 to change mode", 0).bgcolor();
    let dark = front(&console);
    console.send(SEND);
    console.shows("For message mode: press CHAR/MESSAGE (F3)");
    assert_ne!(front(&console), dark);
    console.send(SEND);
    assert_eq!(front(&console), dark);
    console.send(&format!("\x1bOR{SEND}"));
    console.lacks("For message mode");
}

#[test]
fn tips_are_broken_between_words() {
    let words = |console: &TestConsole| -> Vec<String> {
        let text = console.text();
        let tips = text.lines().skip_while(|row| !row.contains("Press F1"));
        tips.flat_map(str::split_whitespace).take(13).map(str::to_owned).collect()
    };
    let whole = words(&TestConsole::new("b9353", (132, 50)));
    for columns in [30, 45, 61] {
        assert_eq!(words(&TestConsole::new("b9353", (columns, 60))), whole, "{columns}");
    }
}
