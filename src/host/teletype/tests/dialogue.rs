use super::*;
use crate::terminal::ascii::{EOT, ESC, ETX};

#[test]
fn a_line_shows_once_and_a_password_never_whether_or_not_the_host_echoes() {
    for (terminal, is_half_duplex) in TERMINALS.into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        let mut far = FarHost::default();
        far.is_half_duplex = is_half_duplex;
        let mut bench = Bench::with(terminal, HOST, far);
        bench.log_on();
        assert!(!bench.text().contains("SESAME"), "{terminal}:\n{}", bench.text());
        bench.send("WHO AM I");
        bench.expect("> WHO AM I\nLENGTH 8\n>");
        assert_eq!(bench.text().matches("WHO AM I").count(), 1, "{terminal}:\n{}", bench.text());
        assert_eq!(bench.far().lines, ["ADA", "SESAME", "WHO AM I"], "{terminal}");
    }
}

#[test]
fn what_an_echoing_host_does_not_echo_is_secret_whatever_its_prompt() {
    for terminal in TERMINALS {
        let mut far = FarHost::default();
        far.secret_prompt = Some("WORD? ");
        let mut bench = Bench::with(terminal, HOST, far);
        bench.send("ADA");
        bench.expect("WORD?");
        bench.send("SESAME");
        bench.expect("WORD?\nWELCOME");
        let kept = bench.sim.kept(0);
        // In message mode an SDS has shown it before anything is known.
        assert!(terminal == SDS_MESSAGES || !kept.contains("SESAME"), "{terminal}:\n{kept}");
        assert!(terminal.starts_with(SDS) || kept.contains("ADA\n--- received"), "{kept}");
    }
}

#[test]
fn the_sds_host_does_not_echo_a_password_as_it_is_typed() {
    let mut bench = Bench::new(SDS);
    bench.send("ADA");
    bench.expect("PASSWORD?");
    bench.sim.type_text(0, "SESAMX");
    bench.sim.press(0, "backspace");
    bench.wait(SECOND);
    assert!(bench.text().trim_end().ends_with("PASSWORD?"), "{}", bench.text());
    bench.send("E");
    bench.expect("WELCOME");
    assert_eq!(bench.far().lines[1], "SESAME");
}

#[test]
fn via_echo_can_leave_all_echoing_to_the_host() {
    let mut far = FarHost::default();
    far.is_half_duplex = true;
    let mut bench = Bench::with(CDC, Policy { echo: EchoRule::Host, ..HOST }, far);
    bench.log_on();
    assert!(!bench.text().contains("ADA"), "{}", bench.text());
}

#[test]
fn commands_stand_for_the_keys_that_a_terminal_lacks() {
    for terminal in TERMINALS {
        let mut bench = Bench::new(terminal);
        bench.log_on();
        for (message, answer) in [
            ("/EMPTY", "NOTHING"),
            ("/CTRL D ESC", ">"),
            ("/TYPE AB", "> AB"),
            ("C", "LENGTH 3"),
            ("//HELP", "LENGTH 5"),
            ("/BIN/LS", "LENGTH 7"),
            ("/CTRL 12", "WRITE /CTRL AND A LETTER"),
            ("/HELP", "//HELP    SEND"),
            ("/CTRL C", "STOPPED"),
        ] {
            bench.send(message);
            bench.expect(answer);
        }
        assert_eq!(bench.far().lines[2..], ["", "ABC", "/HELP", "/BIN/LS"], "{terminal}");
        assert_eq!(bench.far().controls, [EOT, ESC, ETX], "{terminal}");
    }
}

#[test]
fn a_line_that_cannot_carry_a_break_gets_control_c() {
    let options = Policy { carries_break: false, ..HOST };
    let mut bench = Bench::with(CDC, options, FarHost::default());
    bench.send("/break");
    bench.expect("(INTERRUPTED.)\n\nSTOPPED\n>");
    assert_eq!(bench.far().controls, [ETX]);
}

#[test]
fn a_break_gets_past_a_megabyte_at_once_and_counts_what_it_skips() {
    for terminal in TERMINALS {
        let mut bench = Bench::new(terminal);
        bench.log_on();
        bench.send("LIST");
        bench.expect("-- MORE:");
        let shown = bench.text().matches("OF THE LISTING").count();
        if terminal.starts_with(SDS) {
            bench.sim.press(0, "interrupt");
        } else {
            bench.send("/BREAK");
        }
        let taken = bench.wait_until("prompt", |it| it.text().contains("STOPPED\n>"));
        assert!(taken < 2 * SECOND, "{terminal}: {taken:?}");
        let text = bench.text();
        let (_, rest) = text.split_once("(INTERRUPTED; ").unwrap();
        let skipped: usize = rest.split(' ').next().unwrap().parse().unwrap();
        // The listing's rows, an empty one and STOPPED.
        let kept = rest.lines().skip(1).take_while(|row| !row.starts_with('>')).count();
        assert_eq!(shown + skipped + kept, 40_002, "{terminal}:\n{text}");
        assert_eq!((bench.far().breaks, bench.far().controls.len()), (1, 0), "{terminal}");
    }
}

#[test]
fn late_output_leaves_what_is_half_typed() {
    for terminal in [CDC, "cdc65190 lines=16 mode=4b", B9353, "b9353-point-to-point", SDS] {
        let mut bench = Bench::new(terminal);
        bench.log_on();
        bench.sim.type_text(0, "HALF");
        bench.wait(SECOND);
        bench.far().print("\nNEWS\nMORE NEWS\n> ");
        bench.wait(5 * SECOND);
        assert_eq!(bench.text().contains("MORE NEWS"), terminal.starts_with(CDC), "{terminal}");
        bench.send(" DONE");
        bench.expect("MORE NEWS\n> HALF DONE\nLENGTH 9");
        assert_eq!(bench.text().matches("HALF").count(), 1, "{terminal}:\n{}", bench.text());
    }
}

#[test]
fn late_output_keeps_the_cdc_s_cursor_within_a_reply_of_two_rows() {
    let mut bench = Bench::new(CDC);
    bench.log_on();
    bench.sim.type_text(0, "ONE");
    bench.sim.press(0, "return");
    bench.sim.type_text(0, "TXO");
    (0..2).for_each(|_| bench.sim.press(0, "left"));
    bench.far().print(&"NEWS\n".repeat(40));
    bench.expect("-- MORE: SEND, OR /STOP --\n≡ONE¬\nTXO");
    bench.sim.type_text(0, "W");
    bench.sim.press(0, "right");
    bench.send("");
    bench.wait(5 * SECOND);
    assert_eq!(bench.far().lines[2..], ["ONE", "TWO"]);
}

#[test]
fn a_cdc_whose_cursor_was_within_the_page_can_still_reply_to_late_output() {
    let mut bench = Bench::new(CDC);
    bench.log_on();
    bench.sim.press(0, "home");
    bench.far().print("\nNEWS\n> ");
    bench.expect("NEWS");
    bench.send("STILL");
    bench.expect("LENGTH 5");
}

#[test]
fn a_first_echo_that_stalls_part_way_is_still_shown_once() {
    let mut bench = Bench::new(CDC);
    bench.far().read_size = 3;
    bench.send("ADA LOVELACE OF OCKHAM");
    while bench.far().lines.is_empty() {
        bench.step();
    }
    bench.step();
    bench.stall = Some((bench.sim.now() + 10 * SECOND, Vec::new()));
    bench.expect("PASSWORD?");
    assert_eq!(bench.text().matches("ADA").count(), 1, "{}", bench.text());
}

#[test]
fn a_backlog_that_comes_in_fits_and_starts_is_skipped_to_the_prompt() {
    let mut bench = Bench::new(CDC);
    bench.log_on();
    bench.send("RUN");
    bench.expect("LENGTH 3");
    bench.far().print("\nBUSY\n");
    bench.expect("BUSY");
    bench.send("/BREAK");
    bench.stall = Some((bench.sim.now() + 9 * SECOND, Vec::new()));
    for _ in 0..6 {
        bench.wait(SECOND);
        bench.hear(&"ROW\r\n".repeat(30));
    }
    bench.stall = None;
    bench.wait_until("prompt", |it| it.text().contains("ROW\n\nSTOPPED\n>"));
    assert!(bench.text().contains("179 LINES SKIPPED"), "{}", bench.text());
}

#[test]
fn a_password_is_in_neither_the_scrollback_nor_the_line_monitor() {
    for terminal in TERMINALS {
        let mut bench = Bench::new(terminal);
        bench.send("ADA");
        bench.expect("PASSWORD?");
        bench.sim.type_text(0, "SESAME");
        if terminal == CDC {
            // A page that comes now leaves the password on the screen.
            bench.hear("\r\nHURRY UP\r\nPASSWORD? ");
            bench.expect("HURRY UP\nPASSWORD?\n");
            assert!(bench.text().contains("SESAME") && bench.sim.kept(0).contains("HURRY UP"));
        }
        bench.send("");
        bench.wait_until("welcome", |bench| {
            let kept = bench.sim.kept(0);
            assert!(!kept.contains("SESAME"), "{terminal}: {kept}");
            kept.contains("WELCOME")
        });
    }
}

#[test]
fn a_bell_sounds_the_cdc_s_alarm_and_spares_what_is_half_typed() {
    let mut bench = Bench::new(CDC);
    bench.log_on();
    bench.sim.type_text(0, "HALF");
    assert!(!bench.sim.is_lit(0, "alert"));
    bench.hear("\x07");
    bench.wait_until("alert", |it| it.sim.is_lit(0, "alert"));
    bench.send(" DONE");
    bench.expect("LENGTH 9");
    assert!(!bench.sim.is_lit(0, "alert"));
}

#[test]
fn a_slow_b9353_is_not_sent_its_old_rows_again() {
    let mut bench = Bench::new("b9353");
    bench.log_on();
    let start = bench.sim.now();
    for length in 10..20 {
        bench.send(&"X".repeat(length));
        let answer = format!("LENGTH {length}");
        bench.wait_until(&answer, |it| !it.is_locked() && it.text().contains(&answer));
    }
    assert!(bench.sim.now() - start < 35 * SECOND, "{:?}", bench.sim.now() - start);
    assert!(bench.sim.kept(0).contains("> XXXXXXXXXX\nLENGTH 10\n"), "{}", bench.sim.kept(0));
}
