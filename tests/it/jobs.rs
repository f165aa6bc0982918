//! `glasshouse submit`: with the built-in host, with hosts that fail it, and through Hercules.

mod dialogue;
mod hercules;
mod samples;

use std::net::TcpListener;

use self::dialogue::{ACK0, ACK1, Dialogue, ENQ, EOT, ETB, ETX, block};
use crate::support::hercules::Mainframe;
use crate::support::{Finished, Sandbox};

const HELLO: &str = "//HELLO JOB CLASS=A\n//GO EXEC PGM=IEFBR14\n";

fn copy_job(name: &str, class: char, data: &str) -> String {
    format!(
        "//{name} JOB\n//GO EXEC PGM=IEBGENER\n//SYSUT2 DD SYSOUT={class}\n//SYSUT1 DD DATA\n{data}/*\n"
    )
}

fn submit(sandbox: &Sandbox, deck: &str, options: &[&str]) -> Finished {
    sandbox.write("job.jcl", deck);
    sandbox.run(&[&["submit", "job.jcl"], options].concat())
}

/// Submits to a host that keeps to this dialogue, and then hangs up.
fn submit_to(dialogue: Dialogue, sandbox: &Sandbox, options: &[&str]) -> Finished {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!("tcp://{}", listener.local_addr().unwrap());
    sandbox.write("job.jcl", HELLO);
    let submit = sandbox.start(&[&["submit", "job.jcl", "--line", &line], options].concat());
    dialogue.play(listener.accept().unwrap().0);
    submit.finish()
}

#[test]
fn jobs_go_round_the_built_in_host_in_this_process_and_in_another() {
    let data: String = (0..300).map(|n| format!("//NOT JOB {n:<0$}a|[]!^\n", n % 60)).collect();
    let deck = copy_job("PRINT", 'A', &format!("{data}A\tB\n")) + &copy_job("PUNCH", 'B', &data);
    for is_apart in [false, true] {
        let sandbox = Sandbox::new();
        let host = ["host", "sycor340-jes2", "--fast", "--line", "listen://0"];
        let host = is_apart.then(|| sandbox.start(&host));
        let line =
            host.as_ref().map_or("demo".into(), |it| format!("tcp://127.0.0.1:{}", it.port()));
        submit(&sandbox, &deck, &["--line", &line, "--sign-on", "RMT1", "--linger", "0s"])
            .success()
            .complains("PRINT (job 1): highest condition code 0")
            .complains("PUNCH (job 2): highest condition code 0")
            .complains("300 cards punched to job.pch");
        assert!(sandbox.read("job.lst").contains(&format!("\n{data}A       B\n")));
        assert_eq!(sandbox.read("job.pch"), data);
    }
}

#[test]
fn the_listing_may_be_a_pdf_and_the_cards_a_cassette() {
    let sandbox = Sandbox::new();
    let files =
        ["--line", "demo", "--listing", "out.pdf", "--punch", "out.tap", "--trace", "t.script"];
    submit(&sandbox, &copy_job("PUNCH", 'B', "CARD\n"), &files).success().complains("in out.pdf");
    assert!(std::fs::read(sandbox.path("out.pdf")).unwrap().starts_with(b"%PDF"));
    assert_eq!(sandbox.run(&["tape", "export", "out.tap"]).stdout, "CARD\n");
    sandbox.run(&["test", "t.script"]).success();
}

#[test]
fn the_exit_status_tells_how_the_jobs_ended() {
    for (step, most, status, report) in [
        ("//GO EXEC PGM=IEBGENER", "4", 3, "highest condition code 12"),
        ("//GO EXEC PGM=IEBGENER", "12", 0, "highest condition code 12"),
        ("//GO EXEC PGM=NONESUCH", "99", 3, "abend S806"),
        ("//GO EXCE PGM=IEFBR14", "99", 3, "JCL error"),
    ] {
        let sandbox = Sandbox::new();
        let deck = format!("//FIRST JOB\n{step}\n{HELLO}");
        submit(&sandbox, &deck, &["--line", "demo", "--max-cc", most])
            .exits(status)
            .complains(&format!("FIRST (job 1): {report}"));
        assert!(sandbox.read("job.lst").contains("IEF142I HELLO GO"));
        assert!(!sandbox.path("job.pch").exists());
    }
}

#[test]
fn a_mistake_is_refused_before_anything_is_sent_or_written() {
    let cases: [(&str, &[&str], &str); 9] = [
        (&format!("{HELLO}{}", "X".repeat(81)), &[], "line 3, column 81"),
        (&format!("{HELLO}{}X", "\t".repeat(10)), &[], "job.jcl: line 3: with its tabs"),
        (&format!("{HELLO}\x0C"), &[], "line 3: a job cannot hold the code FF"),
        ("//hello job\n", &[], "JOB card in capitals"),
        (HELLO, &["--sign-on", "ME"], "such as RMT1"),
        (HELLO, &["--listing", "job.jcl"], "in use as a deck"),
        (HELLO, &["--punch", "job.lst"], "name another file"),
        (HELLO, &["--profile", "sds7555"], "cannot submit jobs"),
        (HELLO, &["--timeout", "5"], "write it like 250ms or 3s"),
    ];
    for (deck, options, complaint) in cases {
        let sandbox = Sandbox::new();
        submit(&sandbox, deck, &[&["--line", "demo"], options].concat())
            .exits(2)
            .complains(complaint);
        assert_eq!(sandbox.contents("").len(), 1, "{complaint}");
    }
}

#[test]
fn a_deck_s_own_sign_on_goes_alone_and_its_sign_off_after_the_listing() {
    let sandbox = Sandbox::new();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!("tcp://{}", listener.local_addr().unwrap());
    sandbox.write("job.jcl", format!("/*SIGNON       RMT2     SECRET\n{HELLO}/*SIGNOFF\n"));
    let submit = sandbox.start(&["submit", "job.jcl", "--line", &line, "--linger", "0s"]);
    Dialogue::default()
        .takes("/*SIGNON       RMT2     SECRET")
        .takes(HELLO)
        .sends(&["\x1B/TOTAL 5\x1E"])
        .takes("/*SIGNOFF")
        .play(listener.accept().unwrap().0);
    submit.finish().success().complains("HELLO: the listing does not say how it ended");
}

#[test]
fn a_round_that_the_host_cuts_short_is_a_failure() {
    let sent = || Dialogue::default().takes(HELLO);
    let first_card = Dialogue::default()
        .exchange(&[], ENQ)
        .exchange(ACK0, &block("//HELLO JOB CLASS=A\x1E", ETB));
    let half = sent().exchange(ENQ, ACK0).exchange(&block("\x1B/HALF\x1E", ETB), ACK1);
    let messages = sent().sends(&["\x1B/$HASP100 HELLO ON R1.RD1\x1E"]);
    let signed_on = Dialogue::default().takes("/*SIGNON       RMT9");
    let cases: [(_, &[&str], _, _); 4] = [
        (first_card, &[], "does it want --sign-on?", ""),
        (signed_on, &["--sign-on", "rmt9"], "check the sign-on card", ""),
        (messages, &[], "hung up before the listing of HELLO", "$HASP100 HELLO ON R1.RD1\n"),
        (half.exchange(EOT, &[]), &[], "the output broke off", "HALF\n"),
    ];
    for (dialogue, options, complaint, listing) in cases {
        let sandbox = Sandbox::new();
        submit_to(dialogue, &sandbox, options).exits(1).complains(complaint);
        assert_eq!(sandbox.read("job.lst"), listing);
    }
}

#[test]
fn a_host_that_never_answers_is_given_up() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!("tcp://{}", listener.local_addr().unwrap());
    submit(&Sandbox::new(), HELLO, &["--line", &line, "--timeout", "200ms"])
        .exits(1)
        .complains("did not accept a bid (Nothing has come");
}

#[test]
#[cfg(unix)]
fn quitting_keeps_all_the_print_that_was_acknowledged() {
    let sandbox = Sandbox::new();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!("tcp://{}", listener.local_addr().unwrap());
    let terminal = sandbox.start_script(
        &["sycor340-jes2", "--line", &line, "--printer", "paper.txt"],
        "key job-select\ntype \"BLP\"\nkey enter\nwait 600s\n",
    );
    // At 30 characters a second, these would take over three minutes.
    let listing = "\x1BAPAGE\x1E".repeat(70);
    let dialogue = Dialogue::default().exchange(ENQ, ACK0).exchange(&block(&listing, ETX), ACK1);
    dialogue.play(listener.accept().unwrap().0);
    terminal.signal(rustix::process::Signal::TERM);
    terminal.finish();
    assert_eq!(sandbox.read("paper.txt").matches("PAGE").count(), 70);
}

/// The program behind the 2703 goes on only if each card arrives byte for byte.
#[test]
#[ignore = "needs hercules"]
fn a_job_goes_up_and_its_listing_comes_down_through_hercules() {
    let wide = format!("\x1B/{}\x1E", "0123456789".repeat(12)).repeat(4);
    let mut dialogue = Dialogue::default()
        .takes("/*SIGNON       RMT1")
        .takes(HELLO)
        .sends(&["\x11", "\x1B/9.00.00 JOB   12  $HASP100 HELLO ON R1.RD1\x1E"])
        .sends(&["\x12", "FIRST CARD\x1ESECOND CARD\x1E"])
        .sends(&[
            "\x11",
            "\x1BA \x1E\x1BS****A  START  JOB   12  HELLO\x1E\x1BMA C\x1E\x1B/ B\x1D\x05D\x1E",
            &wide,
            "\x1B/IEF142I HELLO GO - STEP WAS EXECUTED - COND CODE 0004\x1E",
            "",
        ])
        .takes("/*SIGNOFF");
    // On a busy machine the call may end, and take the last EOT with it, before that is read.
    dialogue.0.last_mut().unwrap().awaited.clear();
    let sandbox = Sandbox::new();
    let mainframe = Mainframe::with_2703(&sandbox, hercules::assemble(&dialogue));
    let line = format!("tcp://127.0.0.1:{}", mainframe.port);
    submit(&sandbox, HELLO, &["--line", &line, "--sign-on", "RMT1", "--linger", "0s"])
        .success()
        .complains("HELLO (job 12): highest condition code 4");
    mainframe.await_end_of_program();

    assert_eq!(sandbox.read("job.pch"), "FIRST CARD\nSECOND CARD\n");
    let listing = sandbox.read("job.lst");
    let second_form: Vec<_> = listing.lines().skip(66).collect();
    assert_eq!(second_form[..3], ["****A  START  JOB   12  HELLO", "", "ABC    D"]);
    assert_eq!(second_form[3..7], ["0123456789".repeat(12).as_str(); 4]);
}

#[test]
fn a_host_that_drops_the_call_is_given_up_long_before_the_time_out() {
    let sandbox = Sandbox::new();
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    sandbox.write("a.jcl", "//A JOB\n");
    let line = format!("tcp://{}", server.local_addr().unwrap());
    let run = sandbox.start(&["submit", "a.jcl", "--line", &line]);
    std::thread::spawn(move || server.incoming().for_each(drop));
    run.finish().exits(1).complains("is its line started");
}
