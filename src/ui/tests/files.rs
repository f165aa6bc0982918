//! Files that are named in the menu and the switch panel.

use std::fs;

use super::bench::{Bench, MENU};
use crate::line::LineSpec;
use crate::media::cassette;
use crate::terminal::Pace;

fn answer_panel(bench: &mut Bench, opening: &str, answer: &str) {
    bench.menu("switch-panel");
    bench.send(&format!("{opening}\x15{answer}\r"));
}

fn set_printer_file(bench: &mut Bench, name: &str) {
    let path = bench.path(name);
    answer_panel(bench, "\x1b[B\r", &path);
}

#[test]
fn a_refused_printer_file_leaves_the_recording_running() {
    let mut bench = Bench::off_line("sds7550");
    fs::write(bench.path("a.tap"), "").unwrap();
    set_printer_file(&mut bench, "paper.txt");
    bench.host("\x0cONE\n");
    for (name, complaint) in
        [("no/such.txt", "no such"), ("a.tap", "cassette"), ("paper.txt", "recorded")]
    {
        set_printer_file(&mut bench, name);
        bench.shows(complaint);
    }
    bench.host("TWO\n");
    assert_eq!(fs::read_to_string(bench.path("paper.txt")).unwrap(), "ONE\nTWO\n");
}

#[test]
fn the_menu_refuses_a_file_that_has_another_use() {
    let mut bench = Bench::with("sycor340", (132, 50), |profile| profile.line = LineSpec::None);
    set_printer_file(&mut bench, "p");
    for action in ["create-tape1", "mount-tape2", "load-cards", "type-file"] {
        bench.menu(action);
        bench.send(&format!("{}\r", bench.path("p")));
        assert!(bench.prose().contains("in use as the printer file"), "{}", bench.text());
    }
    bench.menu("create-tape1");
    bench.send(&format!("{}\r", bench.path("work")));
    set_printer_file(&mut bench, "work");
    assert!(bench.prose().contains("in use as the cassette in tape1"), "{}", bench.text());
}

#[test]
fn a_switch_or_line_that_the_host_cannot_serve_changes_nothing() {
    let mut bench = Bench::with("b9353-four-monitors", (132, 50), |profile| {
        profile.line = LineSpec::None;
        profile.settings.set("procedure", "addressed").unwrap();
        profile.settings.set("identification", "off").unwrap();
    });
    answer_panel(&mut bench, "\r", "demo");
    bench.shows("identification=off");
    assert_eq!(*bench.installation.line(), LineSpec::None);
}

#[test]
fn only_actions_that_can_be_done_are_offered() {
    let mut bench = Bench::with("sycor340", (132, 50), |profile| {
        profile.line = LineSpec::None;
        profile.settings.set("card-reader", "off").unwrap();
    });
    bench.menu("eject-tape1");
    for (name, legend) in
        [("load-cards", "Load cards"), ("eject", "Eject cassette 1"), ("reconnect", "Reconnect")]
    {
        bench.send(&format!("{MENU}{name}"));
        bench.lacks(legend);
    }
}

#[test]
fn after_saving_under_a_new_name_the_drives_write_to_its_cassettes() {
    let mut bench = Bench::with("sycor340", (80, 24), |profile| {
        (profile.line, profile.pace) = (LineSpec::None, Pace::Fast);
    });
    let write_file_mark = |bench: &mut Bench| ["tape-2", "fs"].map(|key| bench.menu(key));
    write_file_mark(&mut bench);
    answer_panel(&mut bench, "s", "new");
    write_file_mark(&mut bench);

    let blocks = |name| {
        let path = bench.path(&format!("data/cassettes/{name}-tape2.tap"));
        cassette::read(path.as_ref()).unwrap().len()
    };
    assert_eq!(["sycor340", "new"].map(blocks), [1, 2]);
}
