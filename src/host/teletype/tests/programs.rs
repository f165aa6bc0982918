//! A program's pages, with no terminal.

use std::time::Duration;

use proptest::prelude::*;

use crate::host::application::{Application, Content, DisplayLimits, Entry, Key};
use crate::host::scripted::Scripted;
use crate::host::teletype::session::{LONGEST_WAIT, OUTPUT_PAUSE};
use crate::seeded::seeded;
use crate::terminal::{Io, Pace, Station, Time};

const LIMITS: DisplayLimits =
    DisplayLimits { rows: 6, columns: 50, memory: 1000, ..DisplayLimits::PLAIN };

const FIRST: Station = Station(0);
const GREETING: &str = "Type a line for the program, then press SEND.";
const FOOTER: &str = "-- More: SEND, or /STOP --";

struct TestOperator {
    application: Box<dyn Application>,
    programs: Scripted,
    now: Time,
}

impl TestOperator {
    fn at(limits: DisplayLimits) -> Self {
        let programs = Scripted::default();
        let mut application = programs.application();
        application.attach(Time::START, FIRST, limits);
        Self { application, programs, now: Time::START }
    }

    fn advance(&mut self) {
        while self.application.deadline().is_some_and(|due| due <= self.now) {
            self.application.advance(&mut Io::new(self.now, Pace::Real));
        }
    }

    fn send(&mut self, text: &str) {
        self.application.submit(self.now, FIRST, Key::Send, Entry::Text(text.to_owned()));
        self.advance();
    }

    fn poll(&mut self) -> Option<Vec<String>> {
        self.advance();
        match self.application.poll_content(self.now, FIRST)? {
            Content::Page(page) => Some(page.all_rows()),
            _ => self.poll(),
        }
    }

    /// Waits for the page that follows some output.
    fn page_after(&mut self, output: impl AsRef<[u8]>) -> Vec<String> {
        self.programs.print(FIRST, output);
        loop {
            if let Some(page) = self.poll() {
                return page;
            }
            self.now = self.application.deadline().expect("no page is pending");
        }
    }
}

fn numbers(range: std::ops::RangeInclusive<usize>) -> String {
    range.map(|number| format!("{number}\n")).collect()
}

#[test]
fn a_message_follows_its_prompt_and_the_answer_has_context_above_it() {
    let mut operator = TestOperator::at(LIMITS);
    assert_eq!(operator.page_after("$ "), [GREETING, "$"]);
    operator.send("one\ntwo");
    assert_eq!(operator.page_after("done\n$ "), [GREETING, "$ one", "two", "done", "$"]);
    assert_eq!(operator.programs.copy(FIRST).input, ["one", "two"]);
    assert_eq!((operator.poll(), operator.application.deadline()), (None, None));
}

#[test]
fn a_silent_program_still_gets_a_page_and_its_late_output_another() {
    let mut operator = TestOperator::at(LIMITS);
    operator.page_after("");
    operator.send("");
    assert_eq!(operator.page_after(""), [GREETING, ""]);
    assert_eq!(operator.programs.copy(FIRST).input, [""]);
    operator.now += Duration::from_secs(60);
    assert_eq!(operator.page_after("late\n"), [GREETING, "", "late"]);
}

#[test]
fn a_page_waits_for_a_pause_but_not_for_ever() {
    let mut operator = TestOperator::at(LIMITS);
    let mut dots = 0;
    while operator.poll().is_none() {
        operator.now += OUTPUT_PAUSE / 2;
        operator.programs.print(FIRST, ".");
        dots += 1;
    }
    assert_eq!(OUTPUT_PAUSE / 2 * dots, LONGEST_WAIT);
}

#[test]
fn late_output_stops_at_a_full_page_and_an_empty_message_turns_it() {
    let mut operator = TestOperator::at(LIMITS);
    operator.page_after(numbers(1..=3));
    assert_eq!(operator.page_after(numbers(4..=7)), [GREETING, "1", "2", "3", "4", FOOTER]);
    operator.programs.print(FIRST, "8\n");
    assert_eq!((operator.poll(), operator.application.deadline()), (None, None));
    operator.send("");
    assert_eq!(operator.page_after(""), ["3", "4", "5", "6", "7", "8"]);
    assert!(operator.programs.copy(FIRST).input.is_empty());
}

#[test]
fn endless_output_is_left_with_the_program_until_it_is_read_or_stopped() {
    let mut operator = TestOperator::at(LIMITS);
    operator.page_after("y\n".repeat(180_000));
    assert!(operator.programs.copy(FIRST).output.len() > 90_000);
    operator.send(" /stop");
    assert_eq!(operator.page_after("$ "), ["(Interrupted.)", "y", "y", "y", "$"]);
    assert_eq!(operator.programs.copy(FIRST).interrupts, 1);
    operator.send("next");
    assert_eq!(operator.page_after("whole\n")[4..], ["$ next", "whole"]);
}

#[test]
fn output_is_made_plain() {
    let cases: [(&[u8], &[&str]); 9] = [
        (b"a\tbc\td", &["a       bc      d"]),
        (b"\x1b[1;31mred\x1b[0m \x1b]0;title\x07text", &["red text"]),
        (b"\x00\x03\x04\x07\x11\x15\x18\x7fcalm", &["calm"]),
        ("caf\u{e9} ‘x’ e\u{301}".as_bytes(), &["cafe 'x' e"]),
        (b"caf\xe9 \xff!", &["caf? ?!"]),
        (b"one\r\n\r10%\r20%\r\n", &["one", "10%", "20%"]),
        (b"_\x08N_\x08B", &["NB"]),
        (b"\x1b]never ended\nseen", &["", "seen"]),
        (&[b'x'; 51], &[&"x".repeat(50), "x"]),
    ];
    for (output, rows) in cases {
        assert_eq!(TestOperator::at(LIMITS).page_after(output)[1..], *rows);
    }
}

#[test]
fn the_end_is_shown_and_the_next_message_starts_the_program_again() {
    let mut operator = TestOperator::at(LIMITS);
    operator.programs.copy(FIRST).ending = Some("It ended".to_owned());
    let page = operator.page_after("bye");
    assert_eq!(operator.poll(), None);
    assert_eq!(page[1..], ["bye", "(It ended. The next line starts it again.)"]);
    operator.send("again");
    let copy = operator.programs.copy(FIRST);
    assert_eq!((copy.starts, &copy.input[..]), (2, &["again".to_owned()][..]));
}

#[test]
fn each_display_has_its_own_copy_and_keeps_it_when_it_comes_back() {
    let mut operator = TestOperator::at(LIMITS);
    operator.application.attach(
        operator.now,
        Station(1),
        DisplayLimits { capitals_only: true, ..LIMITS },
    );
    operator.application.submit(
        operator.now,
        Station(1),
        Key::Send,
        Entry::Text("LS -L".to_owned()),
    );
    operator.advance();
    assert_eq!(operator.programs.copy(Station(1)).input, ["ls -l"]);
    let page = operator.page_after("mine\n");
    operator.application.attach(operator.now, FIRST, LIMITS);
    assert_eq!(operator.poll(), Some(page));
    let copy = operator.programs.copy(FIRST);
    assert_eq!((copy.starts, copy.input.len()), (1, 0));
}

#[test]
fn a_display_that_comes_back_shorter_gets_pages_that_fit() {
    let mut operator = TestOperator::at(LIMITS);
    operator.page_after(numbers(1..=5));
    operator.application.attach(operator.now, FIRST, DisplayLimits { rows: 4, ..LIMITS });
    assert_eq!(operator.page_after(""), [GREETING, "1", "2", FOOTER]);
    operator.send("");
    assert_eq!(operator.page_after(""), ["2", "3", "4", "5"]);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_bytes_give_pages_that_fit_and_lose_no_line(
        (rows, columns, memory) in (2..25_usize, 30..81_usize, 250..2000_usize),
        junk in prop::collection::vec(prop::collection::vec(any::<u8>(), 0..150), 1..30),
    ) {
        let limits = DisplayLimits { rows, columns, memory, costly: "?#", ..LIMITS };
        let mut operator = TestOperator::at(limits);
        for (index, junk) in junk.iter().enumerate() {
            operator.programs.print(FIRST, junk);
            operator.programs.print(FIRST, format!("\nline {index}\n"));
        }
        let mut seen = Vec::new();
        loop {
            let page = operator.page_after("");
            prop_assert_eq!(limits.holds(&page), page.len());
            prop_assert!(page.concat().bytes().all(crate::terminal::ascii::is_graphic));
            seen.extend(page);
            if seen.last().is_none_or(|row| row != FOOTER) {
                break;
            }
            operator.send("");
        }
        for index in 0..junk.len() {
            prop_assert!(seen.contains(&format!("line {index}")), "line {} is lost", index);
        }
    }
}
