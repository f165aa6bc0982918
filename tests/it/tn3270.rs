//! Every model on a 3270 host.

use std::io::Read;

use crate::line::{Call, HostSocket};
use crate::support::hercules::{INPUT, INPUT_SIZE, Mainframe, Program};
use crate::support::{Console, Sandbox, eventually};

const END_OF_RECORD: &[u8] = b"\xFF\xEF";

/// Capitals, digits and blanks in EBCDIC.
fn ebcdic(text: &str) -> Vec<u8> {
    let byte = |code: u8| match code {
        b'A'..=b'I' => code - b'A' + 0xC1,
        b'J'..=b'R' => code - b'J' + 0xD1,
        b'S'..=b'Z' => code - b'S' + 0xE2,
        b'0'..=b'9' => code - b'0' + 0xF0,
        _ => 0x40,
    };
    text.bytes().map(byte).collect()
}

/// A protected field with this text, whose attribute is at the start of a row.
fn label(row: u16, text: &str) -> Vec<u8> {
    [&[0x11][..], &(row * 80).to_be_bytes(), b"\x1D\x60", &ebcdic(text)].concat()
}

/// The cursor is in `NAME`, on the third row. `WORD` is hidden, and holds `OLDWORD`.
fn log_on_screen() -> Vec<u8> {
    let name = b"\x1D\x40\x13\0\0\0\0\0\0\0\0\x1D\x60".into();
    let word = [b"\x1D\x4C", &*ebcdic("OLDWORD "), b"\x1D\x60"].concat();
    [b"\xF5\xC3".into(), label(0, "WELCOME"), label(2, "NAME"), name, label(3, "WORD"), word]
        .concat()
}

/// What the host gets when `ADA` and `SESAME` are typed there, after the key and the cursor.
fn log_on_fields() -> Vec<u8> {
    [b"\x11\xC2\xE6", &*ebcdic("ADA"), b"\x11\xC3\xF6", &ebcdic("SESAME")].concat()
}

fn menu_screen() -> Vec<u8> {
    let field = b"\x1D\x40\x13\0\0\0\0\0\0\0\0\x1D\x60".into();
    [b"\xF5\xC3".into(), label(0, "MAIN MENU"), label(1, "OPTION"), field].concat()
}

/// Offers TN3270E first, as most hosts now do.
fn answer(host: &HostSocket) -> Call {
    let mut call = host.answer();
    call.send(b"\xFF\xFD\x28");
    call.read_past(b"\xFF\xFC\x28");
    call.send(b"\xFF\xFD\x18\xFF\xFA\x18\x01\xFF\xF0");
    call.read_past(b"IBM-3278-2\xFF\xF0");
    call.send(b"\xFF\xFD\x19\xFF\xFB\x19\xFF\xFD\0\xFF\xFB\0");
    call.read_past(b"\xFF\xFD\0");
    call
}

fn write(call: &mut Call, record: &[u8]) {
    call.send(&[record, END_OF_RECORD].concat());
}

/// How an operator works one of the terminals.
struct Operator {
    arguments: &'static [&'static str],
    first_steps: &'static str,
    /// What shows that a page is whole, and the keyboard free.
    ready: &'static str,
    send: &'static str,
    /// From one field to the next, on a terminal that has forms.
    tab: Option<&'static str>,
}

const CDC: Operator = Operator {
    arguments: &["cdc65190"],
    first_steps: "",
    ready: "expect lamp keyboard-locked off",
    send: "key send",
    tab: Some("key tab"),
};

const B9353: Operator =
    Operator { arguments: &["b9353"], ready: "expect lamp keyboard-lock off", ..CDC };

const OPERATORS: [Operator; 4] = [
    CDC,
    B9353,
    Operator {
        arguments: &["sds7555"],
        first_steps: "",
        ready: "",
        send: "key new-line",
        tab: None,
    },
    Operator {
        arguments: &["sycor340", "--set", "printer=off"],
        first_steps: "key job-select\ntype \"A\"\nkey enter",
        ready: "",
        send: "key enter",
        tab: None,
    },
];

impl Operator {
    fn arguments<'a>(&self, more: &[&'a str]) -> Vec<&'a str> {
        [self.arguments, &["--fast"], more].concat()
    }

    fn script(&self, steps: &[String]) -> String {
        format!("timeout 50s\n{}\n{}\n", self.first_steps, steps.join("\n"))
    }

    fn on_seeing(&self, text: &str, typed: &str) -> String {
        format!("expect text \"{text}\"\n{}\nshow screen\ntype \"{typed}\"", self.ready)
    }

    fn log_on(&self) -> String {
        let name = self.on_seeing("NAME", "ADA");
        let send = self.send;
        match self.tab {
            Some(tab) => format!("{name}\n{tab}\ntype \"SESAME\"\n{send}"),
            None => format!("{name}\n{send}\n{}\n{send}", self.on_seeing("WORD:", "SESAME")),
        }
    }
}

#[test]
fn every_model_logs_on_with_no_word_in_its_log_and_is_told_of_the_hang_up() {
    for operator in &OPERATORS {
        let sandbox = Sandbox::new();
        let host = HostSocket::new();
        let line = host.line("via:tn3270");
        let script = operator.script(&[
            operator.log_on(),
            operator.on_seeing("OPTION", "/PF13"),
            operator.send.to_owned(),
            "expect text \": 127.0.0.1\"".to_owned(),
        ]);
        let arguments = operator.arguments(&["--line", &line, "--log", "log.txt"]);
        let terminal = sandbox.start_script(&arguments, &script);
        let mut call = answer(&host);
        write(&mut call, &log_on_screen());
        let record = call.read_past(END_OF_RECORD);
        assert_eq!((record[0], &record[3..]), (0x7D, &*log_on_fields()), "{arguments:?}");
        write(&mut call, &menu_screen());
        let record = call.read_past(END_OF_RECORD);
        assert_eq!((record[0], record.len()), (0xC1, 3), "{arguments:?}");
        drop(call);
        let seen = terminal.finish().success().stdout + &sandbox.read("log.txt");
        assert!(seen.contains("WELCOME") && seen.contains("ADA"), "{seen}");
        assert!(!seen.contains("SESAME") && !seen.contains("OLDWORD"), "{seen}");
    }
}

#[test]
fn on_the_cdc_all_is_in_its_place_and_a_clock_destroys_nothing() {
    let sandbox = Sandbox::new();
    let host = HostSocket::new();
    let script = CDC.script(&[
        CDC.on_seeing("NAME", "AD"),
        "expect cursor 3 9\nshow screen\nexpect text \"1200\"\nexpect cursor 3 9".to_owned(),
        format!("{}\ntype \"A\"\nkey tab\ntype \"SESAME\"\nkey ctrl", CDC.ready),
        CDC.on_seeing("3270 KEYS", "24"),
        "key send\nexpect text \"MAIN MENU\"".to_owned(),
    ]);
    let terminal =
        sandbox.start_script(&CDC.arguments(&["--line", &host.line("via:tn3270")]), &script);
    let mut call = answer(&host);
    write(&mut call, &log_on_screen());
    eventually("typing", || terminal.stdout().contains("AD").then_some(()));
    write(&mut call, &[b"\xF1\xC2".into(), label(1, "1200")].concat());
    assert_eq!(call.read_past(END_OF_RECORD), [b"\x4C\xC3\x7C".into(), log_on_fields()].concat());
    write(&mut call, &menu_screen());
    terminal.finish().success();
}

#[test]
fn a_host_serves_a_terminal_elsewhere_and_hangs_up_on_it() {
    let sandbox = Sandbox::new();
    let far = HostSocket::new();
    let via = far.line("tn3270");
    let host = sandbox.start(&["host", "cdc65190", "--line", "listen://0", "--via", &via]);
    let line = format!("tcp://127.0.0.1:{}", host.port());
    let script = CDC.script(&[CDC.log_on(), "expect text \"The call ended\"\nwait 50s".to_owned()]);
    let _terminal = sandbox.start_script(&["cdc65190", "--line", &line], &script);
    let mut call = answer(&far);
    write(&mut call, &log_on_screen());
    assert_eq!(call.read_past(END_OF_RECORD)[3..], log_on_fields());
    drop(call);
    // The terminal calls again once it has been hung up on, and so does the host.
    answer(&far);
}

#[test]
fn a_kiosk_names_no_address_and_a_console_that_quits_hangs_up() {
    let sandbox = Sandbox::new();
    let host = HostSocket::new();
    let line = host.line("via:tn3270");
    let mut console = Console::start(&sandbox, &["cdc65190", "--fast", "--kiosk", "--line", &line]);
    let mut call = answer(&host);
    write(&mut call, &log_on_screen());
    console.await_text("WELCOME");
    drop(call);
    console.await_text("The call ended: the line closed");
    assert!(!console.screen().contents().contains("127.0.0.1"));

    let mut console = Console::start(&sandbox, &["cdc65190", "--line", &line]);
    let mut call = answer(&host);
    console.await_text("/PA1");
    console.quit();
    assert_eq!(call.0.read(&mut [0]).unwrap(), 0);
}

#[test]
fn a_plain_tn3270_line_names_the_cure() {
    let run = Sandbox::new().run(&["cdc65190", "--headless", "--line", "tn3270://localhost:3270"]);
    run.exits(2).complains("write via:tn3270://HOST[:PORT]");
}

/// Waits for a caller, asks `NAME`, waits for a key, and says `HI` and the first three letters.
fn greeter() -> Program {
    const ERASE_WRITE: u8 = 0x05;
    const READ_MODIFIED: u8 = 0x06;
    let mut program = Program::default();
    let question = &log_on_screen()[1..];
    let greeting = [&[0xC3], &*label(0, "HI ...")].concat();
    let [asking, greeting_at] = [question, &greeting].map(|screen| program.constant(screen));
    let ask = program.channel_program(&[(ERASE_WRITE, asking, question.len() as u16)]);
    let read = program.channel_program(&[(READ_MODIFIED, INPUT, INPUT_SIZE)]);
    let greet = program.channel_program(&[(ERASE_WRITE, greeting_at, greeting.len() as u16)]);
    program.await_interrupt();
    program.run_channel(ask);
    program.await_interrupt();
    program.run_channel(read);
    // MVC, from after the key, the cursor and the field's address.
    program.emit([0xD2, 2], greeting_at + greeting.len() as u16 - 3);
    program.code.extend((INPUT + 6).to_be_bytes());
    program.run_channel(greet);
    program
}

#[test]
#[ignore = "needs hercules"]
fn a_form_goes_each_way_through_a_3270_of_hercules() {
    for operator in &OPERATORS {
        let sandbox = Sandbox::new();
        let mainframe = Mainframe::with_3270(&sandbox, greeter());
        let line = format!("via:tn3270://127.0.0.1:{}", mainframe.port);
        let script = operator.script(&[operator.log_on(), "expect text \"HI ADA\"".to_owned()]);
        sandbox.run_script(&operator.arguments(&["--line", &line]), &script).success();
        mainframe.await_end_of_program();
    }
}
