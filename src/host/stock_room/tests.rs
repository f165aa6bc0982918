use proptest::prelude::*;

use super::*;
use crate::host::fitted::Fitted;
use crate::host::form::Part;
use crate::seeded::seeded;

const LARGE: DisplayLimits = DisplayLimits {
    rows: 22,
    memory: 1920,
    has_forms: true,
    printer_columns: Some(80),
    ..DisplayLimits::PLAIN
};

const SMALL: DisplayLimits =
    DisplayLimits { memory: 250, costly: "#-,:", capitals_only: true, ..LARGE };

struct TestOperator {
    demo: Fitted,
    display: Station,
}

impl TestOperator {
    fn at(limits: DisplayLimits) -> Self {
        let mut demo = Fitted::new(Box::new(StockRoom::default()));
        demo.attach(Time::START, Station(0), limits);
        demo.attach(Time::START, Station(1), limits);
        Self { demo, display: Station(0) }
    }

    fn outputs(&mut self) -> Vec<Content> {
        std::iter::from_fn(|| self.demo.poll_content(Time::START, self.display)).collect()
    }

    fn enter(&mut self, entry: Entry) -> Vec<Content> {
        self.demo.submit(Time::START, self.display, Key::Send, entry);
        self.outputs()
    }

    fn send(&mut self, text: &str) -> String {
        self.outputs();
        read(&self.enter(Entry::Text(text.to_owned())))
    }

    fn fill(&mut self, fields: &[&str]) -> String {
        let values = fields.iter().map(|&field| field.to_owned()).collect();
        read(&self.enter(Entry::Fields { values, cursor: None }))
    }
}

/// Contents as text, with fields in brackets and printed lines marked.
fn read(outputs: &[Content]) -> String {
    let part = |part: &Part| match part {
        Part::Label(label) => label.clone(),
        Part::Field { value, .. } => format!("[{value}]"),
    };
    let rows = outputs.iter().flat_map(|output| match output {
        Content::Page(page) => page.all_rows(),
        Content::Form(form) => form.rows.iter().map(|row| row.iter().map(part).collect()).collect(),
        Content::Print(lines) => lines.iter().map(|line| format!("printed: {line}")).collect(),
        other => panic!("the demo has no use for {other:?}"),
    });
    rows.collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "no `{wanted}` in:\n{text}");
}

#[test]
fn the_first_page_says_what_to_try_on_any_display() {
    for limits in [LARGE, SMALL] {
        let page = read(&TestOperator::at(limits).outputs());
        for wanted in ["STOCK ROOM", "FIND BOLT", "EDIT 1002", "PRINT", "SEND"] {
            assert_has(&page, wanted);
        }
    }
}

#[test]
fn parts_are_found_by_name_or_number_whatever_the_case_and_blanks() {
    let mut operator = TestOperator::at(LARGE);
    let bolts = operator.send("\n  find   bolt ");
    assert_has(&bolts, "HEX BOLT M6");
    assert_has(&bolts, "CARRIAGE BOLT M8");
    assert!(!bolts.contains("NUT"));
    for request in ["1006", "Find 1006", "belt", "find belt drive"] {
        assert_has(&operator.send(request), "Name      DRIVE BELT");
    }
    assert_has(&operator.send("find gasket"), "No such part");
    assert_has(&operator.send("edit 7"), "There is no part 7");
}

#[test]
fn a_saved_form_shows_on_another_display_and_in_the_report() {
    for limits in [LARGE, SMALL] {
        let mut operator = TestOperator::at(limits);
        assert_has(&operator.send("edit1002"), "[HEX NUT M6]");
        assert_has(&operator.fill(&["wing nut", "a2", " 77"]).to_uppercase(), "PART 1002 SAVED");
        operator.display = Station(1);
        assert_has(&operator.send("1002"), "WING NUT");
        let row = "printed: 1002  WING NUT              A2         77      500  LOW";
        assert_has(&operator.send("print"), row);
    }
}

#[test]
fn a_bad_form_comes_back_as_it_was_typed_and_saves_nothing() {
    let mut operator = TestOperator::at(LARGE);
    operator.send("edit 1002");
    let form = operator.fill(&["WING NUT", "A2", "MANY", "5"]);
    assert_has(&form, "On hand must be a number");
    assert_has(&form, "[WING NUT]");
    assert_has(&operator.fill(&["/cancelT"]), "Nothing was changed");
    assert_has(&operator.send("1002"), "HEX NUT M6");
}

#[test]
fn a_repeated_form_adds_one_part() {
    let mut operator = TestOperator::at(LARGE);
    operator.send("new");
    let answer = operator.fill(&["GASKET", "E1", "5", "2"]);
    assert_has(&answer, "Part 1011 saved");
    assert_has(&operator.fill(&["GASKET", "E1", "5", "2"]), "GASKET");
    assert_has(&operator.send("print"), "11 parts");
}

#[test]
fn a_display_without_forms_or_printer_can_do_everything() {
    let mut operator =
        TestOperator::at(DisplayLimits { has_forms: false, printer_columns: None, ..LARGE });
    assert_has(&operator.send("edit 1002"), "Name [HEX NUT M6]:");
    assert_has(&operator.send(""), "Bin [A2]:");
    assert_has(&operator.send("/send a2"), "Part 1002 saved");
    assert_has(&operator.send("save 1002,,, 60"), "Part 1002 saved");
    let report = operator.send("print");
    assert_has(&report, "1002  HEX NUT M6            A2         60      500  LOW");
    assert!(!report.contains("printed:"));
}

#[test]
fn a_small_display_reaches_every_part_by_following_the_hints() {
    let mut operator = TestOperator::at(DisplayLimits { rows: 6, ..SMALL });
    let mut page = operator.send("list");
    let mut seen = page.clone();
    while let Some((_, command)) = page.split_once("MORE: ") {
        page = operator.send(command);
        seen += &page;
    }
    (1001..=1010).for_each(|number| assert_has(&seen, &format!("{number} ")));
}

#[test]
fn a_display_that_comes_back_gets_its_screen_again() {
    let mut operator = TestOperator::at(LARGE);
    let form = operator.send("edit 1004");
    operator.demo.attach(Time::START, Station(0), LARGE);
    assert_eq!(read(&operator.outputs()), form);
}

#[test]
fn a_printer_that_locks_the_keyboard_gets_a_short_report_unless_the_whole_is_asked_for() {
    let mut operator = TestOperator::at(DisplayLimits { locks_to_print: true, ..LARGE });
    let printed = |text: String| {
        text.lines().filter_map(|it| it.strip_prefix("printed: ")).collect::<String>()
    };
    let short = printed(operator.send("print"));
    assert!(short.len() < 150 && short.contains("1006 DRIVE BELT 4"), "{short}");
    assert_has(&printed(operator.send("report")), "1001  HEX BOLT M6");
}

fn entries() -> impl Strategy<Value = Entry> {
    let verbs = ["", "help", "list", "find b", "edit 1002", "new", "print", "1003", "save 1002,"];
    let junk = || prop::collection::vec(any::<char>(), 0..30).prop_map(String::from_iter);
    let fields = ["", "12", "####################", "A", "99999", "é\t"];
    prop_oneof![
        prop::sample::select(verbs.to_vec()).prop_map(|verb| Entry::Text(verb.to_owned())),
        (prop::sample::select(verbs.to_vec()), junk())
            .prop_map(|(verb, junk)| Entry::Text(format!("{verb}{junk}"))),
        prop::collection::vec(prop::sample::select(fields.to_vec()).prop_map(String::from), 0..6)
            .prop_map(|values| Entry::Fields { values, cursor: None }),
    ]
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn every_entry_is_answered_with_something_that_fits(
        (rows, columns, memory) in (3..30_usize, 63..90_usize, 250..1200_usize),
        has_forms: bool,
        entries in prop::collection::vec(entries(), 1..12),
    ) {
        let limits = DisplayLimits { rows, columns, memory, has_forms, ..SMALL };
        let mut operator = TestOperator::at(limits);
        for entry in entries {
            let outputs = operator.enter(entry);
            let text = read(&outputs).replace("printed", "").replace('\n', " ");
            prop_assert_eq!(limits.spell(&text), text);
            match outputs.last() {
                Some(Content::Page(page)) => prop_assert_eq!(limits.holds(&page.rows), page.rows.len()),
                Some(Content::Form(form)) => prop_assert!(has_forms && limits.holds_of_form(form.rows.iter()) == form.rows.len()),
                other => prop_assert!(false, "the last output was {other:?}"),
            }
        }
    }
}
