//! The decks in `samples`. A `.lst` is the host's reply, composed in MVS's formats.

use std::net::TcpListener;

use super::dialogue::{ACK0, ACK1, Dialogue, ENQ, EOT, ETB, block};
use super::{HELLO, copy_job, submit};
use crate::support::{Finished, Running, Sandbox, repository};

fn sample(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("tests/it/jobs/samples/{name}"))).unwrap()
}

/// Adds a transmission of this listing, a line to a block.
fn listing(dialogue: Dialogue, text: &str) -> Dialogue {
    let record = |line: &str| match line.strip_prefix('\x0C') {
        Some(line) => format!("\x1BA\x1E\x1B/{line}\x1E"),
        None => format!("\x1B/{line}\x1E"),
    };
    let blocks: Vec<_> = text.lines().map(record).collect();
    dialogue.sends(&blocks.iter().map(String::as_str).collect::<Vec<_>>())
}

fn call(sandbox: &Sandbox, dialogue: Dialogue, arguments: &[&str]) -> Finished {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!("tcp://{}", listener.local_addr().unwrap());
    let submit = sandbox.start(&[&["submit", "--line", &line], arguments].concat());
    dialogue.play(listener.accept().unwrap().0);
    submit.finish()
}

/// Submits a sample to a host that expects `sent`, and replies with the sample's listing.
fn round(name: &str, sent: &str, options: &[&str]) -> Finished {
    let sandbox = Sandbox::new();
    sandbox.write("job.jcl", sample(&format!("{name}.jcl")));
    let dialogue = listing(Dialogue::default().takes(sent), &sample(&format!("{name}.lst")));
    call(&sandbox, dialogue, &[&["job.jcl"], options].concat())
}

#[test]
fn a_step_that_was_not_run_is_a_failure_with_no_log_to_say_so() {
    round("no-log", &sample("no-log.jcl"), &["--strict"])
        .exits(3)
        .complains("QUIET step ONE: condition code 0")
        .complains("QUIET step TWO: not run (IEF212I QUIET TWO IN - DATA SET NOT FOUND)");
}

#[test]
fn a_message_class_that_may_be_held_is_warned_of_and_can_be_changed() {
    let deck = sample("held-class.jcl");
    round("held-class", &deck, &[]).success().complains("warning: HELD has MSGCLASS=X");
    round("held-class", &deck, &["--strict"]).exits(4).complains("does not say how it ended");
    let changed = deck.replace("MSGCLASS=X", "MSGCLASS=A");
    assert!(
        !round("held-class", &changed, &["--msgclass", "a"]).success().stderr.contains("warning")
    );
}

#[test]
fn a_job_card_before_a_delimiter_of_brackets_is_data() {
    round("bracket-delimiter", &sample("bracket-delimiter.jcl"), &["--strict"]).success();
}

#[test]
fn not_and_cent_go_as_their_own_bytes_and_print_as_themselves() {
    let deck = sample("not-and-cent.jcl");
    for options in [&["job.jcl"][..], &["job.jcl", "--transliterate"]] {
        let sandbox = Sandbox::new();
        sandbox.write("job.jcl", &deck);
        call(&sandbox, listing(Dialogue::default().takes(&deck), "A ¬= 5¢"), options).success();
        assert_eq!(sandbox.read("job.lst"), "A ¬= 5¢\n");
    }
}

#[test]
fn every_character_of_the_code_page_comes_back_as_itself_and_replays() {
    for left_out in ["", "¬", "¬¦Ý¨"] {
        let all = ('!'..='~').chain('\u{A0}'..='ÿ').filter(|&it| !left_out.contains(it));
        let all: Vec<char> = all.collect();
        let data: String = all.chunks(80).flat_map(|card| card.iter().chain(&['\n'])).collect();
        let deck = copy_job("PRINT", 'A', &data) + &copy_job("PUNCH", 'B', &data);
        let sandbox = Sandbox::new();
        let run = submit(&sandbox, &deck, &["--line", "demo", "--trace", "t.script"]).success();
        assert!(!run.stderr.contains("altered") && !run.stderr.contains("not text"));
        assert!(sandbox.read("job.lst").contains(&data), "{}", sandbox.read("job.lst"));
        assert_eq!(sandbox.read("job.pch"), data);
        sandbox.run(&["test", "t.script"]).success();
    }
}

#[test]
fn a_mark_stays_in_column_72() {
    let deck = sample("column-72.jcl");
    let card = deck.lines().nth(6).unwrap();
    for (given, sent) in [("©", "©"), ("™", "t"), ("≤", "?")] {
        let sandbox = Sandbox::new();
        submit(&sandbox, &deck.replace('©', given), &["--line", "demo", "--transliterate"])
            .success();
        assert!(sandbox.read("job.lst").contains(&card.replace('©', sent)), "{given}");
    }
}

#[test]
fn a_command_is_sent_and_its_answer_shown() {
    let sandbox = Sandbox::new();
    let deck = sample("command.jcl");
    submit(&sandbox, &deck, &["--line", "demo", "--strict"]).success().complains("NO ACTIVE JOBS");
    let answer = "9.00.00 JOB    3  $HASP000 PAY      EXECUTING A";
    call(&sandbox, listing(Dialogue::default().takes(&deck), answer), &["job.jcl"])
        .success()
        .complains(answer);
    submit(&sandbox, &(deck + HELLO), &["--line", "demo"])
        .success()
        .complains("NO ACTIVE JOBS")
        .complains("HELLO (job 1)");
}

#[test]
fn a_request_for_forms_is_shown_with_the_command_that_answers_it() {
    let sandbox = Sandbox::new();
    let deck = sample("forms.jcl");
    sandbox.write("job.jcl", &deck);
    let request = sample("forms.lst").replace('\x0C', "\x1BA\x1E\x1BM");
    let sent = Dialogue::default().takes(&deck).exchange(ENQ, ACK0);
    call(&sandbox, sent.exchange(&block(&request, ETB), ACK1).exchange(EOT, &[]), &["job.jcl"])
        .exits(1)
        .complains("FORMS    SETUP -- R1.PR1   -- F = WIDE")
        .complains("`$S R1.PR1`");
}

#[test]
fn waiting_output_is_collected_with_no_deck() {
    let sandbox = Sandbox::new();
    let signed_on = || Dialogue::default().takes("/*SIGNON       RMT1");
    let arguments = ["--collect", "--sign-on", "RMT1"];
    let both =
        listing(listing(signed_on(), &sample("bracket-delimiter.lst")), &sample("no-log.lst"));
    call(&sandbox, both, &arguments)
        .exits(3)
        .complains("OUTER (job 7): highest condition code 0")
        .complains("QUIET (job 7): a step was not run");
    assert!(sandbox.read("jobs.lst").contains("IEF212I"));
    call(&sandbox, signed_on(), &arguments).exits(1).complains("the host hung up");
    sandbox.run(&["submit", "--collect", "--line", "demo"]).success().complains("no output was");
    sandbox.run(&["submit", "--collect", "job.jcl"]).exits(2);
}

#[test]
fn a_deck_may_come_on_standard_input_and_its_listing_have_form_feeds() {
    let sandbox = Sandbox::new();
    let command = || sandbox.command(&["submit", "-", "--line", "demo", "--set", "form-feeds=on"]);
    Running::spawn(command(), &copy_job("COPY", 'A', "CARD\n")).finish().success();
    let listing = sandbox.read("jobs.lst");
    assert!(listing.contains("COND CODE 0000\n\x0CCARD\n") && listing.ends_with("****\n\x0C"));
    Running::spawn(command(), "").finish().exits(2).complains("standard input: a job must begin");
}
