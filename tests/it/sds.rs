//! The SDS with a shell, with its own host, and with a host that behaves as CP-V does.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

#[cfg(unix)]
use crate::support::Cable;
use crate::support::{PATIENCE, Sandbox, eventually, with_even_parity};

/// Runs a script on a fast terminal, and gives what it showed.
#[track_caller]
fn run(sandbox: &Sandbox, arguments: &[&str], script: &str) -> String {
    let script = format!("timeout 60s\n{script}");
    sandbox.run_script(&[arguments, &["--fast"]].concat(), &script).success().stdout
}

#[test]
#[cfg(unix)]
fn a_teletype_shows_the_last_of_200_lines_from_a_shell() {
    let script = r#"
        type "PS1=; seq -f 'line %g' 200; echo $((6 * 7)) done<LF>"
        expect text "42 done"
        expect row 1 "line 171"
        expect row 30 "line 200"
        expect cursor 32 1
    "#;
    run(&Sandbox::new(), &["sds7555", "--line", "exec:sh", "--set", "teletype=true"], script);
}

#[test]
#[cfg(unix)]
fn the_host_pages_a_shell_interrupts_it_and_starts_it_again() {
    let script = r#"
        type "seq -f 'line %g.' 30<LF>"
        expect text "-- More"
        expect text "line 20."
        type " "
        expect text "line 30."
        type "sh -c 'echo asleep $((1 + 1)); exec sleep 600'<LF>"
        expect text "asleep 2"
        key interrupt
        type "exit 3<LF>"
        expect text "status 3"
        type "echo again $((2 + 2))<LF>"
        expect text "again 4"
    "#;
    run(&Sandbox::new(), &["sds7555", "--line", "run:sh"], script);
}

#[test]
#[cfg(unix)]
fn the_demo_edits_and_prints_for_a_terminal_in_another_process() {
    let script = r#"
        key op1
        expect text "more to try"
        type "edit<LF>"
        expect text "Order more printer paper."
        expect cursor 4 1
        key char-message
        type "EARLY"
        key transmit
        expect text "Saved."
        expect lamp proceed on
        type "print"
        key transmit
        expect text "Printed."
    "#;
    let sandbox = Sandbox::new();
    let cable = Cable::new();
    let _host = sandbox.start(&["host", "sds7555", "--fast", "--line", &cable.ends[0]]);
    run(&sandbox, &["sds7555", "--line", &cable.ends[1], "--printer", "memo.txt"], script);
    assert!(sandbox.read("memo.txt").starts_with("EARLY SHIFT\nTape unit 2"));
}

const IAC: u8 = 0xFF;

/// A simulator's telnet port, behind which is a system that takes its terminal for a teletype.
struct Multiplexer(TcpStream);

impl Multiplexer {
    fn answer(listener: &TcpListener) -> Self {
        listener.set_nonblocking(true).unwrap();
        let (mut caller, _) = eventually("a call", || listener.accept().ok());
        caller.set_nonblocking(false).unwrap();
        caller.set_read_timeout(Some(PATIENCE)).unwrap();
        // WILL LINEMODE, SUPPRESS-GO-AHEAD, ECHO and BINARY, and DO BINARY.
        let offers = [[0xFB, 34], [0xFB, 3], [0xFB, 1], [0xFB, 0], [0xFD, 0]];
        caller.write_all(&offers.map(|[verb, option]| [IAC, verb, option]).concat()).unwrap();
        // The simulator's own greeting has no parity.
        caller.write_all(b"\n\r\nSimulator, line 3\r\n\n").unwrap();
        Self(caller)
    }

    /// Sends with even parity, which makes DEL the IAC that telnet doubles.
    fn send(&mut self, text: &str) {
        let text = text.replace('\n', "\r\n\x7f\x7f").replace('\x7f', "\x7f\x7f");
        self.0.write_all(&text.bytes().map(with_even_parity).collect::<Vec<_>>()).unwrap();
    }

    /// All that the terminal types until it hangs up, without its telnet negotiation.
    fn typed_until_hang_up(mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.0.read_to_end(&mut bytes).unwrap();
        while let Some(start) = bytes.iter().position(|&byte| byte == IAC) {
            bytes.drain(start..start + 3);
        }
        bytes
    }
}

#[test]
fn a_cp_v_log_on_paints_cleanly_and_a_line_ends_with_one_cr() {
    let script = r#"
        timeout 60s
        expect text "ACCOUNT PLEASE:"
        expect alarm
        type "LAX"
        key delete
        type "B"
        key cursor-return
        show screen
    "#;
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!("telnet://{}", listener.local_addr().unwrap());
    let sandbox = Sandbox::new();
    let terminal = sandbox.start_script(&["sds7555-cpv", "--line", &line], script);
    let mut host = Multiplexer::answer(&listener);
    host.send("\x07\n\x7f\x7f\x07SYSTEM READY\x07 - TEST\n09:30 LINE# 3  \nACCOUNT PLEASE: ");

    assert_eq!(host.typed_until_hang_up(), b"LAX\x7fB\r");
    let screen = terminal.finish().success().stdout;
    let wanted = "\n\nSimulator, line 3\n\n\nSYSTEM READY - TEST\n09:30 LINE# 3\nACCOUNT PLEASE:";
    assert_eq!(screen.trim_end(), wanted);
}

#[test]
fn an_interrupt_shows_the_backlog_at_once_and_loses_none_of_it() {
    // At the line's rate the listing would take 20 minutes, far beyond the script's patience.
    let listing: String = (1..=20_000).map(|number| format!("LINE {number}\r\n")).collect();
    for interrupt in ["key interrupt", "type \"<ETX>\""] {
        let sandbox = Sandbox::new();
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let line = format!("tcp://{}", server.local_addr().unwrap());
        let script = format!("timeout 60s\nexpect text \"LINE 2\"\n{interrupt}\nexpect new \"!\"");
        let arguments = ["sds7555-tty", "--line", &line, "--log", "log", "--trace", "trace.script"];
        let terminal = sandbox.start_script(&arguments, &script);
        let (mut host, _) = server.accept().unwrap();
        host.write_all(format!("{listing}!").as_bytes()).unwrap();
        terminal.finish().success();
        assert!(sandbox.read("log") == listing.replace('\r', "") + "!\n");
        sandbox.run(&["test", "trace.script"]).success();
    }
}

#[test]
#[cfg(unix)]
fn a_program_is_told_the_width_of_the_text_and_what_backspace_sends() {
    for (profile, erase) in [("sds7555", "^H"), ("sds7555-tty", "^?")] {
        let script = format!("expect new \"columns 86\"\nexpect new \" erase = {erase};\"");
        run(&Sandbox::new(), &[profile, "--line", "exec:stty -a; sleep 600"], &script);
    }
}

#[test]
#[cfg(unix)]
fn the_built_in_host_rubs_out_and_pages_on_a_full_teletype() {
    let script = r#"
        expect new "%"
        type "seq 3x<DEL>0<CR>"
        expect new "-- More"
        expect row 3 "%seq 30"
        type " "
        expect new "30"
        expect text "20<LF>21<LF>"
    "#;
    run(&Sandbox::new(), &["sds7555-tty", "--line", "run:env PS1=% sh"], script);
}

#[test]
#[cfg(target_os = "linux")]
fn a_teletype_on_a_port_has_odd_parity_two_stop_bits_flow_control_and_an_answerback() {
    use rustix::termios::{ControlModes, tcgetattr};

    let sandbox = Sandbox::new();
    let pty = crate::support::Pty::new();
    let switches = ["parity=odd", "stop-bits=2", "rts-cts=flow", "answerback=AC<CR>"];
    let mut arguments = vec!["sds7555-tty", "--line", &pty.path];
    arguments.extend(switches.into_iter().flat_map(|switch| ["--set", switch]));
    let script = "timeout 60s\ntype \"C\"\nexpect row 1 \"A■C\"";
    let terminal = sandbox.start_script(&arguments, script);
    assert_eq!(pty.receive(1), b"C");
    let modes = tcgetattr(&pty.port).unwrap().control_modes;
    assert!(modes.contains(ControlModes::CSTOPB | ControlModes::CRTSCTS));
    pty.send(b"\x85");
    assert_eq!(pty.receive(3), b"\xc1C\r");
    pty.send(b"\xc1AC");
    terminal.finish().success();
}
