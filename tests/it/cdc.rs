//! The CDC cluster and its host as two processes, and in front of a real program.

#[cfg(unix)]
use crate::support::Cable;
use crate::support::Sandbox;

const FORM_AND_REPORT: &str = r#"
timeout 60s
expect text "Type one of these"
type "edit 1002"
key send
expect text "Fill in the fields"
key tab 2
key line-clear
type "77"
key tab 2
key send
expect text "Part 1002 saved."
type "print"
key send
expect text "Report sent to the printer."
expect printed "REPORT"
"#;

const REPORT: &str = "
GLASSHOUSE STOCK ROOM - STOCK REPORT

Part  Name                  Bin   On hand  Minimum
1001  HEX BOLT M6           A1       2500      500
1002  HEX NUT M6            A2         77      500  LOW
1003  SPRING WASHER         A3        320      400  LOW
1004  CARRIAGE BOLT M8      A4        640      200
1005  BALL BEARING          B1         75       20
1006  DRIVE BELT            B2          4       10  LOW
1007  FUSE 2 AMP            C1        150       50
1008  PANEL LAMP            C2         36       24
1009  PRINTER RIBBON        D1          9       12  LOW
1010  PAPER TAPE ROLL       D2         48       20

10 parts, 4 low. End of report.
";

fn finish_the_demo(sandbox: &Sandbox, line: &str) {
    let script = FORM_AND_REPORT.replace("REPORT", &REPORT.replace('\n', "<LF>"));
    let arguments = ["cdc65190", "--fast", "--line", line, "--printer", "paper.txt"];
    sandbox.run_script(&arguments, &script).success();
    assert_eq!(sandbox.read("paper.txt"), REPORT);
}

#[test]
fn host_and_terminal_finish_the_demo_over_tcp() {
    let sandbox = Sandbox::new();
    let host = sandbox.start(&["host", "cdc65190", "--fast", "--line", "listen://0"]);
    let line = format!("tcp://127.0.0.1:{}", host.port());
    finish_the_demo(&sandbox, &line);

    let same_screen = "timeout 60s\nexpect text \"Report sent to the printer.\"\n";
    sandbox.run_script(&["cdc65190", "--fast", "--line", &line], same_screen).success();
}

#[test]
#[cfg(unix)]
fn host_and_terminal_finish_the_demo_over_a_pty_pair() {
    let sandbox = Sandbox::new();
    let cable = Cable::new();
    let _host = sandbox.start(&["host", "cdc65190", "--fast", "--line", &cable.ends[0]]);
    finish_the_demo(&sandbox, &cable.ends[1]);
}

#[test]
#[cfg(unix)]
fn each_display_of_a_cluster_gets_its_own_program() {
    let script = r#"
timeout 60s
expect text "ready"
type "7"
key send
expect text "total 7"
station 4
expect text "ready"
type "5"
key send
expect text "total 5"
"#;
    let adder = "run:echo ready; while read n; do echo total $((sum += n)); done";
    Sandbox::new().run_script(&["cdc65190-cluster", "--fast", "--line", adder], script).success();
}
