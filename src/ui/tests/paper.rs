//! The paper and the cassettes, and that nothing else moves when they do.

use std::time::Duration;

use super::test_console::{MENU, TestConsole};
use crate::engine::Clocked;
use crate::line::LineSpec;
use crate::terminal::Pace;
use crate::ui::state::Target;

const F2: &str = "\x1bOQ";
const F3: &str = "\x1bOR";

fn demo(name: &str, size: (u16, u16)) -> TestConsole {
    let mut console = TestConsole::with(name, size, |profile| profile.pace = Pace::Fast);
    console.wait(8);
    console
}

fn print(console: &mut TestConsole, name: &str) {
    let keys = match name {
        "sds7555" => ["print\r", F3, F2],
        "sycor340" => [F3, "B1P", "\r"],
        _ => ["print", F2, ""],
    };
    for keys in keys {
        console.send(keys);
        console.wait(10);
    }
}

/// Where the screen starts, and each key of the keypad.
fn places(console: &TestConsole) -> Vec<(u16, u16, Target)> {
    let status_row = console.parser.screen().size().0.get() - 1;
    let targets = console.state().targets.iter();
    let steady = targets.filter(|(place, target)| *target != Target::Pane && place.y < status_row);
    steady.map(|&(place, target)| (place.x, place.y, target)).collect()
}

#[test]
fn printing_brings_the_named_paper_into_view_and_moves_nothing() {
    for (name, printer) in [
        ("sds7555", "Teletype printer"),
        ("cdc65190", "Impact printer 142"),
        ("b9353", "Burroughs printer"),
        ("sycor340", "Sycor 3480 printer"),
    ] {
        for size in [(80, 24), (100, 30), (132, 50)] {
            let mut console = demo(name, size);
            let before = places(&console);
            print(&mut console, name);
            console.shows(&format!("{printer} · lines "));
            assert!(console.text().contains("o:") || console.text().contains(" o : "));
            assert_eq!(places(&console), before, "{name} {size:?}");
            assert_eq!(console.state().viewport.top, 0, "{name} {size:?}");
            for opening in ["é", "\x1dline-monitor\r"] {
                console.send(opening);
                assert_eq!(places(&console), before, "{name} {size:?} {opening}");
            }
        }
    }
}

#[test]
fn paper_that_covers_the_screen_goes_at_the_next_key_and_comes_back_with_the_next_job() {
    let mut console = demo("cdc65190", (80, 24));
    for _ in 0..2 {
        print(&mut console, "cdc65190");
        console.shows("typing puts it away");
        console.send("\x1b[C\x1b[D");
        console.lacks("Impact printer");
    }
    console.menu("paper-pane");
    console.send("x");
    console.shows("Impact printer");
}

#[test]
fn paper_with_a_place_of_its_own_stays_until_it_is_hidden() {
    let mut console = demo("cdc65190", (132, 50));
    console.send("x");
    console.shows("Impact printer 142 · nothing is printed yet");
    console.menu("line-monitor");
    console.menu("line-monitor");
    console.shows("Impact printer");
    console.send(&format!("{MENU}paper-pane"));
    console.shows("Hide what has been printed");
    console.send("\r");
    console.lacks("Impact printer");
    console.send(&format!("{MENU}paper-pane"));
    console.shows("Show what has been printed");

    TestConsole::with("cdc65190", (132, 50), |it| it.line = LineSpec::None).lacks("Impact");
}

#[test]
fn the_reels_turn_while_a_tape_moves_and_ask_for_no_frame_once_it_stops() {
    let mut console = TestConsole::new("sycor340", (80, 24));
    console.wait(8);
    let deadline = |console: &TestConsole| console.ui.seats.seats[0].deadline();
    assert_eq!(deadline(&console), None);
    console.send("\x1b[6~");
    let mut spokes = Vec::new();
    while let Some(due) = deadline(&console) {
        let text = console.text();
        spokes.extend(["(|)", "(/)", "(-)", "(\\)"].into_iter().filter(|it| text.contains(it)));
        console.tick((due - console.ui.runtime.engine.now()).max(Duration::from_millis(1)));
        assert!(spokes.len() < 200, "the reels never stop");
    }
    spokes.sort_unstable();
    spokes.dedup();
    assert!(spokes.len() > 2, "{spokes:?}");
    console.shows("1/9");
}

#[test]
fn every_sign_of_the_look_has_an_ascii_stand_in() {
    for name in ["sds7555", "cdc65190", "sycor340"] {
        let mut console = demo(name, (132, 50));
        console.menu("glyphs");
        console.menu("glyphs");
        console.send("\x1b[C");
        let text = console.text();
        assert!(text.is_ascii() && !text.contains('?'), "{text}");
    }
}
