//! No file is used for two things, spoilt, or written to in vain.

use std::collections::BTreeSet;
use std::fs::{self, Permissions};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Command;

use crate::support::{Console, Pty, Running, Sandbox, eventually, repository};

const DATA: &str = ".local/share/glasshouse";
const PROFILES: &str = ".config/glasshouse/profiles";

/// Prints "PRINTED" on an SDS, with no host.
const PRINT: &str = "key char-message\ntype \"PRINTED<LF>\"\nkey cursor-home\nkey hard-copy\n\
    key transmit\nexpect printed \"PRINTED<LF>\"\n";

/// A home with one file of each kind.
fn furnished() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.tap", fs::read(repository("tests/samples/cassettes/parts.tap")).unwrap());
    sandbox.write("image", fs::read(sandbox.path("a.tap")).unwrap());
    sandbox.write("blank.tap", "");
    sandbox.write("deck.txt", "A CARD\n");
    sandbox.write("steps", "wait 1ms\n");
    sandbox.write("mine.toml", "model = \"sycor340\"\nprinter = \"deck.txt\"\n");
    sandbox.write("old-trace", fs::read(repository("tests/traces/sds-demo.script")).unwrap());
    sandbox.write(".config/glasshouse/keymaps/sycor.toml", "[keys]\n");
    symlink("a.tap", sandbox.path("link")).unwrap();
    fs::hard_link(sandbox.path("a.tap"), sandbox.path("hard")).unwrap();
    sandbox
}

#[test]
fn a_file_given_two_uses_is_refused_with_both_before_anything_is_written() {
    let own = format!("sycor340 --line none --printer {DATA}/cassettes/sycor340-tape2.tap");
    let sandbox = furnished();
    let before = sandbox.contents("");
    for (arguments, wanted, held) in [
        ("sycor340 --tape1 a.tap --printer a.tap --save x", "the printer file", "tape1"),
        ("sycor340 --tape2 link --printer ./hard", "the printer file", "tape2"),
        ("sycor340 --tape1 new.tap --trace x/../new.tap", "the trace", "tape1"),
        ("sycor340 --tape1 a.tap --tape2 hard", "the cassette in tape2", "tape1"),
        ("mine.toml --trace mine.toml", "the trace", "the profile"),
        ("mine.toml --cards deck.txt", "the printer file", "a deck of cards"),
        ("sycor340 --trace .config/glasshouse/keymaps/sycor.toml", "the trace", "a keymap"),
        ("sds7555 --printer steps", "the printer file", "the script"),
        ("sds7555 --printer new --trace new", "the trace", "the printer file"),
        ("cdc65190-cluster --printer p --trace p-146", "the trace", "the printer file (146)"),
        ("sds7555 --line /dev/null --printer /dev/null", "the printer file", "the line's port"),
        (&own, "the printer file", "tape2"),
    ] {
        let arguments = format!("{arguments} --headless --script steps");
        let run = sandbox.run(&Vec::from_iter(arguments.split(' '))).exits(2);
        run.complains(&format!("cannot be {wanted}")).complains(held);
    }
    let host = ["host", "sycor340", "--line", "listen://0", "--send", "link", "--receive", "a.tap"];
    sandbox.run(&host).exits(2).complains("to receive into").complains("the file to send");
    sandbox.run(&["tape", "import", "a.tap", "link"]).exits(1).complains("the text to import");
    assert_eq!(sandbox.contents(""), before);
}

#[test]
fn text_is_added_only_to_text_and_a_trace_only_to_a_trace() {
    let sandbox = furnished();
    let before = sandbox.contents("");
    for (option, file, kind) in [
        ("--printer", "a.tap", "a cassette image"),
        ("--printer", "blank.tap", "a cassette image"),
        ("--printer", "image", "not plain text"),
        ("--printer", "mine.toml", "a file of settings"),
        ("--printer", "old-trace", "a trace"),
        ("--trace", "deck.txt", "not a trace"),
        ("--trace", "steps", "not a trace"),
        ("--trace", "blank.tap", "a cassette image"),
    ] {
        let run = sandbox.run_script(&["sds7555", option, file], "").exits(2);
        run.complains(&format!("{file}: it is {kind}"));
    }
    let host = ["host", "sycor340", "--line", "listen://0", "--receive", "image"];
    sandbox.run(&host).exits(1).complains("image: it is not plain text");
    assert_eq!(sandbox.contents(""), before);

    sandbox.run_script(&["sds7555", "--printer", "deck.txt", "--trace", "old-trace"], "").success();
    assert!(sandbox.run(&["test", "old-trace"]).success().stdout.ends_with("2 passed, 0 failed\n"));
}

#[test]
fn a_file_being_written_is_locked_against_other_runs() {
    let sandbox = Sandbox::new();
    let line = ["sds7555", "--headless", "--line", "listen://0"];
    let first = sandbox.start(&[&line[..], &["--printer", "p", "--trace", "t"]].concat());
    first.port();
    for option in [["--printer", "p"], ["--trace", "t"]] {
        sandbox.run(&[&line[..], &option].concat()).exits(1).complains("in use by another run");
    }
    let host = ["host", "sycor340", "--line", "listen://0", "--receive", "p"];
    sandbox.run(&host).exits(1).complains("in use by another run");
    drop(first);
    sandbox.run_script(&["sds7555", "--printer", "p", "--trace", "t"], "").success();
}

fn await_file(sandbox: &Sandbox, name: &str, text: &str) {
    let holds = || fs::read_to_string(sandbox.path(name)).is_ok_and(|held| held.contains(text));
    eventually(text, || holds().then_some(()));
}

#[test]
fn files_that_are_rotated_or_deleted_are_started_again() {
    let sandbox = Sandbox::new();
    let port = Pty::new();
    let files = ["--printer", "p", "--trace", "t", "--fast", "--set", "parity=none"];
    let run =
        sandbox.start(&[&["sds7550", "--headless", "--line", &port.path], &files[..]].concat());
    await_file(&sandbox, "t", "host connect");
    port.send(b"\x0CONE\n");
    await_file(&sandbox, "p", "ONE\n");

    fs::rename(sandbox.path("p"), sandbox.path("p.1")).unwrap();
    fs::remove_file(sandbox.path("t")).unwrap();
    port.send(b"TWO\n");
    run.await_stderr("p was deleted, moved or emptied");
    run.signal(rustix::process::Signal::TERM);

    run.finish().complains("t was deleted, moved or emptied");
    assert_eq!([sandbox.read("p.1"), sandbox.read("p")], ["ONE\n", "TWO\n"]);
    assert!(sandbox.read("t").contains("expect row 2 \"TWO\""));
    sandbox.run(&["test", "t"]).success();
}

#[test]
fn paper_that_was_not_recorded_is_kept_off_the_demo_line() {
    let sandbox = Sandbox::new();
    let run = |arguments: &[&str], script: &str| {
        sandbox.run_script(&[&["sds7555", "--fast"], arguments].concat(), script)
    };
    run(&[], &format!("wait 100ms\nkey reset\n{PRINT}")).success();
    run(&["--line", "none"], "").success();
    run(&["--line", "none", "--printer", "p"], PRINT).success();
    assert!(!sandbox.path(DATA).exists());

    for (arguments, status) in
        [(&["--line", "none"][..], 0), (&["--line", "none", "--printer", "/dev/full"], 1)]
    {
        let told = run(arguments, PRINT).exits(status).stderr;
        let (_, kept) = told.trim_end().rsplit_once("the paper is kept in ").expect(&told);
        assert_eq!(fs::read_to_string(kept).unwrap(), "PRINTED\n");
    }
}

#[test]
fn quitting_the_console_says_where_the_paper_is() {
    let sandbox = Sandbox::new();
    sandbox.write("steps", PRINT);
    let arguments = ["sds7555", "--fast", "--line", "none", "--script", "steps"];
    let mut console = Console::start(&sandbox, &arguments);
    console.await_text("lines 1-1 of 1");
    assert!(console.quit().success());
    assert!(console.screen().contents().contains("the paper is kept in"));
    let kept = sandbox.contents(DATA);
    assert_eq!(Vec::from_iter(kept.values()), [b"PRINTED\n"]);
}

#[test]
fn a_profile_saved_under_a_new_name_takes_copies_of_its_own_cassettes() {
    let sandbox = Sandbox::new();
    let run = |arguments: &[&str], script: &str| {
        sandbox.run_script(&[arguments, &["--line", "none"]].concat(), script).success()
    };
    run(&["sycor340", "--save", "old"], "load tape2 \"ONE<RS>\"");
    run(&["old", "--save", "new"], "expect records tape2 1\nload tape2 \"TWO<RS>\"");
    run(&["new"], "expect records tape2 2");
    run(&["old"], "expect records tape2 1");

    run(&["old", "--save", "new"], "expect records tape2 1").complains("holds other records");
    run(&["new"], "expect records tape2 2");
}

#[test]
fn saving_over_a_profile_keeps_the_keys_of_both() {
    let sandbox = Sandbox::new();
    let profile = |keys| format!("model = \"sds7555\"\n[keys]\n{keys}");
    sandbox.write("from.toml", profile("transmit = \"Ctrl-T\"\nreset = []\n"));
    sandbox
        .write(&format!("{PROFILES}/to.toml"), profile("op1 = [\"Ctrl-T\", \"Ctrl-O\"] # mine\n"));
    sandbox.run(&["from.toml", "--save", "to"]).success();

    let keys = sandbox.run(&["keys", "to"]).success().stdout;
    let binding = |name| {
        keys.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()).unwrap()
    };
    assert_eq!(["transmit ", "reset ", "op1 "].map(binding), ["Ctrl-T", "(menu)", "Ctrl-O"]);
    assert!(sandbox.read(&format!("{PROFILES}/to.toml")).contains("# mine"));
}

#[test]
fn a_path_that_a_profile_cannot_hold_is_refused() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&["sds7555", "--save", "x", "--printer"]);
    command.arg(std::ffi::OsStr::from_bytes(b"caf\xE9.txt"));
    Running::spawn(command, "").finish().exits(2).complains("is not UTF-8; rename it");
    assert_eq!(sandbox.contents("").len(), 0);
}

#[test]
fn shift_and_a_digit_never_takes_the_digit() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.toml", "model = \"sds7555\"\n[keys]\nreset = \"Shift-1\"\n");
    let keys = sandbox.run(&["keys", "mine.toml"]).success();
    let keys = keys.complains("mine.toml:3:9: Shift-1 is taken as `!`").stdout;
    assert!(keys.lines().any(|line| line.split_whitespace().take(2).eq(["reset", "!"])), "{keys}");
}

#[test]
fn a_rewritten_image_keeps_its_group() {
    const MEMBER: &str = "65534";
    const GROUP: u32 = 4242;
    let sandbox = furnished();
    let image = sandbox.path("a.tap");
    let mut command = Command::new("setpriv");
    // Only root can set the scene: a member of the image's group who does not own it.
    let group = if chown(&image, Some(1), Some(GROUP)).is_ok() {
        fs::set_permissions(&image, Permissions::from_mode(0o664)).unwrap();
        fs::set_permissions(sandbox.path(""), Permissions::from_mode(0o777)).unwrap();
        fs::copy(env!("CARGO_BIN_EXE_glasshouse"), sandbox.path("glasshouse")).unwrap();
        command.args(["--reuid", MEMBER, "--regid", MEMBER, "--groups", &GROUP.to_string()]);
        command.arg("./glasshouse").current_dir(sandbox.path(""));
        GROUP
    } else {
        command = sandbox.command(&[]);
        image.metadata().unwrap().gid()
    };
    command.args(["tape", "import", "deck.txt", "a.tap"]);
    Running::spawn(command, "").finish().success();
    assert_eq!(image.metadata().unwrap().gid(), group);
}

#[test]
fn a_case_with_no_steps_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.script", "case \"empty\"\n\ncase \"on\"\nterminal sds7555\nexpect row 1 \"\"\n");
    let run = sandbox.run(&["test", "a.script"]).exits(2);
    assert_eq!(
        run.complains("a.script:1:1: this case has no steps").stdout,
        "1 passed, 1 failed\n"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn the_largest_deck_loads_in_64_mib() {
    let sandbox = Sandbox::new();
    sandbox.write("deck.txt", format!("{}\r\n", "X".repeat(80)).repeat(200_000));
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -v 65536 && exec "$@""#, "sh", env!("CARGO_BIN_EXE_glasshouse")]);
    command.args([
        "sycor340",
        "--headless",
        "--script",
        "-",
        "--cards",
        "deck.txt",
        "--trace",
        "t",
    ]);
    command.current_dir(sandbox.path("")).env_clear().envs(sandbox.environment());
    Running::spawn(command, "").finish().success();
    assert_eq!(sandbox.read("t").matches("load cards").count(), 200_000);
}

#[test]
fn on_a_full_disk_each_line_of_each_job_is_kept_once_or_counted() {
    const JOBS: usize = 8;
    let sandbox = Sandbox::new();
    let job = |job| {
        let lines: String =
            (0..10).map(|line| format!("{:.<63}<LF>", format!("J{job}L{line}"))).collect();
        format!("key reset\ntype \"{lines}\"\nkey cursor-home\nkey hard-copy\nkey transmit\n")
    };
    let script = format!("key char-message\n{}", String::from_iter((0..JOBS).map(job)));
    // No file may pass 512 bytes, which is eight of those lines.
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -f 1 && exec "$@""#, "sh", env!("CARGO_BIN_EXE_glasshouse")]);
    command.args(["sds7555", "--fast", "--line", "none", "--printer", "job.txt"]);
    command.args(["--set", "split-jobs=on", "--headless", "--script", "steps"]);
    command.current_dir(sandbox.path("")).env_clear().envs(sandbox.environment());
    sandbox.write("steps", script);
    let ended = command.output().unwrap();
    fs::remove_file(sandbox.path("steps")).unwrap();

    let told = String::from_utf8_lossy(&ended.stderr);
    assert_eq!(ended.status.code(), Some(1), "{told}");
    assert!(told.contains(" 8 lines of paper could not be kept"), "{told}");
    assert!(told.contains("some of the paper is kept in"), "{told}");
    let kept = String::from_utf8(sandbox.contents("").into_values().flatten().collect()).unwrap();
    let lines = BTreeSet::from_iter(kept.lines());
    assert_eq!((lines.len(), kept.lines().count()), (JOBS * 10 - 8, JOBS * 10 - 8));
}

#[test]
fn a_new_log_and_a_copied_profile_are_for_their_owner_alone() {
    let sandbox = Sandbox::new();
    let mode = |name: &str| sandbox.path(name).metadata().unwrap().mode() & 0o777;
    for (name, text) in [("old.log", ""), (&format!("{PROFILES}/old.toml"), "model = \"sds7555\"")]
    {
        sandbox.write(name, text);
        fs::set_permissions(sandbox.path(name), Permissions::from_mode(0o644)).unwrap();
    }
    for log in ["new.log", "old.log"] {
        sandbox.run_script(&["sds7555", "--log", log], "").success();
    }
    assert_eq!([mode("new.log"), mode("old.log")], [0o600, 0o644]);

    let secret = "model = \"sds7555\"\n[macros]\nalt-l = 'type \"SESAME\"'\n";
    sandbox.write(&format!("{PROFILES}/mine.toml"), secret);
    for name in ["new", "old"] {
        sandbox.run(&["mine", "--save", name]).success();
        let copy = format!("{PROFILES}/{name}.toml");
        assert!(sandbox.read(&copy).contains("SESAME"));
        assert_eq!(mode(&copy), 0o600, "{name}");
    }
}

#[test]
fn no_profile_is_saved_under_the_name_of_a_command() {
    let sandbox = Sandbox::new();
    let help = sandbox.run(&["--help"]).success().stdout;
    let commands = help.split_once("Commands:\n").unwrap().1.split_once("\n\n").unwrap().0;
    let names = Vec::from_iter(commands.lines().filter_map(|row| row.split_whitespace().next()));
    assert!(names.contains(&"help") && names.contains(&"test"), "{names:?}");
    for name in names {
        sandbox.run(&["sds7555", "--save", name]).exits(2).complains("is a command");
    }
    assert!(!sandbox.path(PROFILES).exists());
}
