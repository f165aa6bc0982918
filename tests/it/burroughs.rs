//! The B9353 and its host as two processes, and in front of a real program.

use std::fs;

#[cfg(unix)]
use crate::support::{Cable, Console};
use crate::support::{Sandbox, eventually};

const FORM_AND_REPORT: &str = r#"
timeout 60s
expect text "FIND BOLT"
expect lamp keyboard-lock off
type "NEW"
key send
expect text "NEW PART"
expect lamp keyboard-lock off
type "GASKET"
key tab
type "E1"
key tab
type "12"
key tab
type "3"
key send
expect text "PART 1011 SAVED"
expect lamp keyboard-lock off
type "PRINT"
key send
expect text "REPORT SENT TO THE PRINTER"
"#;

fn finish_form_and_report(sandbox: &Sandbox, profile: &str, line: &str) {
    let arguments = [profile, "--fast", "--line", line, "--printer", "paper.txt"];
    sandbox.run_script(&arguments, FORM_AND_REPORT).success();
    let paper = sandbox.read("paper.txt");
    assert!(paper.contains("1011  GASKET                E1         12        3\n"), "{paper}");
    assert!(paper.contains("END OF REPORT"), "{paper}");
}

#[test]
fn the_demo_is_served_over_tcp() {
    let sandbox = Sandbox::new();
    let host = sandbox.start(&["host", "b9353-four-monitors", "--fast", "--line", "listen://0"]);
    let line = format!("tcp://127.0.0.1:{}", host.port());
    finish_form_and_report(&sandbox, "b9353-four-monitors", &line);
}

#[test]
#[cfg(unix)]
fn the_demo_is_served_over_a_pty_pair() {
    let sandbox = Sandbox::new();
    let cable = Cable::new();
    let _host = sandbox.start(&["host", "b9353", "--fast", "--line", &cable.ends[0]]);
    finish_form_and_report(&sandbox, "b9353", &cable.ends[1]);
}

#[test]
#[cfg(unix)]
fn a_real_program_gets_the_typed_line() {
    let script = r#"
timeout 60s
expect text "TYPE A LINE"
expect lamp keyboard-lock off
type "$6 * 7"
key send
wait 60s
"#;
    let sandbox = Sandbox::new();
    let line = "run:head -n 1 > typed.txt";
    let _terminal = sandbox.start_script(&["b9353", "--fast", "--line", line], script);
    let typed = || fs::read_to_string(sandbox.path("typed.txt")).ok();
    assert_eq!(eventually("the line", || typed().filter(|text| text.ends_with('\n'))), "$6 * 7\n");
}

#[test]
#[cfg(unix)]
fn a_stored_address_that_names_no_monitor_opens_with_a_warning() {
    const WARNING: &str = "`address=11` names no monitor";
    let sandbox = Sandbox::new();
    sandbox.write("old.toml", "format = 1\nmodel = \"b9353\"\n[switches]\naddress = \"11\"\n");
    let script = "timeout 60s\nexpect text \"FIND BOLT\"";
    sandbox.run_script(&["old.toml", "--fast"], script).success().complains(WARNING);
    sandbox.start(&["host", "old.toml", "--line", "listen://0"]).await_stderr(WARNING);
    let mut console = Console::start(&sandbox, &["old.toml", "--fast"]);
    console.await_text("FIND BOLT");
    console.await_text(WARNING);
}
