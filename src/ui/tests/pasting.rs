//! Text that must not go to the wrong place, or go nowhere unnoticed.

use super::test_console::TestConsole;

#[test]
fn a_hang_up_stops_a_paste_until_it_is_resumed() {
    let mut console = TestConsole::new("sds7555", (132, 50));
    let sent = |console: &TestConsole| console.ui.runtime.engine.observer.monitor.sent.count;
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
    assert_eq!(sent(&console), 900);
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
