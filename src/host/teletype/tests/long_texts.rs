use super::*;
use crate::engine::{Obstacle, PasteKeys};

/// Lines of many lengths, so that screens fill at all sorts of places. One draws a complaint.
fn program() -> Vec<String> {
    let line = |number: usize| match number {
        50 => "500 OOPS".to_owned(),
        _ => format!("{}0 PRINT \"{}!\"", number, "A B ".repeat(number * 7 % 17)),
    };
    (1..=100).map(line).collect()
}

fn paste(bench: &mut Bench, text: &str) {
    let name = if bench.terminal.starts_with(CDC) { "return" } else { "new-line" };
    let keys = PasteKeys { line_end: bench.sim.engine.setup().model.key(name).unwrap(), tab: None };
    bench.sim.handle(Input::Paste(Station(0), text, keys)).unwrap();
}

/// Pastes a screenful at a time, as an operator does.
fn paste_on_sheets(bench: &mut Bench, text: &str) {
    bench.send("/PASTE");
    bench.expect("(LINE 1. SEND NOTHING TO END.)");
    paste(bench, text);
    let progress = |bench: &Bench| bench.sim.engine.paste(Station(0));
    loop {
        bench.wait_until("full screen", |it| {
            progress(it).is_none_or(|it| matches!(it.obstacle, Some(Obstacle::Stopped(_))))
        });
        bench.send("");
        bench.expect("SEND NOTHING");
        if progress(bench).is_none() {
            return bench.send("");
        }
        bench.sim.handle(Input::ResumePaste(Station(0))).unwrap();
    }
}

#[track_caller]
fn expect_whole(bench: &mut Bench, lines: &[String]) {
    bench.wait_until("last line", |it| it.far().lines.len() == lines.len() + 2);
    let terminal = bench.terminal;
    assert_eq!(bench.far().lines[2..], *lines, "{terminal}");
    assert_eq!(bench.far().lost, 0, "{terminal}");
}

#[test]
fn a_hundred_lines_pasted_in_screenfuls_all_arrive_and_only_a_complaint_is_shown() {
    for terminal in [CDC, "cdc65190 lines=16", B9353, "b9353-point-to-point baud=9600", SYCOR] {
        let mut bench = Bench::new(terminal);
        bench.log_on();
        paste_on_sheets(&mut bench, &program().join("\n"));
        expect_whole(&mut bench, &program());
        bench.expect("> 500 OOPS");
        bench.expect("SYNTAX");
        assert!(!bench.text().contains("PRINT"), "{terminal}:\n{}", bench.text());
    }
}

#[test]
fn lines_that_run_to_the_cdc_s_last_cell_are_not_lost() {
    let lines: Vec<_> = (10..40).map(|number| format!("{number} {}", "X".repeat(130))).collect();
    let mut bench = Bench::new(CDC);
    bench.log_on();
    paste_on_sheets(&mut bench, &(lines.join("\n") + "\n"));
    expect_whole(&mut bench, &lines);
}

#[test]
fn the_sds_takes_a_paste_as_it_comes() {
    let mut bench = Bench::new(SDS);
    bench.log_on();
    paste(&mut bench, &(program().join("\n") + "\n"));
    expect_whole(&mut bench, &program());
}

#[test]
fn each_row_of_a_message_is_a_line_and_waits_for_its_prompt() {
    let lines = &program()[..10];
    for terminal in [CDC, B9353, SDS_MESSAGES] {
        let mut bench = Bench::new(terminal);
        bench.log_on();
        paste(&mut bench, &lines.join("\n"));
        bench.wait(SECOND);
        if terminal == SDS_MESSAGES {
            bench.sim.press(0, "cursor-home");
            bench.sim.press(0, "erase-text");
            paste(&mut bench, &lines.join("\n"));
            bench.wait(SECOND);
            bench.sim.press(0, "cursor-home");
        }
        bench.send("");
        expect_whole(&mut bench, lines);
    }
}

#[test]
fn a_sycor_sends_a_deck_of_cards_as_lines() {
    let mut bench = Bench::new(SYCOR);
    bench.log_on();
    bench.send("/CARDS");
    bench.expect("(LINES IN THE TEXT: 0.)");
    let lines = [program(), vec!["1010\tPRINT 2^3 | b!".to_owned()]].concat();
    lines.iter().for_each(|line| bench.sim.load_card(line.as_bytes()));
    bench.send("/CARDS");
    bench.expect("(LINES IN THE TEXT: 101.)");
    expect_whole(&mut bench, &lines);
}

#[test]
fn the_sycor_s_operator_is_told_that_a_pasted_bar_went_as_an_exclamation_mark() {
    let mut bench = Bench::new(SYCOR);
    bench.log_on();
    paste_on_sheets(&mut bench, "10 REM\n20 A|B\n");
    expect_whole(&mut bench, &["10 REM".to_owned(), "20 A!B".to_owned()]);
    bench.expect("(ANY BAR WENT AS AN EXCLAMATION MARK, FROM LINE 2.)");
}

#[test]
fn a_break_stops_a_long_text_and_says_how_much_was_not_sent() {
    let mut bench = Bench::new(CDC);
    bench.log_on();
    bench.send("/PASTE");
    bench.expect("SEND NOTHING");
    paste(&mut bench, &(program()[..20].join("\n") + "\n"));
    bench.wait(SECOND);
    bench.send("");
    bench.expect("(LINE 21.");
    bench.send("/BREAK");
    bench.expect("STOPPED");
    let unsent = 22 - bench.far().lines.len();
    assert!(bench.text().contains(&format!("{unsent} LINES NOT SENT")), "{}", bench.text());
}

#[test]
fn a_host_that_stops_reading_for_a_while_is_not_overrun() {
    let lines = &program()[..8];
    for terminal in [CDC, B9353, SDS] {
        let mut bench = Bench::new(terminal);
        bench.log_on();
        bench.stall = Some((bench.sim.now() + 25 * SECOND, Vec::new()));
        if terminal == CDC {
            paste_on_sheets(&mut bench, &lines.join("\n"));
        } else {
            paste(&mut bench, &lines.join("\n"));
            bench.wait(2 * SECOND);
            bench.send("");
        }
        expect_whole(&mut bench, lines);
    }
}
