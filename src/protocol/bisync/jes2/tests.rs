use proptest::prelude::*;

use super::*;
use crate::seeded::seeded;
use crate::terminal::{Cards, PrintOp};

fn cards(text: &str) -> Cards {
    text.lines().map(|card| card.chars().map(|it| it as u8).collect::<Vec<_>>()).collect()
}

fn deck(text: &str) -> Deck {
    Deck::new(&cards(text)).unwrap()
}

fn print(mut results: Results, listings: &[&str]) -> Results {
    for listing in listings {
        let op = |it| if it == '\n' { PrintOp::NewLine } else { PrintOp::Glyph(it) };
        listing.chars().map(op).chain([PrintOp::EndOfJob]).for_each(|op| results.read(op));
    }
    results
}

fn after(names: &[&str], listings: &[&str]) -> Results {
    let text: String = names.iter().map(|name| format!("//{name} JOB\n")).collect();
    print(Results::new(&deck(&text)), listings)
}

/// The report, less its lines on steps.
fn summary(results: &Results) -> String {
    let is_of_step = |line: &String| line.split(' ').nth(1) == Some("step");
    results.report().filter(|line| !is_of_step(line)).collect::<Vec<_>>().join("; ")
}

fn ended(name: &str, number: u32, code: u16) -> String {
    format!(
        "****A  START  JOB {number:4}  {name}\n\
         IEF142I {name} GO - STEP WAS EXECUTED - COND CODE {code:04}\n"
    )
}

#[test]
fn the_worst_ending_counts() {
    const WELL: &str = "highest condition code 4";
    for (lines, ending) in [
        ("IEF142I PAY A B - STEP WAS EXECUTED - COND CODE 0000", WELL),
        ("IEF142I PAY CODE - STEP WAS EXECUTED - COND CODE 0008", "highest condition code 8"),
        ("9.00.01 JOB    7  IEF450I PAY GO - ABEND S0C4 U0000 - TIME=9", "abend S0C4 U0000"),
        ("IEF472I PAY GO - COMPLETION CODE - SYSTEM=806 USER=0000", "806 USER=0000"),
        ("9.00.01 JOB00007  IEF452I JOBFAIL JOB NOT RUN - JCL ERROR", "JCL error"),
        ("9.00.01 JOB    7  IEF453I PAY - JOB FAILED - JCL ERROR", "JCL error"),
        ("9.00.01 JOB    7  $HASP112 PAY -- INVALID /*JOBPARM CARD", "JCL error"),
        ("IEF430I RESTART STEP NOT FOUND FOR JOB PAY", "JCL error"),
        ("******** JOB DELETED BY JES2", "cancelled or refused"),
        ("IEF722I PAY - FAILED - INVALID PASSWORD GIVEN", "cancelled or refused"),
        ("IEF100I JOB PAY CANCELED BY SYSTEM", "cancelled or refused"),
        ("9.00.01 JOB    7  $HASP310 PAY TERMINATED AT END OF MEMORY", "end of memory"),
        ("9.00.01 JOB    7  IEF402I INIT FAILED - CODE S40D", "end of memory"),
        ("IEF743I PAY FORCED - CODE SA22", "end of memory"),
        ("IEF187I PAY FAILED - SYSTEM ERROR IN INITIATOR", "by the system"),
        ("IEF689I JOB PAY FAILED STEPLIB DID NOT OPEN", "by the system"),
        ("IEF085I REGION UNAVAILABLE, ERROR CODE=20", "by the system"),
        ("IEF201I PAY GO - JOB TERMINATED BECAUSE OF CONDITION CODES", "its JOB card"),
        ("IEF272I PAY TWO - STEP WAS NOT EXECUTED.", "a step was not run"),
        ("IEF202I PAY TWO - STEP WAS NOT RUN\nIEF272I PAY TWO - STEP WAS NOT EXECUTED.", WELL),
        ("IEF202I PAY - STEP WAS NOT RUN\nIEF272I PAY -\nIEF272I PAY -", "a step was not run"),
        ("  3  IEF605I UNIDENTIFIED OPERATION FIELD", WELL),
        ("IEF450I OTHER GO - ABEND S0C4 U0000", WELL),
        ("8.00.01 JOB    6  IEF450I PAY GO - ABEND S0C4 U0000", WELL),
        ("8.00.01 STC    6  IEF683I CONVERTER TERMINATED", WELL),
        ("//* IEF450I PAY GO - ABEND S0C4 U0000", WELL),
    ] {
        let results = after(&["PAY"], &[&(ended("PAY", 7, 4) + lines)]);
        let report = summary(&results);
        assert!(
            report.starts_with("PAY (job 7): ") && report.ends_with(ending),
            "{lines}: {report}"
        );
        assert_eq!(results.has_failure(4), ending != WELL, "{lines}");
    }
}

#[test]
fn with_no_log_the_converter_s_messages_tell_of_a_jcl_error() {
    let after = |line| after(&["PAY"], &[&format!("   1  //PAY JOB\n{line}")]);
    assert_eq!(summary(&after("   2  IEF612I PROCEDURE NOT FOUND")), "PAY: JCL error");
    assert!(after("   2  IEF653I SUBSTITUTION JCL - DSN=A").has_unknown_ending());
}

#[test]
fn each_step_is_reported_once() {
    let listing = ended("PAY", 7, 4)
        + "IEF202I PAY GO ASM - STEP WAS NOT RUN BECAUSE OF CONDITION CODES\n\
           IEF272I PAY GO ASM - STEP WAS NOT EXECUTED.\n\
           IEF212I PAY IN - DATA SET NOT FOUND\n\
           IEF272I PAY - STEP WAS NOT EXECUTED.";
    assert_eq!(
        after(&["PAY"], &[&listing, &listing]).report().collect::<Vec<_>>(),
        [
            "PAY step GO: condition code 4",
            "PAY step GO ASM: skipped by COND",
            "PAY step 3: not run (IEF212I PAY IN - DATA SET NOT FOUND)",
            "PAY (job 7): a step was not run",
        ]
    );
}

#[test]
fn messages_and_older_listings_are_not_the_job_s() {
    let read = "9.00.00 JOB 6  $HASP100 PAY ON R1.RD1\n9.05.00 JOB 7  $HASP100 PAY ON R1.RD1";
    let earlier = [read, "\n", &ended("OLD", 5, 16), &ended("PAY", 6, 12)];
    assert_eq!(after(&["PAY"], &earlier).awaited(), "PAY");
    assert_eq!(
        summary(&after(&["PAY"], &[&earlier[..], &[&ended("PAY", 7, 0)]].concat())),
        "PAY (job 7): highest condition code 0; listings of other jobs came too: 2"
    );
}

#[test]
fn a_job_may_have_several_listings_and_a_namesake() {
    let listings = [&ended("PAY", 1, 8), "****X  START  JOB    1  PAY", &ended("PAY", 2, 0)];
    assert_eq!(after(&["PAY", "PAY"], &listings[..2]).awaited(), "PAY");
    let collected = print(Results::new(&Deck::default()), &listings);
    for results in [after(&["PAY", "PAY"], &listings), collected] {
        assert_eq!(
            summary(&results),
            "PAY (job 1): highest condition code 8; PAY (job 2): highest condition code 0"
        );
    }
}

#[test]
fn a_listing_with_no_separator_goes_by_its_job_card_or_its_turn() {
    assert_eq!(after(&["ONE", "TWO"], &["   1  //TWO JOB CLASS=A"]).awaited(), "ONE");
    let report = summary(&after(&["ONE"], &["TOTAL 5"]));
    assert_eq!(report, "ONE: the listing does not say how it ended");
}

#[test]
fn a_request_for_forms_holds_until_more_is_printed() {
    let request = "$HASP190 JOB    7 PAY      SETUP -- R2.PU1   -- F = STD1";
    let mut results = after(&["PAY"], &[request]);
    assert!(results.hold_up().unwrap().contains("`$S R2.PU1`"));
    assert_eq!((results.take_news(), results.awaited()), (vec![request.into()], "PAY".into()));
    assert_eq!(print(results, &[&ended("PAY", 7, 0)]).hold_up(), None);
}

#[test]
fn msgclass_is_set_wherever_the_job_card_has_room() {
    let name = |length| format!("//J JOB 1,'{}'", "É".repeat(length));
    let numbered = |card: &str| format!("{card:72}00000100");
    for (before, after) in [
        ("//J JOB", "//J JOB MSGCLASS=A"),
        ("//J JOB 1,'MSGCLASS=X' WHY", "//J JOB 1,'MSGCLASS=X',MSGCLASS=A WHY"),
        ("//J JOB 1,\n//* NO\n//  MSGCLASS=&C,A=B", "//J JOB 1,\n//* NO\n//  MSGCLASS=A,A=B"),
        (&numbered("//J JOB 1"), &numbered("//J JOB 1,MSGCLASS=A")),
        (&name(58), &format!("{},\n// MSGCLASS=A", name(58))),
        (&(name(55) + ",A=B"), &format!("{},\n// A=B,MSGCLASS=A", name(55))),
        ("//J JOB\n// DD DATA\n//K JOB", "//J JOB MSGCLASS=A\n// DD DATA\n//K JOB"),
    ] {
        let mut deck = deck(&format!("{before}\n/*\n//LAST JOB MSGCLASS=X"));
        deck.set_message_class("a".parse().unwrap()).unwrap();
        assert_eq!(deck.cards.join("\n"), format!("{after}\n/*\n//LAST JOB MSGCLASS=A"));
    }
}

#[test]
fn what_may_keep_a_listing_away_is_warned_of() {
    for (text, warning) in [
        ("//J JOB 1,\n//  MSGCLASS=X", "J has MSGCLASS=X"),
        ("//J JOB TYPRUN=HOLD", "J has TYPRUN=HOLD"),
        ("//J JOB\n/*ROUTE  PRINT LOCAL", "J has a /*ROUTE"),
        ("//J JOB\n// DD *\n/*$DA", "J has a /*$ command"),
        ("//J JOB\n//\n/*$DA", "J has a /*$ command"),
        ("//J JOB\n//GO\u{A0}EXEC", "MVS does not take a no-break space"),
    ] {
        assert!(deck(text).warnings().concat().starts_with(warning), "{text}");
    }
    assert!(deck("/*$DA\n//J JOB 'MSGCLASS=X'\n// DD *,DLM=$$\n/*$DA").warnings().is_empty());
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn setting_msgclass_keeps_every_job_and_every_card_within_its_columns(
        text in "(//(J | |\\*| DD DATA,DLM=)(JOB )?(MSGCLASS=|[,' É(=X]|XXXXXXXXXXXXXXXXX){0,12}\n){1,5}"
    ) {
        let Ok(mut deck) = Deck::new(&cards(&text)) else { return Ok(()) };
        let count = deck.jobs().len();
        if deck.set_message_class("Z".parse().unwrap()).is_ok() {
            prop_assert_eq!(deck.jobs().len(), count);
            prop_assert!(deck.cards.iter().all(|card| card.chars().count() <= 80));
        }
    }
}
