//! `glasshouse test`, and scripts on a live line.

#[cfg(unix)]
use crate::support::Pty;
use crate::support::{Sandbox, repository};

#[test]
fn every_conformance_case_passes() {
    let run = Sandbox::new().run(&["test", &repository("tests/conformance")]);
    assert!(run.success().stdout.ends_with(" passed, 0 failed\n"));
}

#[test]
fn a_wrong_expectation_fails_with_its_file_and_line_and_the_other_cases_run() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "cases/wrong.script",
        "case \"wrong\"\nterminal sds7555\nhost \"ONE\"\n\nexpect row 1 \"TWO\"\n\
         case \"right\"\nterminal sds7555\nexpect row 1 \"\"\n",
    );
    let run = sandbox.run(&["test", "cases"]).exits(1);
    let expected = "cases/wrong.script:5: expected row 1 \"TWO\"\n  but found row 1 \"ONE\"";
    assert!(run.stdout.replace('\\', "/").contains(expected), "{}", run.stdout);
    assert!(run.stdout.ends_with("\n1 passed, 1 failed\n"));
}

#[test]
fn every_kind_of_expectation_can_fail() {
    let sds = [
        "expect text \"X\"",
        "expect cursor 2 2",
        "expect style 1 1 blink",
        "expect lamp insert on",
        "expect alarm",
        "expect printed \"X\"",
        "expect sent \"X\"",
        "expect break",
        "expect hangup",
        "type \"ab\"\nexpect sent \"b\"",
        "type \"ab\"\nexpect frame \"ac\"",
        "type \"a\"\nexpect silence",
        "key interrupt\nexpect break\nexpect break",
    ];
    let sycor = ["expect records tape1 1", "load tape1 \"A\"\nexpect record tape1 1 \"B\""];
    let cases = sds
        .map(|steps| ("sds7555", steps))
        .into_iter()
        .chain(sycor.map(|steps| ("sycor340", steps)));
    let script: String =
        cases.map(|(model, steps)| format!("case \"\"\nterminal {model}\n{steps}\n")).collect();
    let sandbox = Sandbox::new();
    sandbox.write("all.script", script);
    assert!(
        sandbox.run(&["test", "all.script"]).exits(1).stdout.ends_with("\n0 passed, 15 failed\n")
    );
}

#[test]
fn a_bad_script_is_refused_with_the_place_and_the_cure() {
    for (step, place, cure) in [
        ("expcet row 1 \"\"", ":2:1:", "did you mean `expect`"),
        ("key new-lien", ":2:5:", "did you mean `new-line`"),
        ("expect lamp procede on", ":2:13:", "did you mean `proceed`"),
        ("expect row 33 \"\"", ":2:12:", "from 1 to 32"),
        ("type \"caf\u{e9}\"", ":2:10:", "cannot type"),
        ("type \"open", ":2:6:", "between two"),
        ("wait 3", ":2:6:", "250ms"),
        ("switch baud=150", ":2:8:", "power-on"),
        ("station 2", ":2:9:", "from 1 to 1"),
        ("load tape1 \"A\"", ":2:6:", "none"),
        ("show screen now", ":2:13:", "complete"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("bad.script", format!("terminal sds7555\n{step}\n"));
        sandbox
            .run(&["test", "bad.script"])
            .exits(2)
            .complains(&format!("bad.script{place}"))
            .complains(cure);
    }
}

#[test]
fn a_live_script_is_checked_whole_before_anything_is_opened() {
    let sandbox = Sandbox::new();
    let run =
        sandbox.run_script(&["sds7555", "--printer", "paper.txt"], "show screen\nhost \"X\"\n");
    assert_eq!(run.exits(2).complains(":2:1: this step is only for `glasshouse test`").stdout, "");
    assert!(!sandbox.path("paper.txt").exists());
}

#[test]
fn a_headless_run_shows_the_screen_and_ends_with_its_script() {
    let script = "key char-message\ntype \"A<LF>B\"\nshow screen\n";
    let run = Sandbox::new().run_script(&["sds7555", "--line", "none"], script).success();
    assert_eq!(run.stdout, format!("A\nB\n{}", "\n".repeat(30)));
}

#[test]
#[cfg(unix)]
fn a_headless_run_sends_all_that_it_typed_before_it_ends() {
    let port = Pty::new();
    let arguments = ["sds7555", "--set", "parity=none", "--line", &port.path];
    Sandbox::new()
        .run_script(
            &arguments,
            "key char-message\ntype \"LAST WORDS\"\nkey cursor-home\nkey transmit\n",
        )
        .success();
    assert_eq!(port.receive(12), b"\x02LAST WORDS\x03");
}

#[test]
fn a_script_means_the_same_however_it_was_saved() {
    let script = "TERMINAL SDS7555 Teletype=TRUE\nHost \"=<bs>\"\nKey Char-Message\ntype \"/\"\nhost \"<cr><lf>c\"\n\
                  type \"<BS>/\"\nExpect Row 2 \"\u{a2}\"";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{script}").encode_utf16().flat_map(bytes).collect()
    };
    let saved: [Vec<u8>; 6] = [
        format!("\u{feff}{script}").into(),
        script.replace('\n', "\r\n").into(),
        script.replace('\n', "\r").into(),
        script.chars().map(|character| character as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    let sandbox = Sandbox::new();
    saved
        .iter()
        .enumerate()
        .for_each(|(index, bytes)| sandbox.write(&format!("{index}.SCRIPT"), bytes));
    assert_eq!(sandbox.run(&["test", "."]).success().stdout, "6 passed, 0 failed\n");
}

#[test]
#[cfg(unix)]
fn nothing_to_run_is_not_a_pass() {
    let sandbox = Sandbox::new();
    sandbox.write("empty/notes.txt", "");
    sandbox.write("blank.script", "# nothing\n");
    for path in ["empty", "blank.script", "missing.script", "/dev/zero"] {
        sandbox.run(&["test", path]).exits(2);
    }
}
