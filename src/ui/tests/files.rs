//! Files that are named in the menu and the switch panel.

use std::fs;

use super::test_console::{MENU, TestConsole};
use crate::line::LineSpec;
use crate::media::cassette;
use crate::terminal::Pace;

fn answer_panel(console: &mut TestConsole, opening: &str, answer: &str) {
    console.menu("switch-panel");
    console.send(&format!("{opening}\x15{answer}\r"));
}

fn set_printer_file(console: &mut TestConsole, name: &str) {
    let path = console.path(name);
    answer_panel(console, "\x1b[B\r", &path);
}

#[test]
fn a_refused_printer_file_leaves_the_recording_running() {
    let mut console = TestConsole::off_line("sds7550");
    fs::write(console.path("a.tap"), "").unwrap();
    set_printer_file(&mut console, "paper.txt");
    console.host("\x0cONE\n");
    for (name, complaint) in
        [("no/such.txt", "no such"), ("a.tap", "cassette"), ("paper.txt", "recorded")]
    {
        set_printer_file(&mut console, name);
        console.shows(complaint);
    }
    console.host("TWO\n");
    assert_eq!(fs::read_to_string(console.path("paper.txt")).unwrap(), "ONE\nTWO\n");
}

#[test]
fn the_menu_refuses_a_file_that_has_another_use() {
    let mut console =
        TestConsole::with("sycor340", (132, 50), |profile| profile.line = LineSpec::None);
    set_printer_file(&mut console, "p");
    for action in ["create-tape1", "mount-tape2", "load-cards", "type-file"] {
        console.menu(action);
        console.send(&format!("{}\r", console.path("p")));
        assert!(console.prose().contains("in use as the printer file"), "{}", console.text());
    }
    console.menu("create-tape1");
    console.send(&format!("{}\r", console.path("work")));
    set_printer_file(&mut console, "work");
    assert!(console.prose().contains("in use as the cassette in tape1"), "{}", console.text());
}

#[test]
fn a_switch_or_line_that_the_host_cannot_serve_changes_nothing() {
    let mut console = TestConsole::with("b9353-four-monitors", (132, 50), |profile| {
        profile.line = LineSpec::None;
        profile.settings.set("procedure", "addressed").unwrap();
        profile.settings.set("identification", "off").unwrap();
    });
    answer_panel(&mut console, "\r", "demo");
    console.shows("identification=off");
    assert_eq!(*console.ui.runtime.line_spec(), LineSpec::None);
}

#[test]
fn only_actions_that_can_be_done_are_offered() {
    let mut console = TestConsole::with("sycor340", (132, 50), |profile| {
        profile.line = LineSpec::None;
        profile.settings.set("card-reader", "off").unwrap();
    });
    console.menu("eject-tape1");
    for (name, legend) in
        [("load-cards", "Load cards"), ("eject", "Eject cassette 1"), ("reconnect", "Reconnect")]
    {
        console.send(&format!("{MENU}{name}"));
        console.lacks(legend);
    }
}

#[test]
fn after_saving_under_a_new_name_the_drives_write_to_its_cassettes() {
    let mut console = TestConsole::with("sycor340", (80, 24), |profile| {
        profile.line = LineSpec::None;
        profile.pace = Pace::Fast;
    });
    let write_file_mark = |console: &mut TestConsole| ["tape-2", "fs"].map(|key| console.menu(key));
    write_file_mark(&mut console);
    answer_panel(&mut console, "s", "new");
    write_file_mark(&mut console);

    let blocks = |name| {
        let path = console.path(&format!("data/cassettes/{name}-tape2.tap"));
        cassette::read(path.as_ref()).unwrap().len()
    };
    assert_eq!(["sycor340", "new"].map(blocks), [1, 2]);
}
