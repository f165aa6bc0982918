use std::time::Duration;

use crate::engine::Clocked;
use crate::host::Service;
use crate::host::scripted::Scripted;
use crate::protocol::time_sharing::Equipment;
use crate::run::simulation::Simulation;
use crate::run::simulation::Stall;
use crate::terminal::Keystroke;
use crate::terminal::Station;

/// Every way that the timing and the meaning of codes can differ. All of them can be overrun.
const TERMINALS: [&str; 5] = [
    "sds7550 overrun=true",
    "sds7550 overrun=true baud=110 teletype=true",
    "sds7555 overrun=true",
    "sds7555 overrun=true baud=1200",
    "sds7555 overrun=true teletype=true",
];

const ONLY: Station = Station(0);

const MEMO: &str = "NIGHT SHIFT\nTape unit 2 is down for repair.\nOrder more printer paper.\n";

fn demo(terminal: &str) -> Simulation {
    let mut sim = Simulation::new(terminal).serving(Service::Demo);
    settle(&mut sim);
    sim
}

fn program(terminal: &str) -> (Simulation, Scripted) {
    let programs = Scripted::default();
    programs.print(ONLY, "$ ");
    let mut sim = Simulation::new(terminal).serving(programs.service());
    settle(&mut sim);
    (sim, programs)
}

/// Lets time run until neither end has anything left to do, and gives the screen.
#[track_caller]
fn settle(sim: &mut Simulation) -> String {
    sim.wake_host();
    sim.wait(Duration::from_millis(1));
    assert!(sim.wait_until(Duration::from_secs(7200), |sim| sim.deadline().is_none()));
    sim.text(0).trim_end().to_owned()
}

#[track_caller]
fn enter(sim: &mut Simulation, text: &str) -> String {
    sim.type_text(0, text);
    settle(sim)
}

#[track_caller]
fn press(sim: &mut Simulation, keys: &[&str]) -> String {
    keys.iter().for_each(|key| sim.press(0, key));
    settle(sim)
}

#[track_caller]
fn assert_ends(screen: &str, end: &str) {
    assert!(screen.ends_with(end), "wanted at the end:\n{end}\nof:\n{screen}");
}

fn numbers(range: std::ops::RangeInclusive<usize>, suffix: &str) -> String {
    range.map(|number| format!("{number}{suffix}\n")).collect()
}

#[test]
fn the_first_screen_is_small_and_comes_quickly_at_150_baud() {
    let mut sim = Simulation::new("sds7550").serving(Service::Demo);
    sim.wait(Duration::from_secs(12));
    let screen = sim.text(0);
    assert_ends(screen.trim_end(), "more to try\n*");
    assert!(screen.trim_end().lines().count() <= 20 && screen.lines().all(|row| row.len() <= 78));
}

#[test]
fn typing_is_echoed_and_can_be_rubbed_out_or_cancelled() {
    for terminal in TERMINALS {
        let mut sim = demo(terminal);
        let screen = enter(&mut sim, "\x08oops\x18LIXY\x08\x7fST\n");
        assert_ends(&screen, &format!("* oops (cancelled)\n* LIST\n{MEMO}*"));
    }
}

#[test]
fn rubbing_out_goes_back_over_a_wrapped_row() {
    for terminal in TERMINALS {
        let mut sim = demo(terminal);
        let long = "x".repeat(78);
        assert_ends(&enter(&mut sim, &format!("{long}yz")), &format!("* {long}\nyz"));
        assert_ends(&enter(&mut sim, "\x08\x08\x08!"), &format!("* {}!", &long[1..]));
    }
}

#[test]
fn the_host_rolls_the_screen_and_nothing_is_overrun() {
    for terminal in TERMINALS {
        let mut sim = demo(terminal);
        assert_eq!(enter(&mut sim, "count\n"), numbers(16..=40, " of 40") + "*");
    }
}

#[test]
fn the_memo_is_edited_in_message_mode_and_read_back_whole() {
    for terminal in TERMINALS {
        let mut sim = demo(terminal);
        assert!(enter(&mut sim, "edit\nstray").starts_with("Keys go to the host"));
        press(&mut sim, &["char-message", "insert"]);
        enter(&mut sim, "MID");
        assert!(press(&mut sim, &["cursor-down", "transmit"]).starts_with("Saved."));
        press(&mut sim, &["char-message"]);
        assert_ends(&enter(&mut sim, "list\n"), &format!("* list\nMID{MEMO}*"));
    }
}

#[test]
fn a_memo_that_is_too_long_stays_on_the_screen_to_be_shortened() {
    let mut sim = demo("sds7555");
    enter(&mut sim, "edit\n");
    press(&mut sim, &["char-message", "insert"]);
    enter(&mut sim, &numbers(1..=20, ""));
    assert!(press(&mut sim, &["transmit"]).starts_with("Too long"));
    press(&mut sim, &["cursor-down", "erase-text", "transmit"]);
    press(&mut sim, &["char-message"]);
    assert_ends(&enter(&mut sim, "list\n"), "* list\n1\n*");
}

#[test]
fn a_slow_unit_prints_as_it_receives() {
    let mut sim = demo("sds7550 overrun=true message-option=false");
    assert_ends(&enter(&mut sim, "add Lock up.\nprint\n"), "Printed.\n*");
    assert_eq!(sim.printed(0), format!("{MEMO}Lock up.\n"));
}

#[test]
fn a_fast_unit_prints_from_its_memory() {
    for mut sim in
        [demo("sds7555 overrun=true"), Simulation::fast("sds7555").serving(Service::Demo)]
    {
        enter(&mut sim, "print\n");
        assert!(press(&mut sim, &["char-message", "transmit"]).starts_with("Printed."));
        assert_eq!(sim.printed(0), MEMO);
        assert!(sim.is_lit(0, "proceed") && !sim.is_lit(0, "hard-copy"));
    }
}

#[test]
fn a_command_can_be_sent_as_a_message_wherever_the_cursor_is_in_its_row() {
    for keys in [&["transmit"][..], &["cursor-return", "transmit"]] {
        let mut sim = demo("sds7555 overrun=true");
        press(&mut sim, &["char-message"]);
        enter(&mut sim, "list");
        assert_eq!(press(&mut sim, keys), format!("* list\n{MEMO}*"));
        assert!(sim.is_lit(0, "proceed"));
    }
}

#[test]
fn transmit_in_character_mode_does_not_leave_the_keyboard_locked() {
    let mut sim = demo("sds7550");
    press(&mut sim, &["transmit"]);
    assert!(sim.is_lit(0, "proceed"));
}

#[test]
fn a_break_stops_output_and_the_next_command_after_a_reset_shows_whole() {
    for terminal in TERMINALS {
        let mut sim = demo(terminal);
        sim.type_text(0, "count\n");
        sim.expect_text(0, "3 of 40");
        assert!(press(&mut sim, &["interrupt"]).starts_with("Interrupted."));
        enter(&mut sim, "count\n");
        press(&mut sim, &["reset"]);
        assert_eq!(enter(&mut sim, "list\n"), format!("* list\n{MEMO}*"));
    }
}

#[test]
fn a_message_cut_short_by_reset_saves_nothing() {
    let mut sim = demo("sds7550");
    enter(&mut sim, "edit\n");
    sim.press(0, "char-message");
    sim.press(0, "transmit");
    sim.wait(Duration::from_secs(12));
    assert!(sim.is_lit(0, "transmit"));
    press(&mut sim, &["reset", "char-message"]);
    assert_ends(&enter(&mut sim, "\x1blist\n"), &format!("* list\n{MEMO}*"));
}

/// Runs `work` with the line standing still for 12 s after no code, one code, and so on to the
/// last.
fn with_a_stall_anywhere(service: impl Fn() -> Service, work: impl Fn(&mut Simulation, usize)) {
    let equipment = Equipment {
        cells: 2282,
        is_high_speed: true,
        has_message_mode: true,
        has_printer: true,
        has_bell: false,
        is_teletype: false,
    };
    for codes in 0.. {
        let stall = Stall::after(codes, Duration::from_secs(12));
        let host = super::start(equipment, service()).unwrap();
        let mut sim = Simulation::fast("sds7555").hosted_by(stall.around(host, Duration::ZERO));
        settle(&mut sim);
        work(&mut sim, codes);
        if !stall.has_begun() {
            return;
        }
    }
}

#[test]
fn a_stall_anywhere_in_an_edit_loses_nothing() {
    let edit = |sim: &mut Simulation, codes| {
        enter(sim, "edit\n");
        press(sim, &["char-message", "insert"]);
        enter(sim, "MID");
        let screen = press(sim, &["transmit"]);
        assert!(screen.starts_with("Saved."), "after {codes} codes:\n{screen}");
        press(sim, &["char-message"]);
        assert_ends(&enter(sim, "list\n"), &format!("* list\nMID{MEMO}*"));
    };
    with_a_stall_anywhere(|| Service::Demo, edit);
}

#[test]
fn a_stall_anywhere_gives_a_program_each_line_once() {
    let programs = Scripted::default();
    let send = |sim: &mut Simulation, codes| {
        enter(sim, "keyed\n");
        press(sim, &["char-message"]);
        enter(sim, "composed");
        press(sim, &["transmit"]);
        assert_eq!(enter(sim, "unsent"), "composed\nunsent", "after {codes} codes");
        let program = std::mem::take(&mut *programs.copy(ONLY));
        assert_eq!(program.input, ["keyed", "composed"], "after {codes} codes");
        assert_eq!(program.interrupts, 0, "after {codes} codes");
    };
    with_a_stall_anywhere(|| programs.service(), send);
}

#[test]
fn bye_hangs_up_and_a_new_call_is_greeted() {
    let mut sim = demo("sds7555");
    assert!(enter(&mut sim, "bye\n").contains("Goodbye."));
    assert!(!sim.is_lit(0, "on-line"));
    sim.set_connected(true);
    assert_ends(&settle(&mut sim), "more to try\n*");
}

#[test]
fn a_program_gets_finished_lines_and_its_output_waits_for_them() {
    let (mut sim, programs) = program("sds7555 overrun=true");
    enter(&mut sim, "dx");
    programs.print(ONLY, "\x1b[1mlate\x1b[m\x11\x18\n$ ");
    assert_ends(&enter(&mut sim, "\x08ate"), "$ date");
    let screen = enter(&mut sim, "\n");
    assert_ends(&screen, "$ late\n$ date");
    assert_eq!(programs.copy(ONLY).input, ["date"]);
    assert_eq!(press(&mut sim, &["reset", "op1"]), screen);
}

#[test]
fn wide_output_comes_a_page_at_a_time_and_never_fills_the_memory() {
    let wide = "w".repeat(78);
    for terminal in TERMINALS {
        let (mut sim, programs) = program(terminal);
        enter(&mut sim, "go\n");
        programs.print(ONLY, numbers(10..=54, &wide) + "$ ");
        assert!(settle(&mut sim).contains(&(numbers(10..=29, &wide) + "-- More")));
        assert!(enter(&mut sim, " ").contains(&(numbers(26..=50, &wide) + "-- More")));
        assert_eq!(enter(&mut sim, "\n"), numbers(30..=54, &wide) + "$");
        assert_eq!(programs.copy(ONLY).input, ["go"]);
    }
}

#[test]
fn a_break_interrupts_the_program_and_a_line_restarts_one_that_has_ended() {
    let (mut sim, programs) = program("sds7555");
    programs.print(ONLY, "y\n".repeat(10_000));
    settle(&mut sim);
    sim.press(0, "interrupt");
    assert!(sim.wait_until(Duration::from_secs(5), |_| programs.copy(ONLY).interrupts == 1));
    programs.copy(ONLY).ending = Some("it ended".to_owned());
    let screen = settle(&mut sim);
    assert_ends(&screen, "(Interrupted.)\n(it ended. The next line starts it again.)");
    enter(&mut sim, "\n");
    let copy = programs.copy(ONLY);
    assert_eq!((copy.interrupts, copy.starts, copy.input.len()), (1, 2, 0));
}

#[test]
fn after_random_abuse_reset_and_a_break_bring_both_ends_back() {
    let samples: [&[u8]; 5] = [b"\n\n\ntext", b"\x0b\x15", b"\x06", b"\x0b\x11", b"\x0c_\x08x\x10"];
    for seed in 0..20 {
        let terminal = TERMINALS[seed % TERMINALS.len()];
        let is_demo = seed % 2 == 0;
        let mut sim = if is_demo { demo(terminal) } else { program(terminal).0 };
        for command in ["edit\n", "print\n", "count\n"] {
            command.chars().for_each(|key| _ = sim.strike(0, Keystroke::Character(key)));
            sim.abuse(seed as u64 * 100 + command.len() as u64, 60, &samples, |_| {});
        }
        settle(&mut sim);
        sim.set_connected(true);
        settle(&mut sim);
        press(&mut sim, &["reset", "interrupt"]);
        if sim.is_lit(0, "message") {
            press(&mut sim, &["char-message"]);
        }
        assert_ends(&enter(&mut sim, "still here"), "still here");
    }
}

#[test]
fn output_that_runs_into_a_message_is_not_taken_for_a_command() {
    for terminal in TERMINALS {
        for delay in (0..250).step_by(50) {
            let mut sim = demo(terminal);
            sim.press(0, "char-message");
            sim.type_text(0, "list");
            sim.press(0, "transmit");
            assert!(sim.wait_until(Duration::from_secs(60), |sim| sim.text(0).contains("NIGHT")));
            sim.wait(Duration::from_millis(delay));
            let screen = press(&mut sim, &["transmit"]);
            assert!(!screen.contains("No such command"), "{terminal}, {delay} ms:\n{screen}");
        }
    }
}
