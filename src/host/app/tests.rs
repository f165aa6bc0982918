//! The application, with the test as its program and mostly as its host too.

use std::time::Duration;

use fastrand::Rng;
use serde_json::{Value, json};

use super::allowance::MOST_IN_A_SECOND;
use super::display::{ANSWER_TIME, MOST_UNPRINTED};
use super::*;
use crate::engine::Clocked;
use crate::host::Service;
use crate::host::fitted::Fitted;
use crate::host::form::{Form, Part, Place};
use crate::run::simulation::Simulation;
use crate::terminal::{Effect, Pace};

const FIRST: Station = Station(0);
const LIMITS: DisplayLimits = DisplayLimits { printer_columns: Some(80), ..DisplayLimits::PLAIN };

const FORM: &str = r#"{"display":1,"form":[["NAME ",{"field":"name","width":5,"value":"Zoë"}],[{"field":"age","width":3,"secret":true}]],"cursor":"age"}"#;

struct Bench {
    app: App,
    now: Time,
    reports: Vec<String>,
    starts: usize,
}

impl Bench {
    /// With one display, of which the program has read.
    fn new() -> Self {
        let mut this = Self::unread();
        this.read();
        this
    }

    fn unread() -> Self {
        let mut app = App::new("cdc65190");
        app.attach(Time::START, FIRST, LIMITS);
        Self { app, now: Time::START, reports: Vec::new(), starts: 0 }
    }

    fn hear(&mut self, news: News<'_>) {
        self.app.hear(self.now, FarLineId::default(), news);
    }

    fn write(&mut self, line: &str) {
        self.hear(News::Received(format!("{line}\n").as_bytes()));
    }

    /// The lines that the program has been sent since it last read.
    fn read(&mut self) -> Vec<String> {
        let mut io = Io::new(self.now, Pace::Fast);
        let mut lines = Vec::new();
        while self.app.deadline().is_some_and(|due| due <= self.now) {
            for (_, order) in self.app.advance(&mut io) {
                if let Order::Send(line) = order {
                    lines.push(String::from_utf8(line).unwrap().strip_suffix('\n').unwrap().into());
                } else {
                    self.starts += 1;
                    self.hear(News::Connected);
                }
            }
        }
        for effect in io.drain_effects() {
            if let Effect::Report(report) = effect {
                self.reports.push(report.to_string());
            }
        }
        lines
    }

    fn wait(&mut self, span: Duration) -> Vec<String> {
        self.now += span;
        self.read()
    }

    fn poll(&mut self) -> Option<Content> {
        self.app.poll_content(self.now, FIRST)
    }

    #[track_caller]
    fn page(&mut self) -> Vec<String> {
        match std::iter::from_fn(|| self.poll()).last() {
            Some(Content::Page(page)) => page.rows,
            other => panic!("{other:?}"),
        }
    }

    fn send(&mut self, text: &str) -> Vec<String> {
        self.app.submit(self.now, FIRST, Key::Send, Entry::Text(text.into()));
        self.read()
    }

    fn fill(&mut self, key: Key, values: &[&str]) -> Vec<String> {
        let values = values.iter().map(|&value| value.into()).collect();
        self.app.submit(self.now, FIRST, key, Entry::Fields { values, cursor: None });
        self.read()
    }
}

#[test]
fn the_program_reads_each_event_in_its_documented_form() {
    let mut bench = Bench::unread();
    let attach = r#"{"event":"attach","display":1,"model":"cdc65190","rows":24,"columns":80,"printer":true,"keys":["send","f1","f2","f3","f4","f5","f6","f7","f8","cancel"]}"#;
    assert_eq!(bench.read(), [attach]);

    bench.write(r#"{"display":1,"page":["A\u001b[2J\tB"]}"#);
    assert_eq!(bench.page(), ["A[2J B"]);
    let entry = r#"{"event":"entry","display":1,"key":"send","text":"SAY \"A\""}"#;
    assert_eq!(bench.send("SAY \"A\"  "), [entry]);

    bench.write(FORM);
    let name = vec![Part::Label("NAME ".into()), Part::field(5, "Zoe")];
    let age = vec![Part::Field { width: 3, value: String::new(), is_secret: true }];
    let form = Form { rows: vec![name, age], cursor: Some(Place { row: 1, column: 1 }) };
    assert_eq!(bench.poll(), Some(Content::Form(form)));
    let entry = r#"{"event":"entry","display":1,"key":"f2","fields":{"name":"ADA","age":""}}"#;
    assert_eq!(bench.fill(Key::Function(2), &["ADA", ""]), [entry]);

    bench.write(FORM);
    bench.poll();
    let entry = r#"{"event":"entry","display":1,"key":"cancel","fields":{"name":"Zoe","age":""}}"#;
    assert_eq!(bench.fill(Key::Cancel, &["X"]), [entry]);

    bench.app.detach();
    assert_eq!(bench.read(), [r#"{"event":"detach","display":1}"#]);
    bench.app.attach(bench.now, FIRST, LIMITS);
    assert_eq!((bench.read(), bench.poll(), bench.starts), (vec![attach.into()], None, 1));
}

#[test]
fn each_fault_is_named_and_its_line_has_no_effect() {
    let field = |field: &str| format!(r#"{{"display":1,"form":["",[{field}]]}}"#);
    #[rustfmt::skip]
    let faults = [
        ("hello\x1b".into(), "a line is not JSON (expected value at column 1): `hello<ESC>`"),
        ("[1]".into(), "a line is not a JSON object: `[1]`"),
        (r#"{"page":[]}"#.into(), r#"a line has no `display`: `{"page":[]}`"#),
        (r#"{"display":0,"page":[]}"#.into(), "`display` must be a whole number from 1, not `0`"),
        (r#"{"display":2,"page":[]}"#.into(), "display 2 is not attached; those attached: 1"),
        (r#"{"display":1,"paeg":[]}"#.into(), "unknown member `paeg`; did you mean `page`?"),
        (r#"{"display":1,"Page":[]}"#.into(), "unknown member `Page`; write it as `page`"),
        (r#"{"display":1}"#.into(), "display 1: a line needs `page`, `form`, `print` or `alarm`"),
        (r#"{"display":1,"page":"A"}"#.into(), r#"`page` must be a list of rows, not `"A"`"#),
        (r#"{"display":1,"alarm":true,"print":["",7]}"#.into(), "row 2 of `print` must be text"),
        (r#"{"display":1,"alarm":1}"#.into(), "`alarm` must be true or false"),
        (r#"{"display":1,"page":[],"form":[]}"#.into(), "both `page` and `form`"),
        (r#"{"display":1,"page":[],"cursor":"a"}"#.into(), "`cursor` belongs beside `form`"),
        (r#"{"display":1,"form":[],"cursor":"a"}"#.into(), "`cursor` names `a`, which is no field"),
        (r#"{"display":1,"form":[{}]}"#.into(), "row 1 of `form` must be text, or a list"),
        (field("7"), "row 2 of `form`: each part must be text or a field, not `7`"),
        (field(r#"{"width":1}"#), "a field needs `field`"),
        (field(r#"{"field":"a"}"#), "row 2 of `form`: field `a`: it needs a `width`"),
        (field(r#"{"field":"a","widht":1}"#), "unknown member of a field `widht`; did you mean"),
        (field(r#"{"field":"a","width":81}"#), "field `a`: a `width` of 81 cannot fit"),
        (field(r#"{"field":"a","width":2,"value":"€"}"#), "a `value` of 3 characters cannot fit"),
        (field(r#"{"field":"a","width":1},{"field":"a","width":1}"#), "two fields are named `a`"),
        ("x".repeat(LONGEST_LINE + 1), "a line is longer than 1 MiB: `xxx"),
        ("[".repeat(10_000), "a line is not JSON (recursion limit"),
    ];
    let mut bench = Bench::new();
    for (line, fault) in faults {
        bench.write(&line);
        let [error] = &bench.read()[..] else { panic!("no single error for {line}") };
        let error: Value = serde_json::from_str(error).unwrap();
        let message = error["message"].as_str().unwrap();
        assert!(error["event"] == "error" && message.contains(fault), "{error}");
        assert!(message.len() < 200 && bench.reports.pop().unwrap().ends_with(message));
        assert_eq!(bench.poll(), None, "{line}");
    }
    bench.write("\u{FEFF}{\"display\":1,\"page\":[\"ON\"],\"form\":null}\r\n");
    assert_eq!((bench.read(), bench.page()), (vec![], vec!["ON".into()]));
}

#[test]
fn printing_is_refused_without_a_printer_or_beyond_its_limit() {
    let mut bench = Bench::new();
    let half = json!({"display": 1, "print": ["x".repeat(MOST_UNPRINTED / 2)]}).to_string();
    bench.write(&half);
    bench.write(&half);
    assert!(matches!(&bench.read()[..], [error] if error.contains("over 1 MiB waiting")));

    bench.app.attach(bench.now, FIRST, DisplayLimits::PLAIN);
    assert!(
        matches!(&bench.read()[..], [old, new] if old.contains("detach") && new.contains("false"))
    );
    bench.write(r#"{"display":1,"print":["A"]}"#);
    assert!(bench.read()[0].contains("this display has none"));
}

#[test]
fn only_the_latest_page_is_shown_and_endless_printing_does_not_shut_it_out() {
    let mut bench = Bench::new();
    bench.write(r#"{"display":1,"page":["OLD"],"print":["A",""],"alarm":true}"#);
    bench.write(r#"{"display":1,"page":["NEW"],"print":["B"]}"#);
    assert_eq!(bench.poll(), Some(Content::Alarm));
    assert_eq!(bench.poll(), Some(Content::Print(["A", "", "B"].map(String::from).into())));
    bench.write(r#"{"display":1,"print":["C"]}"#);
    assert!(matches!(bench.poll(), Some(Content::Page(page)) if page.rows == ["NEW"]));
    bench.app.note_printer(FIRST, true);
    assert_eq!(bench.poll(), None);
    bench.app.note_printer(FIRST, false);
    assert_eq!(bench.poll(), Some(Content::Print(vec!["C".into()])));
}

#[test]
fn an_entry_that_overtakes_an_update_answers_what_was_on_show() {
    let mut bench = Bench::new();
    bench.write(FORM);
    bench.poll();
    bench.write(r#"{"display":1,"page":["NEWS"]}"#);
    bench.poll();
    assert!(bench.app.withdraw(FIRST));
    assert!(bench.fill(Key::Send, &["A", "1"])[0].ends_with(r#"{"name":"A","age":"1"}}"#));
    assert_eq!(bench.poll(), None);
    bench.wait(ANSWER_TIME);
    assert_eq!(bench.page(), ["NEWS"]);
}

#[test]
fn a_program_that_does_not_flush_or_does_not_read_is_told_of() {
    let mut bench = Bench::new();
    bench.wait(STARTING_TIME);
    assert!(bench.reports[0].contains("flush"));
    bench.write(r#"{"display":1,"page":["MENU"]}"#);
    bench.page();
    bench.send("LOST");
    bench.hear(News::NotReading);
    assert_eq!(bench.page(), ["(The program is not reading. That entry was not sent.)"]);
    assert_eq!((bench.send(""), bench.page()), (vec![], vec!["MENU".into()]));
}

#[test]
fn its_end_is_told_beside_its_last_page_and_an_answer_starts_it_again() {
    let mut bench = Bench::new();
    bench.hear(News::Received(br#"{"display":1,"page":["BYE"]}"#));
    bench.hear(News::StandardError(b"at /home/me\x07\nlast"));
    bench.hear(News::Ended("the program ended with status 3"));
    assert_eq!((bench.send("TOO LATE"), bench.starts), (vec![], 1));
    let notice = ["BYE", "(the program ended with status 3.)", "(Press SEND to start it again.)"];
    assert_eq!(bench.page(), notice);
    assert!(bench.reports[0].ends_with("at /home/me<BEL>") && bench.reports[1].ends_with("last"));
    assert!(matches!(&bench.send("")[..], [event] if event.contains("attach")));
    assert_eq!(bench.starts, 2);
}

#[test]
fn a_flood_of_faults_is_counted() {
    let mut bench = Bench::new();
    bench.write(&"y\n".repeat(MOST_IN_A_SECOND + 7));
    bench.hear(News::StandardError(&b"n\n".repeat(MOST_IN_A_SECOND + 9)));
    assert_eq!((bench.read().len(), bench.reports.len()), (MOST_IN_A_SECOND, 2 * MOST_IN_A_SECOND));
    assert!(matches!(&bench.wait(Duration::from_secs(1))[..], [it] if it.contains("7 more lines")));
    assert!(bench.reports.last().unwrap().contains("9 more lines"));
}

#[test]
fn damaged_lines_in_any_pieces_give_only_json_and_plain_text() {
    let mut rng = Rng::with_seed(1969);
    let mut bench = Bench::new();
    let mut forms = 0;
    for _ in 0..3000 {
        let mut line = format!("{FORM}\n").into_bytes();
        for _ in 0..rng.u8(..3) {
            let at = rng.usize(..line.len());
            line[at] = rng.u8(..);
        }
        line.chunks(rng.usize(1..200)).for_each(|piece| bench.hear(News::Received(piece)));
        for event in bench.wait(Duration::from_millis(100)) {
            assert_eq!(serde_json::from_str::<Value>(&event).unwrap()["event"], "error");
        }
        let Some(Content::Form(form)) = bench.poll() else { continue };
        forms += 1;
        for part in form.rows.concat() {
            let (Part::Label(text) | Part::Field { value: text, .. }) = part;
            assert!(text.bytes().all(crate::terminal::ascii::is_graphic), "{text:?}");
        }
    }
    assert!(forms > 500);
}

/// Answers each event with a page that counts the entries so far, and keeps their texts.
fn count_entries(sim: &mut Simulation, entries: &mut Vec<String>) {
    let now = sim.now();
    let host = &mut sim.host.as_mut().unwrap().peer;
    for (line, order) in host.take_orders() {
        let Order::Send(event) = order else {
            host.hear(now, line, News::Connected);
            continue;
        };
        let event: Value = serde_json::from_slice(&event).unwrap();
        entries.extend(event["text"].as_str().map(str::to_owned));
        let page = json!({"display": 1, "page": [format!("COUNT {}.", entries.len())]});
        host.hear(now, line, News::Received(format!("{page}\n").as_bytes()));
    }
}

#[test]
fn each_entry_reaches_the_program_once_on_a_noisy_line() {
    for (terminal, send) in [("cdc65190", "send"), ("b9353", "send"), ("sycor340", "enter")] {
        let application = Fitted::new(Box::new(App::new(terminal)));
        let mut sim =
            Simulation::fast(terminal).serving(Service::Application(Box::new(application)));
        if send == "enter" {
            sim.press(0, "job-select");
            sim.type_text(0, "A");
            sim.press(0, send);
        }
        let mut entries = Vec::new();
        for count in 0..=20 {
            // After a missed call, a B9353 takes its first page only when its operator asks.
            sim.set_noise(count, if count == 0 { 0 } else { 6 });
            let is_answered = sim.wait_until(Duration::from_secs(300), |sim| {
                count_entries(sim, &mut entries);
                sim.text(0).contains(&format!("COUNT {count}."))
            });
            assert!(is_answered, "{terminal}, {entries:?}:\n{}", sim.text(0));
            // The write has yet to be acknowledged, and the keyboard unlocked.
            sim.set_noise(0, 0);
            sim.wait(Duration::from_secs(5));
            sim.type_text(0, "SAME");
            sim.press(0, send);
        }
        assert_eq!(entries, ["SAME"; 20], "{terminal}");
    }
}
