//! `/PRINT`.

use super::*;

fn rows(bench: &Bench) -> Vec<String> {
    let printed = bench.sim.printed(0).to_ascii_uppercase();
    printed.lines().filter(|line| line.starts_with("ROW ")).map(str::to_owned).collect()
}

fn listing(count: usize) -> Vec<String> {
    (1..=count).map(|row| format!("ROW {row} OF THE LISTING")).collect()
}

fn logged_on(terminal: &'static str) -> Bench {
    let mut bench = Bench::new(terminal);
    bench.log_on();
    bench
}

#[test]
fn the_whole_answer_is_printed_with_no_paging_and_the_prompt_comes_back() {
    for terminal in [CDC, B9353, SYCOR_WITH_PRINTER, SLOW_SDS, SDS_MESSAGES] {
        let mut bench = logged_on(terminal);
        bench.send("/PRINT ROWS");
        bench.wait_until("last row", |it| rows(it).len() == 36);
        bench.expect("(36 LINES SENT TO THE PRINTER.)");
        assert_eq!(rows(&bench), listing(36), "{terminal}");
        assert!(terminal != CDC || bench.sim.printed(0).contains(&listing(36).join("\n")));
        bench.send("AGAIN");
        bench.expect("LENGTH 5");
    }
}

#[test]
fn a_long_printout_can_be_ended() {
    for (terminal, command) in
        [(CDC, "/STOP"), (B9353, "/BREAK"), (SYCOR_WITH_PRINTER, "/STOP"), (SLOW_SDS, "/BREAK")]
    {
        let mut bench = logged_on(terminal);
        bench.send("/PRINT LIST");
        bench.wait_until("printing", |it| rows(it).len() > 3 && !it.is_locked());
        bench.send(command);
        bench.expect("INTERRUPTED");
        bench.wait(60 * SECOND);
        let printed = rows(&bench);
        assert!(printed.len() < 150, "{terminal}: {}", printed.len());
        assert_eq!(printed, listing(printed.len()), "{terminal}");
        assert_eq!(bench.far().breaks, 1, "{terminal}");
    }
}

#[test]
fn with_no_printer_nothing_is_sent() {
    let mut bench = logged_on(SYCOR);
    bench.send("/PRINT ROWS");
    bench.expect("NO PRINTER");
    assert_eq!(bench.far().lines.len(), 2);
}

#[test]
fn a_call_that_ends_ends_the_printout_and_the_screen_says_why() {
    let mut bench = logged_on(CDC);
    bench.send("/PRINT BYE");
    bench.expect("THE CALL ENDED");
    bench.wait_until("its last words", |it| it.sim.printed(0).contains("GOODBYE"));
}
