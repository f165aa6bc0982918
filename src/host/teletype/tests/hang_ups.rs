use super::*;
use crate::engine::LineEnd;

#[test]
fn the_host_s_hang_up_is_told_and_nothing_meant_for_it_reaches_the_next_call() {
    for terminal in TERMINALS {
        let mut bench = Bench::new(terminal);
        bench.log_on();
        bench.send("BYE");
        bench.expect("(THE CALL ENDED: IT CLOSED.)");
        bench.expect("(THE NEXT MESSAGE CALLS AGAIN.)");
        bench.wait(10 * SECOND);
        assert_eq!(bench.dials, 1, "{terminal}");
        bench.send("STALE");
        bench.expect("(1 LINE NOT SENT.)");
        bench.expect("HELLO\nNAME?");
        assert_eq!((bench.dials, bench.far().lines.len()), (2, 0), "{terminal}");
    }
}

#[test]
fn a_terminal_elsewhere_is_hung_up_on_once_it_has_shown_why() {
    for terminal in TERMINALS {
        let mut bench =
            Bench::with(terminal, Policy { hangs_up_terminal: true, ..HOST }, FarHost::default());
        bench.log_on();
        bench.send("BYE");
        bench.expect("CALLS AGAIN");
        bench.wait_until("hang-up", |it| !it.sim.engine.paced().is_connected());
        bench.wait(10 * SECOND);
        assert_eq!(bench.dials, 1, "{terminal}");
        bench.sim.set_connected(true);
        if terminal.contains("point-to-point") {
            bench.sim.press(0, "receive");
        }
        bench.expect("(THE LAST CALL ENDED: IT CLOSED.)");
        bench.expect("HELLO\nNAME?");
    }
}

#[test]
fn the_terminal_s_hang_up_ends_the_call_and_the_next_caller_sees_nothing_of_it() {
    for terminal in [CDC, B9353, SYCOR, SDS] {
        let mut bench = Bench::new(terminal);
        bench.log_on();
        bench.sim.set_connected(false);
        bench.wait(10 * SECOND);
        assert!(bench.hosts.is_empty(), "{terminal}");
        bench.sim.set_connected(true);
        bench.expect("(THE LAST CALL ENDED: THE TERMINAL HUNG UP.)");
        bench.expect("HELLO\nNAME?");
        assert!(!bench.text().contains("WELCOME"), "{terminal}");
    }
}

#[test]
fn each_display_has_a_call_of_its_own() {
    let mut bench = Bench::new("cdc65190-cluster");
    bench.log_on();
    bench.station = 2;
    bench.expect("NAME?");
    bench.log_on();
    assert_eq!(Vec::from_iter(bench.hosts.values().map(|host| host.lines.len())), [2, 0, 2, 0]);
}

#[test]
fn displays_take_turns_at_a_shared_line() {
    let options = Policy { is_shared: true, ..HOST };
    let mut bench = Bench::with("cdc65190-cluster", options, FarHost::default());
    bench.log_on();
    bench.station = 1;
    bench.send("");
    bench.expect("ANOTHER DISPLAY HAS THE LINE");
    bench.station = 0;
    bench.send("/HANGUP");
    bench.expect("HUNG UP");
    bench.station = 1;
    bench.send("");
    bench.expect("NAME?");
    bench.log_on();
    assert_eq!(bench.hosts.len(), 1);
}

#[test]
fn a_paste_from_elsewhere_stops_with_its_call() {
    let mut bench = Bench::new(SDS);
    bench.log_on();
    // Key by key, as a terminal on a line of its own would send it.
    let lines =
        (1..=20).map(|number| if number == 5 { "BYE\n".into() } else { format!("{number}\n") });
    for key in lines.collect::<String>().chars() {
        bench.sim.type_text(0, &key.to_string());
        bench.wait(5 * STEP);
    }
    bench.expect("(15 LINES NOT SENT.)");
    assert_eq!(bench.dials, 1);
}

#[test]
fn a_message_that_crosses_the_news_of_a_hang_up_makes_no_call() {
    let mut bench = Bench::new(B9353);
    bench.log_on();
    bench.sim.type_text(0, "LATE");
    let now = bench.sim.now();
    bench.hosts.clear();
    host(&mut bench.sim).hear(now, FarLineId(0), News::Ended("it closed"));
    bench.wait(5 * SECOND);
    bench.send("");
    bench.expect("(1 LINE NOT SENT.)");
    assert_eq!(bench.dials, 1);
}
