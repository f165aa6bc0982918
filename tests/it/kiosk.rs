//! `--kiosk`, as a stranger meets it.

use std::fs;
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command};

use crate::support::{Console, Pty, Sandbox, eventually, repository};

const MENU: &str = "\x1d";

/// Words that only the picker shows.
const PICKER: &str = "↓ choose";

#[test]
fn the_next_visitor_finds_nothing_of_the_last() {
    let sandbox = Sandbox::new();
    let arguments =
        ["--kiosk", "--no-quit", "--offer", "sds7555", "--fast", "--set", "idle-reset=3s"];
    let mut console = Console::start(&sandbox, &arguments);
    console.await_text("SDS 7555");
    console.send("q\x03\r");
    console.await_text("Ctrl-] menu");
    console.send("add SECRET\r");
    console.await_text("SECRET");
    console.await_text(PICKER);
    console.send("\r");
    console.await_text("Ctrl-] menu");
    console.send("list\r");
    console.await_text("paper.");
    console.send("\x1b[5;3~/SECRET");
    console.await_text("Not found");
    assert!(sandbox.contents("").is_empty());
}

#[test]
fn any_number_of_visitors_get_the_owner_s_cassette_and_none_changes_it() {
    let sandbox = Sandbox::new();
    sandbox.write("parts.tap", fs::read(repository("tests/samples/cassettes/parts.tap")).unwrap());
    let before = sandbox.contents("");
    let arguments = ["sycor340", "--kiosk", "--tape1", "parts.tap"];
    let mut first = Console::start(&sandbox, &arguments);
    first.await_text(" cassette");
    let script = "load tape1 \"MINE<RS>\"\nload tape2 \"MINE<RS>\"\nexpect records tape2 1";
    sandbox.run_script(&arguments, script).success();
    assert!(first.quit().success());
    assert_eq!(sandbox.contents(""), before);
}

#[test]
fn a_visitor_sees_no_path_and_inherits_no_shell() {
    let sandbox = Sandbox::new();
    for line in ["serial:/no/such/port", "via:/no/such/port"] {
        let mut console = Console::start(&sandbox, &["sds7555", "--kiosk", "--line", line]);
        console.await_text("The line is down");
        if line.starts_with("via") {
            console.await_text("the line is down");
        }
        assert!(console.quit().success());
        assert!(!String::from_utf8_lossy(&console.written).contains("such"));
    }

    sandbox.run(&["sds7555-tty", "--kiosk"]).exits(2).complains("would give every visitor a shell");
}

#[test]
fn a_kiosk_that_has_started_goes_on_without_the_files_that_it_loses() {
    let sandbox = Sandbox::new();
    sandbox.write("deck.txt", "A CARD\n");
    fs::create_dir(sandbox.path("logs")).unwrap();
    let files = ["--cards", "deck.txt", "--log", "logs/log.txt", "--trace", "logs/run.script"];
    let kiosk = ["--kiosk", "--no-quit", "--offer", "sycor340", "--set", "card-reader=on"];
    let mut console = Console::start(&sandbox, &[&kiosk[..], &files].concat());
    for _ in 0..2 {
        console.await_text(PICKER);
        if sandbox.path("deck.txt").exists() && !sandbox.contents("logs").is_empty() {
            fs::remove_file(sandbox.path("deck.txt")).unwrap();
            fs::remove_dir_all(sandbox.path("logs")).unwrap();
        }
        console.send("\r");
        console.await_text("Ctrl-] menu");
        console.send(&format!("{MENU}pick-again\r"));
    }
    console.await_text(PICKER);
    assert!(!sandbox.path("deck.txt").exists());
}

#[test]
fn paper_that_looks_like_a_trace_stops_no_kiosk() {
    let sandbox = Sandbox::new();
    let arguments = ["cdc65190", "--kiosk", "--fast", "--line", "none", "--printer", "paper.txt"];
    let script = "type \"case x\"\nkey return\ntype \"replay\"\nkey print\nwait 200ms";
    for file in ["paper.txt", "paper-2.txt"] {
        sandbox.run_script(&arguments, script).success();
        assert_eq!(sandbox.read(file).trim(), "case x\nreplay");
    }
}

/// Another program that has a kiosk behind it, on a console.
struct Wrapped {
    child: Child,
    console: Pty,
    parser: vt100::Parser,
}

impl Wrapped {
    fn start(command: &mut Command, sandbox: &Sandbox) -> Self {
        let console = Pty::new();
        let port = || console.port.try_clone().unwrap();
        command.env_clear().envs(sandbox.environment()).stdin(port()).stdout(port()).stderr(port());
        Self { child: command.spawn().unwrap(), console, parser: vt100::Parser::default() }
    }

    fn read(&mut self) -> String {
        self.parser.process(&self.console.take(1 << 16));
        self.parser.screen().contents()
    }

    #[track_caller]
    fn await_text(&mut self, text: &str) {
        eventually(text, || self.read().contains(text).then_some(()));
    }

    /// Waits until all keys have been taken. Those that cross a change of terminal are dropped.
    fn await_menu(&mut self, search: &str) {
        eventually(search, || {
            self.console.send(format!("\x03\x03\r\x03{MENU}{search}").as_bytes());
            (0..100).any(|_| self.read().contains(search)).then_some(())
        });
    }

    /// Chooses the picker's first terminal.
    fn sit_down(&mut self) {
        self.await_text("Glasshouse");
        self.console.send(b"\r");
        self.await_text("Ctrl-] menu");
    }
}

impl Drop for Wrapped {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
#[ignore = "needs strace"]
fn random_keys_open_no_file_and_start_no_process() {
    let sandbox = Sandbox::new();
    let listing = sandbox.run(&["keys", "sds7555"]).success().stdout;
    let names: Vec<_> = listing.lines().filter_map(|line| line.split(' ').next()).collect();
    let answers = ["exec:sh", "/etc/passwd", "out.txt", "run:sh"];
    for (profile, seed) in ["sds7555", "cdc65190-cluster", "b9353", "sycor340"].into_iter().zip(1..)
    {
        let mut rng = fastrand::Rng::with_seed(seed);
        let calls = sandbox.path(profile);
        let mut strace = Command::new("strace");
        strace.args(["-f", "-D", "-e", "trace=%file,%process,%network", "-o"]).arg(&calls);
        strace.args([env!("CARGO_BIN_EXE_glasshouse"), "--kiosk", "--no-quit", "--offer", profile]);
        let mut kiosk = Wrapped::start(&mut strace, &sandbox);
        kiosk.await_text("Glasshouse");
        let at_start = fs::read_to_string(&calls).unwrap();
        assert!(at_start.contains("execve("), "{at_start}");

        // Every action is tried once by name, among keys of all kinds.
        for name in &names {
            let noise: String = (0..6).map(|_| rng.char('\0'..='\x7f')).collect();
            let key = format!("\x1b[{};{}~\x1b{}", rng.u8(1..25), rng.u8(1..6), rng.lowercase());
            let answer = rng.choice(answers).unwrap();
            kiosk
                .console
                .send(format!("{noise}{key}\r\x03\x03{MENU}{name}\r{answer}\r").as_bytes());
            kiosk.await_menu(&format!("after {name}."));
        }
        assert_eq!(
            fs::read_to_string(&calls).unwrap().strip_prefix(&at_start),
            Some(""),
            "{profile}"
        );
    }
}

#[test]
#[ignore = "needs OpenSSH's server and client"]
fn the_recipe_for_ssh_gives_a_visitor_the_kiosk_and_nothing_else() {
    let sandbox = Sandbox::new();
    let at = |name: &str| sandbox.path(name).display().to_string();
    let output =
        |command: &mut Command| String::from_utf8(command.output().unwrap().stdout).unwrap();
    for key in ["host_key", "visitor"] {
        output(Command::new("ssh-keygen").args(["-q", "-t", "ed25519", "-N", "", "-f", &at(key)]));
    }
    let page = fs::read_to_string(repository("docs/exhibits.md")).unwrap();
    let recipe = page.split("```text\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let recipe = recipe
        .replace("museum", output(Command::new("id").arg("-un")).trim())
        .replace("/usr/local/bin/glasshouse", env!("CARGO_BIN_EXE_glasshouse"));
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let host_key = at("host_key");
    let keys = at("visitor.pub");
    sandbox.write(
        "sshd_config",
        format!(
            "ListenAddress {address}\nHostKey {host_key}\nAuthorizedKeysFile {keys}\n\
             StrictModes no\nPidFile none\nPasswordAuthentication no\nSetEnv HOME={}\n{recipe}",
            at("")
        ),
    );
    let mut sshd = Command::new("/usr/sbin/sshd");
    let _sshd = Wrapped::start(sshd.args(["-D", "-f", &at("sshd_config")]), &sandbox);
    eventually("sshd", || TcpStream::connect(address).ok());
    let ssh = |arguments: &[&str]| {
        let mut ssh = Command::new("ssh");
        ssh.args(["-F", "none", "-i", &at("visitor"), "-p", &address.port().to_string()]);
        ssh.args([
            "-o",
            "StrictHostKeyChecking=no",
            "-o",
            &format!("UserKnownHostsFile={}", at("known")),
        ]);
        Wrapped::start(ssh.arg("127.0.0.1").args(arguments), &sandbox)
    };

    let touch = format!("touch {}", at("touched"));
    let mut visitors = [ssh(&[]), ssh(&["-t", &touch])];
    visitors.iter_mut().for_each(Wrapped::sit_down);
    for mut visitor in visitors {
        visitor.console.send(format!("{MENU}switch-panel").as_bytes());
        visitor.await_text("Nothing matches");
        visitor.console.send(format!("{MENU}q").as_bytes());
        visitor.await_text("closed");
        assert!(visitor.child.wait().unwrap().success());
    }
    ssh(&["-T", &touch]).await_text("not a console");
    ssh(&["-W", &address.to_string()]).await_text("prohibited");
    assert!(!sandbox.path("touched").exists());
}
