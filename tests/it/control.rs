//! Programs at the keyboard: `--control`, `expect new` and macros.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

#[cfg(unix)]
use crate::support::Console;
use crate::support::{Running, Sandbox, repository};

#[test]
fn each_step_is_answered_before_the_next_is_sent_and_a_failure_ends_nothing() {
    let mut command = Sandbox::new().command(&["sds7555", "--fast", "--control"]);
    command.current_dir(".").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut steps = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut ask = |step: &[u8]| {
        steps.write_all(&[step, b"\r\n"].concat()).unwrap();
        serde_json::from_str::<Value>(&answers.next().unwrap().unwrap()).unwrap()
    };
    for step in [
        "timeout 60s",
        "",
        "expect new \"help\"",
        "key reset",
        "type \"ab\"",
        "expect new \"ab\"",
        "timeout 10ms",
    ] {
        assert_eq!(ask(step.as_bytes()), json!({"ok": true}), "{step}");
    }
    for (step, why) in
        [(&b"tpye \"a\""[..], "`type`"), (b"expect new \"ab\"", "nothing new"), (b"\xFF", "UTF-8")]
    {
        let answer = ask(step);
        assert!(
            answer["ok"] == false && answer["error"].as_str().unwrap().contains(why),
            "{answer}"
        );
    }
    let rows = [["ab"].as_slice(), &[""; 31]].concat();
    let lamps = ["char", "proceed", "on-line"];
    assert_eq!(
        ask(b"show screen"),
        json!({"ok": true, "rows": rows, "cursor": [1, 3], "lamps": lamps})
    );
    drop(steps);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_last_step_needs_no_line_end_and_lost_text_is_its_own_step_s_failure() {
    let sandbox = Sandbox::new();
    let steps = "timeout 60s\ntype \"bye<LF>\"\nexpect lamp on-line off\ntype \"ab\"\nwait 1ms";
    let run = Running::spawn(sandbox.command(&["sds7555", "--fast", "--control"]), steps);
    let answers = run.finish().success().stdout;
    let oks: Vec<_> = answers.lines().map(|answer| answer == r#"{"ok":true}"#).collect();
    assert_eq!(oks, [true, true, true, false, true], "{answers}");
    assert!(answers.contains("2 characters were not sent"), "{answers}");
}

#[test]
#[ignore = "needs python3"]
fn the_python_example_prints_the_memo() {
    let sandbox = Sandbox::new();
    let page = fs::read_to_string(repository("docs/scripts.md")).unwrap();
    let example = page.split("```python\n").nth(1).and_then(|rest| rest.split("```").next());
    let program = format!("{:?}", env!("CARGO_BIN_EXE_glasshouse"));
    let mut python = Command::new("python3");
    python.arg("-").env("XDG_CONFIG_HOME", sandbox.path(""));
    let run = Running::spawn(python, &example.unwrap().replace("\"glasshouse\"", &program));
    assert!(run.finish().success().stdout.contains("Order more printer paper."));
}

const MACROS: &str = r#"model = "sds7555"
fast = true

[macros]
F10 = """
# Add a note
type "add FROM A MACRO<LF>list<LF>"
"""
Alt-w = ['timeout 5m', 'expect new "help"']
"#;

#[test]
#[cfg(unix)]
fn a_macro_runs_from_its_key_and_the_menu_and_esc_stops_it() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.toml", MACROS);
    let mut console = Console::start(&sandbox, &["mine.toml"]);
    console.await_text("help");
    console.send("\x1bw");
    console.await_text("A macro is running");
    console.send("\x1b");
    console.await_text("The macro was stopped");
    console.send("\x1dadd a note\r");
    console.await_text("FROM A MACRO");
}

#[test]
fn a_macro_is_checked_at_the_start_and_is_kept_by_a_save() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.toml", MACROS.replace("type", "tpye"));
    sandbox.run_script(&["mine.toml"], "").exits(2).complains("mine.toml:7:1: ");

    sandbox.write("mine.toml", MACROS);
    sandbox.run(&["sds7555", "--save", "old"]).success();
    sandbox.run(&["mine.toml", "--save", "old"]).success();
    assert!(sandbox.run(&["keys", "old"]).success().stdout.contains("Add a note"));

    sandbox.write("theirs.toml", MACROS.replace("sds7555", "sds7555-tty"));
    sandbox.run_script(&["theirs.toml"], "").exits(2).complains("would start a command");
}

#[test]
#[cfg(unix)]
fn a_dialogue_with_a_shell_finds_each_answer_once_and_the_log_has_each_line_once() {
    let job_a = "key job-select\ntype \"A\"\nkey enter\n";
    for (profile, start, send) in [
        ("sds7555", "", "new-line"),
        ("cdc65190", "", "send"),
        ("b9353", "", "send"),
        ("sycor340", job_a, "enter"),
    ] {
        for line in ["run:", "via:exec:"].map(|kind| format!("{kind}env PS1=% sh")) {
            let mut script = format!("timeout 60s\n{start}expect new \"%\"\n");
            for number in 10..22 {
                let sum = number + 700;
                script += &format!("type \"expr 700 + {number}\"\nkey {send}\n");
                script += &format!("expect new \"{sum}\"\nexpect new \"%\"\nwait 20ms\n");
            }
            script += "timeout 300ms\nexpect new \"720\"";
            let sandbox = Sandbox::new();
            let arguments =
                [profile, "--fast", "--line", &line, "--set", "run-case=lower", "--log", "log"];
            sandbox.run_script(&arguments, &script).exits(1).complains("expected new \"720\"");
            let log = sandbox.read("log");
            let answers: Vec<u32> = log.lines().flat_map(str::parse).collect();
            assert_eq!(answers, Vec::from_iter(710..722), "{profile} on {line}:\n{log}");
        }
    }
}

#[test]
#[cfg(unix)]
fn keys_that_were_piped_in_ahead_end_with_their_call() {
    let sandbox = Sandbox::new();
    let line = "run:echo READY; read first; echo $first >>heard";
    let mut command = sandbox.command(&["sds7555", "--line", line, "--control"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let typing = (1..=200).map(|number| format!("type \"line {number}<CR>\"\n"));
    let steps = format!("expect text \"READY\"\n{}", String::from_iter(typing));
    child.stdin.take().unwrap().write_all(steps.as_bytes()).unwrap();
    let answers = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(answers.lines().last().unwrap().contains("its call has ended"), "{answers}");
    assert_eq!(sandbox.read("heard"), "line 1\n");
}
