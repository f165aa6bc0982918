//! Cassette images and paper, through the real binary.

use std::fs;
use std::process::{Command, Stdio};

#[cfg(unix)]
use crate::support::Pty;
use crate::support::{Finished, Running, Sandbox, eventually, repository};

/// FF turns the SDS's hard copy on, after which it prints what it receives.
const HARD_COPY: &[u8] = b"\x0C";

fn sample(name: &str) -> Vec<u8> {
    fs::read(repository(&format!("tests/samples/cassettes/{name}"))).unwrap()
}

fn bytes(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    fs::read(sandbox.path(name)).unwrap()
}

/// Starts the program as if the disk were full once a file has a few kilobytes.
fn start_short_of_space(sandbox: &Sandbox, arguments: &[&str], input: &str) -> Running {
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -f 4 && exec "$@""#, "sh", env!("CARGO_BIN_EXE_glasshouse")]);
    command.args(arguments).current_dir(sandbox.path("")).env_clear().envs(sandbox.environment());
    Running::spawn(command, input)
}

#[test]
fn the_sample_image_opens() {
    let sandbox = Sandbox::new();
    sandbox.write("parts.tap", sample("parts.tap"));
    let tape = |command| sandbox.run(&["tape", command, "parts.tap"]).success().stdout;

    assert_eq!(tape("check"), "parts.tap: 5 records, 2 file marks, 1% of a cassette\n");
    assert_eq!(tape("export").as_bytes(), sample("parts.txt"));
    assert!(
        tape("list").contains("    2          file mark\n    3      10  BOLT<HT>120<CR><RS>\n")
    );
}

#[test]
fn importing_the_samples_text_gives_its_blocks() {
    let sandbox = Sandbox::new();
    sandbox.write("parts.txt", sample("parts.txt"));
    sandbox.run(&["tape", "import", "parts.txt", "new.tap"]).success();
    let end_of_medium = vec![0xFF; 4];
    assert_eq!([bytes(&sandbox, "new.tap"), end_of_medium].concat(), sample("parts.tap"));
}

#[test]
fn neither_new_nor_import_destroys_a_record() {
    let sandbox = Sandbox::new();
    sandbox.write("one.txt", "ONE\n");
    sandbox.write("two.txt", "TWO");
    sandbox.run(&["tape", "new", "a.tap"]).success();
    sandbox.run(&["tape", "import", "one.txt", "a.tap"]).success();
    sandbox.run(&["tape", "import", "two.txt", "a.tap"]).success();

    sandbox.run(&["tape", "new", "a.tap"]).exits(1).complains("a.tap: it exists already");
    sandbox.run(&["tape", "import", "a.tap", "one.txt"]).exits(1).complains("offset 0");

    assert_eq!(sandbox.run(&["tape", "export", "a.tap"]).stdout, "ONE\n␜\nTWO\n");
    assert_eq!(sandbox.read("one.txt"), "ONE\n");
}

#[test]
fn a_refused_import_writes_nothing() {
    let sandbox = Sandbox::new();
    let import = |text: &str, options: &[&str]| {
        sandbox.write("in.txt", text);
        sandbox.run(&[&["tape", "import", "in.txt", "a.tap"], options].concat())
    };
    let half = format!("{}\n", "X".repeat(80)).repeat(1000);

    import("OK\n5 €\n", &[]).exits(1).complains("in.txt: line 2, column 3");
    import(&half.repeat(2), &[]).exits(1).complains("room for at most 210000");
    assert!(!sandbox.path("a.tap").exists());

    import(&half, &[]).success();
    let before = bytes(&sandbox, "a.tap");
    import(&half, &[]).exits(1).complains("room for at most 95966");
    assert!(bytes(&sandbox, "a.tap") == before);
    import(&half, &["--capacity", "300000"]).success();
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_leaves_the_image_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("a.tap", sample("parts.tap"));
    sandbox.write("in.txt", "A RECORD\n".repeat(1000));

    let import = start_short_of_space(&sandbox, &["tape", "import", "in.txt", "a.tap"], "");

    import.finish().exits(1).complains("a.tap: the file may grow no larger");
    assert_eq!(bytes(&sandbox, "a.tap"), sample("parts.tap"));
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn what_is_readable_is_exported_from_a_damaged_image() {
    let sandbox = Sandbox::new();
    let mut image = sample("parts.tap");
    image[38] ^= 1;
    sandbox.write("a.tap", &image);
    let tape = |command| sandbox.run(&["tape", command, "a.tap"]).exits(1).complains("offset 38");

    let readable = String::from_utf8(sample("parts.txt")).unwrap().replace("BOLT\t120␍\n", "");
    assert_eq!(tape("export").stdout, readable);
    assert_eq!(tape("check").stdout, "");
    assert_eq!(bytes(&sandbox, "a.tap"), image);
}

#[test]
fn a_reader_that_stops_early_is_no_error() {
    let sandbox = Sandbox::new();
    sandbox.write("a.tap", sample("parts.tap"));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut export = sandbox.command(&["tape", "export", "a.tap"]);
    let output = export.stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
#[cfg(unix)]
fn every_byte_of_a_cassette_or_a_name_stays_text() {
    let sandbox = Sandbox::new();
    let name: String = ('\x01'..='\u{9F}').filter(|&character| character != '/').collect();
    let length = 256_u32.to_le_bytes();
    let image = [&length[..], &(0..=u8::MAX).collect::<Vec<_>>(), &length].concat();
    let assert_text = |run: Finished, lines| {
        let shown = run.stdout + &run.stderr;
        assert_eq!(shown.matches(char::is_control).collect::<String>(), "\n".repeat(lines));
        assert!(!shown.contains(char::REPLACEMENT_CHARACTER));
    };

    assert_text(sandbox.run(&["tape", "list", &name]).exits(1), 1);
    sandbox.write(&name, image);
    assert_text(sandbox.run(&["tape", "list", &name]).success(), 3);
    assert_text(sandbox.run(&["tape", "import", &name, "a.tap"]).exits(1), 1);
}

#[test]
fn a_second_process_can_read_a_mounted_image_but_not_mount_or_change_it() {
    let sandbox = Sandbox::new();
    sandbox.write("a.tap", sample("parts.tap"));
    sandbox.write("in.txt", "NEW");
    let sycor = ["sycor340", "--line", "none", "--tape1", "a.tap"];
    let first = sandbox.start_script(&sycor, "show screen\nwait 60s");
    eventually("the first terminal", || first.stdout().contains("TAPE 1").then_some(()));

    sandbox.run_script(&sycor, "").exits(1).complains("a.tap: it is in use");
    sandbox.run(&["tape", "import", "in.txt", "a.tap"]).exits(1).complains("in use");
    sandbox.run(&["tape", "check", "a.tap"]).success();

    drop(first);
    sandbox.run_script(&sycor, "").success();
}

#[test]
#[cfg(target_os = "linux")]
fn a_disk_that_fills_under_the_terminal_leaves_whole_records() {
    let sandbox = Sandbox::new();
    sandbox.write("deck.txt", "CARD\n".repeat(100));
    let media = ["--cards", "deck.txt", "--tape2", "a.tap"];
    let sycor = ["sycor340", "--fast", "--line", "none", "--headless", "--script", "-"];
    let copy_deck = "key job-select\ntype \"BC2\"\nkey enter\ntimeout 60s\nexpect lamp wrt on";

    let terminal = start_short_of_space(&sandbox, &[&sycor[..], &media].concat(), copy_deck);

    terminal.finish().complains("a.tap: the file may grow no larger");
    let records = sandbox.run(&["tape", "export", "a.tap"]).success().stdout.lines().count();
    assert!(records > 0);
    assert_eq!(bytes(&sandbox, "a.tap").len(), records * (4 + 82 + 4));
}

#[test]
fn text_from_cp_m_and_ms_dos_reads_as_the_clean_file_does() {
    let sandbox = Sandbox::new();
    for (padding, image) in [("\x1A", "a.tap"), (&"\x1A".repeat(99), "b.tap"), ("\0\0\0", "c.tap")]
    {
        let write = |name, text: &str| sandbox.write(name, text.replace('\n', "\r\n") + padding);
        write("in.txt", "ONE\nTWO\n");
        write("old.toml", "model = \"sycor340\"\nline = \"none\"\ncards = \"in.txt\"\n");
        write(".config/glasshouse/keymaps/sycor.toml", "[keys]\nrewind = \"F7\"\n");
        write("old.script", "type \"A\"\n");

        sandbox.run(&["old.toml", "--headless", "--script", "old.script"]).success();
        sandbox.run(&["tape", "import", "in.txt", image]).success();
        assert_eq!(sandbox.run(&["tape", "export", image]).stdout, "ONE\nTWO\n");
    }
}

#[test]
fn every_command_that_refuses_an_accent_takes_it_with_transliterate() {
    let sandbox = Sandbox::new();
    sandbox.write("in.txt", "Zoë,“5\u{A0}kg”\n");
    let import = ["tape", "import", "in.txt", "a.tap"];
    let deck = ["sycor340", "--line", "none", "--cards", "in.txt", "--headless", "--script", "-"];
    let host = ["host", "sycor340", "--line", "listen://0", "--send", "in.txt"];
    for command in [&import[..], &deck, &host] {
        let refusal = "The file has 4 characters that it lacks; --transliterate";
        sandbox.run(command).exits(1).complains("line 1, column 3").complains(refusal);
        let run = sandbox.start(&[command, &["--transliterate"]].concat());
        run.await_stderr("in.txt: changed 4 characters");
        if command != host {
            run.finish().success();
        }
    }
    assert_eq!(sandbox.run(&["tape", "export", "a.tap"]).stdout, "Zoe,\"5 kg\"\n");
}

/// A record as E11 writes it, which for an even length is as SIMH does.
fn record(data: &[u8]) -> Vec<u8> {
    let length = (data.len() as u32).to_le_bytes();
    [&length, data, &length].concat()
}

#[test]
fn another_machines_tape_is_named_listed_and_exported_but_not_mounted() {
    let sandbox = Sandbox::new();
    let full = "F".repeat(256);
    let long = "L".repeat(2048);
    let image = [record(full.as_bytes()), vec![0; 8], record(long.as_bytes()), vec![0; 8]].concat();
    sandbox.write("a.tap", &image);
    let tape = |command| sandbox.run(&["tape", command, "a.tap"]).success().stdout;

    assert_eq!(
        tape("check"),
        "a.tap: a SIMH tape of another machine, with 2 records of up to 2048 bytes and 4 file marks\n\
         It has 1 record beyond two file marks in a row (blocks 2 and 3), where other tape tools stop.\n"
    );
    assert!(tape("list").contains(&format!("    4    2048  {long}\n")));
    assert_eq!(tape("export"), format!("{full}\n␜\n␜\n{long}\n"));
    let mount = sandbox.run_script(&["sycor340", "--line", "none", "--tape1", "a.tap"], "");
    mount.exits(1).complains("records of up to 2048 bytes");
    assert_eq!(bytes(&sandbox, "a.tap"), image);
}

#[test]
fn an_unpadded_image_is_mounted_write_protected_and_can_be_copied() {
    let sandbox = Sandbox::new();
    let image = [record(b"AB\x1E"), record(b"CDEF\x1E"), vec![0; 4]].concat();
    sandbox.write("e11.tap", &image);

    let sycor = ["sycor340", "--line", "none", "--tape1", "e11.tap"];
    sandbox.run_script(&sycor, "").success().complains("write-protected, because its records");
    sandbox.run(&["tape", "import", "e11.tap", "a.tap"]).success();
    sandbox.run(&["tape", "import", "a.tap", "e11.tap"]).exits(1).complains("E11");

    assert_eq!(sandbox.run(&["tape", "export", "a.tap"]).stdout, "AB\nCDEF\n");
    assert_eq!(bytes(&sandbox, "e11.tap"), image);
}

#[test]
fn a_jobs_pdf_appears_on_the_chosen_paper_while_the_terminal_runs_on() {
    let sandbox = Sandbox::new();
    let script = "timeout 60s\nexpect text \"Type one of these\"\nswitch split-jobs=on\n\
        switch paper-length=48\ntype \"print\"\nkey send\nwait 600s";
    let cdc = ["cdc65190", "--fast", "--printer", "a.pdf", "--set", "paper-width=70"];
    let terminal = sandbox.start_script(&cdc, script);

    terminal.await_stderr("printed a-0001.pdf");

    let pdf = String::from_utf8_lossy(&bytes(&sandbox, "a-0001.pdf")).into_owned();
    assert!(pdf.contains("/MediaBox [0 0 612 576]") && pdf.contains("End of report"));
    assert!(pdf.ends_with("%%EOF\n") && !sandbox.path("a.pdf").exists());
}

/// An SDS on a port, which prints to a file what the port receives.
#[cfg(unix)]
fn printing_terminal<'a>(port: &'a Pty, file: &'a str) -> Vec<&'a str> {
    let fixed = ["sds7550", "--fast", "--set", "parity=none", "--headless", "--script", "-"];
    [&fixed[..], &["--line", &port.path, "--printer", file]].concat()
}

/// Waits for the script's first step, `type "?"`, and sends the text to be printed.
#[cfg(unix)]
fn print(port: &Pty, text: &str) {
    assert_eq!(port.receive(1), b"?");
    port.send(&[HARD_COPY, text.as_bytes()].concat());
}

#[test]
#[cfg(unix)]
fn a_killed_run_leaves_what_it_printed_as_text() {
    for (file, text_file) in [("a.txt", "a.txt"), ("a.pdf", "a.pdf.unfinished.txt")] {
        let sandbox = Sandbox::new();
        let port = Pty::new();
        let command = sandbox.command(&printing_terminal(&port, file));
        let terminal = Running::spawn(command, "type \"?\"\nwait 60s");
        print(&port, "ONE\na=b\r /");
        eventually("the printing", || (sandbox.read(text_file) == "ONE\na≠b").then_some(()));

        drop(terminal);

        assert_eq!(sandbox.read(text_file), "ONE\na≠b");
        assert!(!sandbox.path("a.pdf").exists());
    }
}

#[test]
fn the_next_run_says_where_an_unfinished_pdfs_text_is() {
    let sandbox = Sandbox::new();
    sandbox.write("a.pdf.unfinished.txt", "ONE\n");
    let run = sandbox.run_script(&["sds7550", "--line", "none", "--printer", "a.pdf"], "");
    run.success().complains("what it printed is in a.pdf.unfinished.txt");
    assert_eq!(sandbox.read("a.pdf.unfinished.txt"), "ONE\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_pdf_that_does_not_fit_leaves_its_text_and_says_so() {
    let sandbox = Sandbox::new();
    let port = Pty::new();
    let script = "type \"?\"\ntimeout 60s\nexpect text \"END\"";
    let terminal = start_short_of_space(&sandbox, &printing_terminal(&port, "a.pdf"), script);
    let text = "PAGE\n\x0C".repeat(20) + "END";
    print(&port, &text);

    terminal.finish().exits(1).complains("kept as text in a.pdf.unfinished.txt");
    assert_eq!(sandbox.read("a.pdf.unfinished.txt"), text);
    assert!(!sandbox.path("a.pdf").exists());
}
