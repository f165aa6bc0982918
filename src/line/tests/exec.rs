use std::time::Duration;

use super::{TestLine, eventually, noise};

/// Whether a process runs. An orphan may stay a zombie where nothing reaps them.
pub(super) fn is_running(number: &str) -> bool {
    std::fs::read_to_string(format!("/proc/{number}/stat")).is_ok_and(|stat| !stat.contains(") Z"))
}

/// The numbers that a program printed as `<123>`.
pub(super) fn numbers(text: &str) -> Vec<String> {
    let is_number = |word: &&str| word.parse::<u32>().is_ok();
    text.split(['<', '>']).filter(is_number).map(str::to_owned).collect()
}

#[test]
fn a_program_has_a_dumb_terminal_of_the_right_size_and_no_other_descriptors() {
    let _listener = TestLine::open("listen://0");
    let _neighbour = TestLine::open("exec:cat");
    let mut line = TestLine::open("exec:echo $TERM; stty size; ls -l /proc/$$/fd/");
    line.until_down();
    let text = line.text();
    assert!(text.starts_with("[up]dumb\r\n32 86\r\n"), "{text}");
    assert!(!["ptmx", "pidfd"].iter().any(|leak| text.contains(leak)), "{text}");
}

#[test]
fn a_program_that_ends_stays_down_until_asked_for_again() {
    let mut line = TestLine::open("exec:seq 20000; exit 3");
    assert_eq!(line.until_down(), "the program ended with status 3; reconnect to run it again");
    assert!(line.text().ends_with("19999\r\n20000\r\n[down]") && line.is_idle());
    line.line.reconnect(line.now);
    line.until_heard("[down][up]1\r\n");
}

#[test]
fn the_end_is_seen_though_a_job_left_behind_holds_the_pty() {
    let mut line = TestLine::open("exec:trap '' HUP; sleep 60 & echo \"<$!>\"");
    line.until_down();
    eventually(|| !is_running(&numbers(&line.text())[0]));
}

#[test]
fn a_program_that_ends_with_input_unread_does_not_spin_the_loop() {
    let mut line = TestLine::open("exec:stty raw -echo; echo READY; head -c 1 >/dev/null");
    line.until_heard("READY");
    line.wants_input = false;
    line.send(noise(200_000));
    line.until(|line| line.line.backlog() == 0);
    assert!(line.is_idle());
}

#[test]
fn break_interrupts_the_job_and_not_the_shell() {
    let mut line = TestLine::open("exec:sh");
    line.send("PS1=PROMPT$((1+1)); sh -c 'echo A$((1+1)); exec sleep 60'\r");
    line.until_heard("A2");
    line.line.send_break(line.now, Duration::from_millis(250));
    line.until_heard("PROMPT2");
}

#[test]
fn a_program_that_handles_the_interrupt_goes_on() {
    let program = "trap \"echo CAUGHT\" INT; echo READY; while :; do read x && echo GOT $x; done";
    let mut line = TestLine::open(&format!("exec:sh -c '{program}'"));
    line.until_heard("READY");
    line.line.send_break(line.now, Duration::from_millis(250));
    line.send("\rMORE\r");
    line.until_heard("CAUGHT");
    line.until_heard("GOT MORE");
}

#[test]
fn a_program_and_its_jobs_end_with_the_line_and_leave_no_zombie() {
    let stubborn = "trap '' HUP TERM; sleep 60 & echo \"<$$><$!>\"; wait";
    let job_control = "set -m; sleep 60 & echo \"<$$><$!>\"; while :; do sleep 60; done";
    for program in [stubborn, job_control] {
        let mut line = TestLine::open(&format!("exec:{program}"));
        line.until_heard(">\r\n");
        let numbers = numbers(&line.text());
        drop(line);
        assert!(!std::fs::exists(format!("/proc/{}", numbers[0])).unwrap());
        eventually(|| !is_running(&numbers[1]));
    }
}
