use std::time::Duration;

use super::Ibm3270;
use super::bench::{Bench, DISPLAY, EXACT, check_any_records};
use crate::host::application::{Content, DisplayLimits, Entry, Key, News, Order};
use crate::host::form::{Place, Screen};
use crate::protocol::ibm3270::{CodePage, frame, random_record};
use crate::terminal::Effect;

const MOMENT: Duration = Duration::from_millis(60);
const SECOND: Duration = Duration::from_secs(1);

/// `ID`, then from cell 4 a field that holds `a¢c`, and from cell 11 a hidden one that holds `PW`.
const LOG_ON: &[u8] =
    b"\xF5\xC3\x1D\x60\xC9\xC4\x1D\x40\x13\x81\x4A\x83\0\0\0\x1D\x4C\xD7\xE6\0\0\x1D\x60";

/// A tick of a clock, on the second row.
const CLOCK: &[u8] = b"\xF1\x40\x11\xC1\x50\xF1";

fn showing(record: &[u8], limits: DisplayLimits) -> (Bench, Screen) {
    let mut bench = Bench::new(Box::new(Ibm3270::new(CodePage::Ibm1047, true)), limits);
    bench.write(record);
    let screen = bench.screen();
    (bench, screen)
}

fn logging_on() -> Bench {
    showing(LOG_ON, EXACT).0
}

impl Bench {
    #[track_caller]
    fn screen(&mut self) -> Screen {
        let [Content::Screen(screen)] = &self.wait(MOMENT)[..] else { panic!("no screen") };
        screen.clone()
    }

    #[track_caller]
    fn page(&mut self) -> String {
        let Some(Content::Page(page)) = self.wait(MOMENT).pop() else { panic!("no page") };
        page.rows.join("\n")
    }

    fn fill(&mut self, key: Key, values: &[&str]) {
        let values = values.iter().map(|&value| value.to_owned()).collect();
        self.submit(key, Entry::Fields { values, cursor: Some(Place { row: 0, column: 5 }) });
    }

    #[track_caller]
    fn expect_sent(&mut self, record: &[u8]) {
        assert_eq!(self.wait(Duration::ZERO), []);
        assert_eq!(std::mem::take(&mut self.orders), [Order::Send(frame(record))]);
    }
}

#[test]
fn a_hidden_field_is_blank_and_the_cursor_is_where_the_host_put_it() {
    let (_, screen) = showing(LOG_ON, EXACT);
    assert_eq!(screen.cells.trim_ascii_end(), b" ID aCc");
    assert_eq!(screen.cursor, Place { row: 0, column: 4 });
    assert_eq!(Vec::from_iter(screen.fields.iter().map(|it| it.is_secret)), [false, true]);
}

#[test]
fn only_what_looks_changed_is_keyed_in() {
    let capitals = DisplayLimits { capitals_only: true, ..EXACT };
    for (limits, values, fields) in [
        (EXACT, ["aCc", ""], &b""[..]),
        (capitals, ["ACC", ""], b""),
        (EXACT, ["ACc", ""], b"\x11\x40\xC4\xC1\x4A\x83"),
        (capitals, ["ACC X", ""], b"\x11\x40\xC4\x81\x4A\x83\x40\xE7"),
        (EXACT, ["a", "["], b"\x11\x40\xC4\x81\x11\x40\x4B\xAD"),
        (EXACT, ["", ""], b"\x11\x40\xC4"),
    ] {
        let (mut bench, _) = showing(LOG_ON, limits);
        bench.fill(Key::Send, &values);
        bench.expect_sent(&[b"\x7D\x40\xC5", fields].concat());
    }
}

#[test]
fn a_screen_with_no_fields_sends_its_text_and_not_the_space_around_it() {
    let (mut bench, screen) = showing(b"\xF5\xC3\xC1\x11\xC2\x63\x13", EXACT);
    bench.fill(Key::Send, &[&format!("{:163}B C", screen.values()[0])]);
    bench.expect_sent(b"\x7D\x40\xC5\xC1\xC2\x40\xC3");
}

#[test]
fn a_screen_waits_for_the_host_to_free_the_keyboard_but_not_for_ever() {
    let mut bench = logging_on();
    bench.fill(Key::Function(3), &["aCc", "X"]);
    bench.expect_sent(b"\xF3\x40\xC5\x11\x40\x4B\xE7");
    bench.write(CLOCK);
    assert_eq!(bench.wait(MOMENT), []);
    let [Content::Screen(screen)] = &bench.wait(SECOND)[..] else { panic!() };
    assert_eq!(screen.values(), ["aCc", ""]);
    bench.write(b"\xF1\xC6");
    assert_eq!(bench.wait(MOMENT), [Content::Alarm]);
}

#[test]
fn an_entry_that_crosses_a_write_is_sent_unless_its_fields_have_gone() {
    let mut bench = logging_on();
    bench.write(CLOCK);
    bench.fill(Key::Send, &["X", ""]);
    bench.expect_sent(b"\x7D\x40\xC5\x11\x40\xC4\xE7");

    let mut bench = logging_on();
    // The hidden field becomes one that shows.
    bench.write(b"\xF1\xC2\x11\x40\x4A\x1D\x40");
    bench.screen();
    assert!(bench.application.withdraw(DISPLAY));
    bench.fill(Key::Send, &["ADA", "KEY"]);
    assert!(bench.page().starts_with("ADA\n(Not sent"));
    bench.submit(Key::Send, Entry::Text(String::new()));
    assert_eq!(bench.screen().values(), ["aCc", "PW"]);
    assert_eq!(bench.orders, []);
}

#[test]
fn the_list_of_keys_keeps_what_was_typed() {
    let mut bench = logging_on();
    bench.fill(Key::Function(0), &["X", "Y"]);
    assert!(bench.page().starts_with("3270 KEYS"));
    bench.submit(Key::Send, Entry::Text("25".to_owned()));
    assert!(bench.page().starts_with("3270 KEYS"));
    bench.submit(Key::Send, Entry::Text(String::new()));
    assert_eq!(bench.screen().values(), ["X", ""]);
    bench.fill(Key::Function(0), &["X", ""]);
    bench.page();
    bench.submit(Key::Send, Entry::Text("pf 24".to_owned()));
    bench.expect_sent(b"\x4C\x40\xC5\x11\x40\xC4\xE7\x11\x40\x4B\xE8");
}

#[test]
fn clear_goes_alone_and_empties_the_screen_even_if_the_host_says_nothing() {
    let mut bench = logging_on();
    bench.fill(Key::Named("CLEAR"), &["X", "Y"]);
    bench.expect_sent(b"\x6D");
    let [Content::Screen(screen)] = &bench.wait(SECOND)[..] else { panic!() };
    assert_eq!(screen.values(), [""]);
}

#[test]
fn nothing_typed_for_one_call_reaches_the_next() {
    let mut bench = logging_on();
    bench.hear(News::Ended("it closed"));
    bench.fill(Key::Send, &["ADA", "KEY"]);
    assert_eq!(
        bench.page(),
        " ID aCc\n(The call ended: it closed.)\n(The next message calls again.)"
    );
    assert_eq!(bench.orders, []);
    bench.submit(Key::Send, Entry::Text("ADA".to_owned()));
    bench.wait(MOMENT);
    bench.hear(News::Connected);
    bench.write(LOG_ON);
    bench.submit(Key::Send, Entry::Text("KEY".to_owned()));
    assert_eq!(bench.screen().values(), ["aCc", ""]);
    assert_eq!(bench.orders, [Order::Dial { rows: 24, columns: 80 }]);
}

#[test]
fn only_the_hosts_hang_up_is_passed_on_to_the_terminal() {
    for is_by_host in [true, false] {
        let mut bench = logging_on();
        match is_by_host {
            true => bench.hear(News::Ended("it closed")),
            false => bench.fill(Key::Named("HANGUP"), &[]),
        }
        bench.page();
        bench.wait(SECOND * 3);
        assert_eq!(bench.io.drain_effects().any(|effect| effect == Effect::HangUp), is_by_host);
        assert_eq!(bench.orders, [Order::HangUp]);
    }
}

#[test]
fn a_host_that_sends_no_screen_is_said_to() {
    let mut bench = Bench::new(Box::new(Ibm3270::new(CodePage::Ibm037, false)), EXACT);
    assert_eq!(bench.wait(SECOND * 2), []);
    bench.io.advance(bench.io.now() + SECOND);
    assert!(bench.page().contains("via:telnet://"));
}

#[test]
fn random_records_and_entries_leave_what_each_display_can_show() {
    let mut random = fastrand::Rng::with_seed(3270);
    for display in 0..12 {
        let step = |_| match random.u8(..12) {
            0 => vec![random.u8(0x80..=0x82)],
            1..=5 => {
                let texts = ["", "A B,,C", "/PA1", "/CLEAR", "/SEND", "/BACK", ",/F13", "/HANGUP"];
                [&[random.u8(0xA0..0xC0)], random.choice(texts).unwrap().as_bytes()].concat()
            }
            _ => random_record(&mut random),
        };
        let steps = Vec::from_iter((0..60).map(step));
        check_any_records(&[vec![display], steps.join(&0xFE)].concat());
    }
}
