//! Text that must not go to the wrong place, or go nowhere unnoticed.

use super::test_console::TestConsole;
use crate::engine::{Incoming, LineEnd};
use crate::line::LineSpec;

#[test]
fn a_hang_up_stops_a_paste_until_it_is_resumed() {
    let mut console = TestConsole::new("sds7555", (132, 50));
    let sent = |console: &TestConsole| console.ui.runtime.recorders.monitor.sent.count;
    console.wait(3);
    console.paste(&"x".repeat(900));
    console.wait(1);
    console.menu("reconnect");
    console.wait(1);
    let before = sent(&console);
    console.wait(10);
    assert_eq!(sent(&console), before);
    console.shows("The call ended. Typing stopped in line 1, after");

    console.menu("resume");
    console.wait(10);
    // What was on its way at the hang-up went nowhere, and was typed again.
    assert_eq!(sent(&console), 900 + console.ui.runtime.engine.unsent() as u64);
    console.lacks("Typing");
}

#[test]
fn a_paste_stops_where_each_terminal_is_full() {
    let text: String = (1..=200).map(|number| format!("LINE {number}\n")).collect();
    for name in ["cdc65190", "b9353"] {
        let mut console = TestConsole::off_line(name);
        console.paste(&text);
        console.wait(5);
        assert!(console.tube().starts_with("LINE 1") && !console.tube().contains("LINE 30"));
        console.shows("There is no more room. Typing stopped in line 2");
    }
}

#[test]
fn the_status_line_counts_what_is_typed_into_a_dead_line() {
    let mut console = TestConsole::new("sds7555", (132, 50));
    console.wait(3);
    console.send("BYE\r");
    console.wait(5);
    console.send("abc");
    console.wait(1);
    console.shows("3 characters were not sent");
    console.menu("reconnect");
    console.send("d");
    console.lacks("not sent");
}

/// A teletype with a call up, whose host is the test.
fn teletype(switches: &[(&str, &str)]) -> TestConsole {
    let mut console = TestConsole::with("sds7555-tty", (132, 50), |profile| {
        profile.line = LineSpec::None;
        switches.iter().for_each(|(name, value)| _ = profile.settings.set(name, value).unwrap());
    });
    console.ui.runtime.operate().accept(Incoming::Connected);
    console
}

#[test]
fn a_paste_pauses_after_each_character_and_each_line() {
    let mut console = teletype(&[("char-delay", "900ms"), ("line-delay", "2s")]);
    console.paste("ab\ncd");
    let each_second = [(); 6].map(|()| {
        console.wait(1);
        console.sent().len()
    });
    assert_eq!(each_second, [2, 3, 3, 3, 4, 5]);
}

#[test]
fn a_paste_waits_for_each_prompt_and_reports_one_that_never_comes() {
    let mut console = teletype(&[("paste-prompt", ">")]);
    console.paste("IF A>B\nTWO\nTHREE\nFOUR\n");
    console.wait(1);
    console.host("IF A>B\r\n");
    assert_eq!(console.sent(), "IF A>B\r");
    console.host(">");
    console.wait(10);
    console.shows("The prompt `>` has not come after line 2");
    console.menu("resume");
    console.wait(1);
    console.send("\x1b");
    console.host(">");
    assert_eq!(console.sent(), "IF A>B\rTWO\rTHREE\r");
}

#[test]
fn an_interrupt_goes_ahead_of_a_paste_and_stops_it() {
    let mut console = teletype(&[]);
    console.paste(&"x".repeat(900));
    console.send("\x03");
    console.wait(10);
    assert!(console.sent().ends_with("x\x03"));
    console.shows("You interrupted. Typing stopped in line 1");
}

#[test]
fn a_paste_keeps_within_a_line_of_the_echo_and_reports_a_host_that_stops() {
    let mut console = teletype(&[("paste-echo", "on")]);
    console.paste("one\ntwo\nthree\nfour\n");
    console.wait(5);
    assert_eq!(console.sent(), "one\r");
    console.host("ONE\r\n>");
    console.wait(10);
    console.shows("The host has not echoed line 2");
    console.menu("resume");
    console.wait(1);
    console.send("\x03");
    console.host("THREE\r\n>");
    assert_eq!(console.sent(), "one\rtwo\rthree\r\x03");
    console.shows("You interrupted. Typing stopped in line 4");
}

#[test]
fn a_tab_with_no_field_to_go_to_is_typed_as_blanks_and_told_of() {
    let mut console = TestConsole::off_line("cdc65190");
    console.paste("A\r\nBC\tD\tE");
    console.shows("Typed 2 tabs as blanks, first at line 2, column 3");
    assert!(console.tube().contains("\nBC      D       E"), "{}", console.tube());
}

#[test]
fn each_kind_of_change_to_a_text_is_told_with_its_place() {
    let told = |name, switch: Option<(&str, &str)>, text| {
        let mut console = TestConsole::with(name, (132, 50), |profile| {
            profile.line = LineSpec::None;
            if let Some((name, value)) = switch {
                profile.settings.set(name, value).unwrap();
            }
        });
        console.paste(text);
        console.state().message.clone().map(|message| message.text).unwrap_or_default()
    };
    assert_eq!(
        told("b9353", None, "A\nBc"),
        "Typed small letters as capitals, first at line 2, column 2"
    );
    assert_eq!(
        told("sycor340", None, "2^3"),
        "Changed 1 character; the first is `^` to a line end at line 1, column 2"
    );
    assert_eq!(
        told("cdc65190", Some(("characters", "64")), "A{}"),
        "Changed 2 characters; the first is `{` to `[` at line 1, column 2"
    );
    assert_eq!(told("sds7555-tty", None, "a\t^{ \n"), "");
}
