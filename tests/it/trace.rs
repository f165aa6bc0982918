//! `--trace`: a recorded run replays as a test.

use std::fs;
#[cfg(unix)]
use std::os::unix::fs::PermissionsExt;

#[cfg(unix)]
use crate::support::{Console, Pty};
use crate::support::{Sandbox, repository};

/// Replays the trace, and gives its text.
#[track_caller]
fn replayed(sandbox: &Sandbox) -> String {
    assert_eq!(sandbox.run(&["test", "run.script"]).success().stdout, "1 passed, 0 failed\n");
    sandbox.read("run.script")
}

#[test]
fn the_traces_kept_with_the_project_replay() {
    let folders = ["tests/traces", "tests/samples"].map(repository);
    let run = Sandbox::new().run(&["test", &folders[0], &folders[1]]);
    assert!(run.success().stdout.ends_with(" passed, 0 failed\n"));
}

#[test]
fn each_case_of_a_file_is_read_in_its_own_format_through_every_restart() {
    let case = |mark: &str, pad: &str| {
        let poll = format!(
            "host connect\nhost \"<SYN><SYN><SOH>p`<ENQ><ETX>h<DEL>\"\nwait 1s\n\
             expect sent \"<SYN><SYN><SYN><SYN><SOH>p`<CAN><ETX>u<{pad}>\"\n"
        );
        let scene = format!("terminal cdc65190\n{poll}key restart\n{poll}");
        format!("case \"{mark}\"\n{mark}\n{scene}{scene}")
    };
    let cases = [
        case("replay", "DEL"),
        case("replay format 2", "SYN"),
        case("replay format 1", "DEL"),
        case("", "SYN"),
        case("replay", "SYN") + "expect silence\n",
        case("replay", "DEL").replacen("replay", "a recorded run of the CDC", 1) + "timeout 1s\n",
    ];
    let sandbox = Sandbox::new();
    sandbox.write("run.script", cases.concat());
    assert_eq!(sandbox.run(&["test", "run.script"]).success().stdout, "6 passed, 0 failed\n");
}

#[test]
fn a_format_that_is_not_known_is_refused_with_the_cure() {
    for (format, cure) in [("3", "replay it with a later release"), ("two", "present one is 2")] {
        let sandbox = Sandbox::new();
        sandbox.write("run.script", format!("replay format {format}\nterminal cdc65190\nnovel\n"));
        let run = sandbox.run(&["test", "run.script"]).exits(2);
        let said = format!("{}{}", run.stdout, run.stderr);
        assert!(said.contains("run.script:1") && said.contains(cure), "{said}");
    }
}

#[test]
fn each_demo_replays_to_the_same_screen_paced_or_not() {
    let stock_room =
        "expect text \"LIST\"\nexpect lamp LOCK off\ntype \"LIST\"\nkey send\nexpect text \"1003\"";
    for (arguments, script, comment) in [
        (
            &["sds7555"][..],
            "expect text \"* \"\ntype \"list<LF>\"\nexpect text \"NIGHT\"".to_owned(),
            "ACK",
        ),
        (&["cdc65190"], stock_room.replace("LOCK", "keyboard-locked"), "# received: poll 160/14"),
        (
            &["b9353", "--set", "baud=38400"],
            stock_room.replace("LOCK", "keyboard-lock"),
            "# received: poll",
        ),
        (
            &["sycor340"],
            "key job-select\ntype \"B1L\"\nkey enter\nexpect lamp line-d on".to_owned(),
            "ACK0",
        ),
    ] {
        for pace in [&[][..], &["--fast"]] {
            let sandbox = Sandbox::new();
            let script = if pace.is_empty() {
                script.clone()
            } else {
                script.replace("line-d on", "line-b off")
            };
            sandbox
                .run_script(&[arguments, pace, &["--trace", "run.script"]].concat(), &script)
                .success();
            let trace = replayed(&sandbox);
            assert!(trace.contains(comment) && trace.contains("expect sent"), "{trace}");
        }
    }
}

#[test]
#[cfg(unix)]
fn a_console_run_with_bad_parity_and_a_restart_replays_and_only_its_owner_can_read_it() {
    let sandbox = Sandbox::new();
    let port = Pty::new();
    sandbox.write("run.script", "# an older note\n");
    let mut console =
        Console::start(&sandbox, &["sds7555", "--line", &port.path, "--trace", "run.script"]);
    console.await_text("ON LINE");
    port.send(b"AC<\"");
    console.await_text("A■<\"");
    console.send("\"<\x1dswitch-panel\r\x1b[B\x1b[B\x1b[D");
    console.await_text("baud=1200");
    assert!(console.quit().success());

    let trace = replayed(&sandbox);
    for step in [
        "# an older note",
        "host bad-parity \"C\"",
        "expect row 1 \"A■<<\"\"",
        "terminal sds7555 baud=1200",
    ] {
        assert!(trace.contains(step), "no {step} in:\n{trace}");
    }
    assert_eq!(
        fs::metadata(sandbox.path("run.script")).unwrap().permissions().mode() & 0o777,
        0o600
    );
}

#[test]
fn a_trace_fails_when_the_terminal_does_otherwise() {
    let sandbox = Sandbox::new();
    sandbox
        .run_script(&["sds7555", "--fast", "--trace", "run.script"], "expect text \"* \"")
        .success();
    sandbox.write("run.script", replayed(&sandbox).replacen("GLASSHOUSE", "GREENHOUSE", 1));
    sandbox.run(&["test", "run.script"]).exits(1);
}
