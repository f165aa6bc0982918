//! What each system provides in its own way: shells, locks, paths and shared runs.

use crate::support::{Sandbox, eventually};

/// A command that prints 42, and does not contain it.
const PRINT_42: &str = if cfg!(windows) { "echo 4^2" } else { "echo 4''2" };

const IDLE: [&str; 3] = ["--line", "none", "--headless"];

#[test]
fn the_plain_teletype_starts_the_system_s_shell_but_not_for_a_kiosk() {
    let script = format!("timeout 60s\ntype \"{PRINT_42}<CR>\"\nexpect text \"42\"");
    Sandbox::new().run_script(&["sds7555-tty", "--fast"], &script).success();
    let kiosk = Sandbox::new().run(&["sds7555-tty", "--kiosk", "--share", "hall", "--headless"]);
    kiosk.exits(2).complains("would give every visitor a shell");
}

#[test]
fn the_built_in_host_runs_a_shell_and_tells_how_it_ended() {
    let script = format!(
        r#"timeout 60s
        expect text "Type a line"
        type "{PRINT_42}<LF>"
        expect text "42"
        type "exit 3<LF>"
        expect text "status 3""#
    );
    Sandbox::new().run_script(&["sds7555", "--fast", "--line", "run:sh"], &script).success();
}

#[test]
fn a_log_that_is_being_written_can_be_read_but_not_taken() {
    let sandbox = Sandbox::new();
    let _first = sandbox.start(&["sds7555", "--fast", "--headless", "--log", "a.txt"]);
    let text = || std::fs::read_to_string(sandbox.path("a.txt")).ok();
    eventually("the demo's greeting", || text().filter(|text| text.contains("help")));
    let second = sandbox.run(&[&["sds7555", "--log", "a.txt"], &IDLE[..]].concat());
    assert!(!second.complains("in use by another run").status.success());
}

#[test]
fn a_profile_is_found_by_a_whole_path_in_the_system_s_spelling() {
    let sandbox = Sandbox::new();
    sandbox.write("mine/desk", "format = 1\nmodel = \"cdc65190\"\n");
    let path = sandbox.path("mine").join("desk");
    assert!(sandbox.run(&["keys", path.to_str().unwrap()]).success().stdout.contains("SEND"));
}

#[test]
fn a_shared_run_s_name_is_taken_until_the_run_is_killed() {
    let sandbox = Sandbox::new();
    let arguments = [&["cdc65190", "--share", "hall"], &IDLE[..]].concat();
    let is_listed = || sandbox.run(&["attach", "other"]).stderr.contains("these are: hall");
    for _ in 0..2 {
        let run = sandbox.start(&arguments);
        eventually("the run to be shared", || is_listed().then_some(()));
        sandbox.run(&arguments).complains("another run is shared as `hall`");
        drop(run);
        assert!(!is_listed());
    }
}

#[test]
#[cfg(windows)]
fn a_com_port_is_a_line_by_any_of_its_names_and_no_file() {
    let sandbox = Sandbox::new();
    for port in ["COM212", "com212:", r"\\.\COM212", "serial:COM212"] {
        let run = sandbox.run(&["sds7555", "--headless", "--line", port]);
        run.exits(1).complains("is missing; plug the port in");
    }
    let arguments = ["sds7555", "--headless", "--line", "COM212", "--log", r"\\.\com212"];
    sandbox.run(&arguments).complains("in use as");
    sandbox.run_script(&["sds7555", "--fast", "--log", "NUL"], "expect text \"help\"").success();
}
