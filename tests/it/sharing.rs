//! `--share` and `attach`.

use std::io::{Read, Write};
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;

use rustix::process::Signal;

use crate::support::{Console, Running, Sandbox, eventually};

const SOCKET: &str = ".local/share/glasshouse/shared/hall";

fn share(sandbox: &Sandbox, arguments: &[&str]) -> Running {
    let run = sandbox.start(&[arguments, &["--headless", "--share", "hall"]].concat());
    eventually("the socket", || sandbox.path(SOCKET).exists().then_some(()));
    run
}

fn attach(sandbox: &Sandbox, arguments: &[&str], awaited: &str) -> Console {
    let mut console = Console::start(sandbox, &[&["attach", "hall"], arguments].concat());
    console.await_text(awaited);
    console
}

#[test]
fn each_console_has_its_own_display_size_and_menu_and_a_display_keeps_its_screen() {
    let sandbox = Sandbox::new();
    let run = share(&sandbox, &["cdc65190-cluster", "--line", "none"]);
    let mut first = attach(&sandbox, &[], "");
    first.resize(132, 50);
    first.await_text("display 141");
    let mut second = attach(&sandbox, &[], "");
    second.send("SECOND\x1d");
    first.send("FIRST");
    first.await_text("FIRST");
    second.await_text("Type to search");
    assert!(!first.screen().contents().contains("SECOND"));
    assert!(!first.screen().contents().contains("Type to search"));

    second.send("q");
    assert!(second.await_exit().success());
    second.assert_restored();
    attach(&sandbox, &["--display", "2"], "SECOND");

    run.signal(Signal::TERM);
    first.await_text("the run `hall` has ended");
    run.finish();
    assert!(!sandbox.path(SOCKET).exists());
}

#[test]
fn a_second_console_watches_and_a_stuck_or_killed_one_holds_up_nothing() {
    let sandbox = Sandbox::new();
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let line = format!("tcp://{}", server.local_addr().unwrap());
    let _run = share(&sandbox, &["sds7555-tty", "--fast", "--line", &line]);
    let (mut host, _) = server.accept().unwrap();
    let stuck = attach(&sandbox, &[], "menu");
    let mut watcher = attach(&sandbox, &[], "Watching");
    watcher.send("lost");

    stuck.signal(Signal::STOP);
    for page in 0..300 {
        let row = char::from(b'A' + (page % 26) as u8).to_string().repeat(80) + "\r\n";
        write!(host, "{}page {page}.", row.repeat(30)).unwrap();
        watcher.await_text(&format!("page {page}."));
    }
    watcher.send("\x1dtake-keyboard\rkept");
    let mut typed = [0; 4];
    host.read_exact(&mut typed).unwrap();
    assert_eq!(&typed, b"kept");

    let mut heir = attach(&sandbox, &[], "Watching");
    drop((stuck, watcher));
    host.set_nonblocking(true).unwrap();
    eventually("the keyboard to pass on", || {
        heir.send("x");
        host.read(&mut typed).ok()
    });
}

#[test]
fn an_attached_visitor_stays_at_one_display() {
    let sandbox = Sandbox::new();
    let _run = share(&sandbox, &["cdc65190-cluster", "--line", "none"]);
    let mut visitor = attach(&sandbox, &["--display", "2", "--kiosk"], "");
    visitor.resize(132, 50);
    visitor.send("\x1dnext-display");
    visitor.await_text("Nothing matches");
    visitor.send("\x03\x1bnHERE");
    visitor.await_text("HERE");
    attach(&sandbox, &["--display", "2"], "HERE");
}

#[test]
fn mistakes_are_explained_and_the_socket_is_private() {
    let sandbox = Sandbox::new();
    sandbox.run(&["attach", "hall"]).exits(1).complains("glasshouse PROFILE --share hall");
    let run = share(&sandbox, &["b9353"]);
    sandbox.run(&["attach", "hal"]).exits(1).complains("these are: hall");
    sandbox.run(&["attach", "../hall"]).exits(1).complains("cannot name a shared run");
    sandbox.run(&["b9353", "--headless", "--share", "hall"]).exits(1).complains("another run");
    let mut console = attach(&sandbox, &["--display", "5"], "it has no display 5; its last is 1");
    assert_eq!(console.await_exit().code(), Some(1));
    let folder = sandbox.path(SOCKET).parent().unwrap().metadata().unwrap();
    assert_eq!(folder.permissions().mode() & 0o077, 0);

    // A run that is killed leaves its socket behind.
    drop(run);
    sandbox.run_script(&["b9353", "--share", "hall"], "").success();
}

#[test]
fn fifteen_consoles_type_at_once_and_each_transaction_reaches_the_host_once() {
    let sandbox = Sandbox::new();
    let slaves: Vec<_> = (0o142..=0o157).map(|address| format!("{address:o}")).collect();
    let slaves = format!("slaves={}", slaves.join(","));
    let ledger = "run:echo READY; while read line; do echo $line >>ledger; echo GOT $line; done";
    let _run = share(
        &sandbox,
        &[
            "cdc65190",
            "--fast",
            "--set",
            "printer-address=none",
            "--set",
            &slaves,
            "--line",
            ledger,
        ],
    );
    let mut consoles: Vec<_> = (0..15).map(|_| attach(&sandbox, &[], "READY")).collect();
    let transaction = |round: usize, seat: usize| format!("ORDER {round} FROM SEAT {seat}.");
    let mut sent = Vec::new();
    for round in 0..5 {
        // A few keys from each in turn, so that their entries overlap.
        let entries: Vec<_> = (0..15).map(|seat| transaction(round, seat) + "\x1bOQ").collect();
        for part in 0..2 {
            for (console, entry) in consoles.iter_mut().zip(&entries) {
                console.send(if part == 0 { &entry[..9] } else { &entry[9..] });
            }
        }
        for (seat, console) in consoles.iter_mut().enumerate() {
            console.await_text(&format!("GOT {}", transaction(round, seat)));
            sent.push(transaction(round, seat));
        }
    }
    let mut received: Vec<_> = sandbox.read("ledger").lines().map(str::to_owned).collect();
    received.sort();
    sent.sort();
    assert_eq!(received, sent);
}

#[test]
fn a_console_says_when_its_run_has_stopped_and_can_wait_or_leave() {
    let sandbox = Sandbox::new();
    let run = share(&sandbox, &["cdc65190", "--line", "none"]);
    let mut early = attach(&sandbox, &[], "menu");
    run.signal(Signal::STOP);
    let mut late = attach(&sandbox, &[], "press q to leave");
    late.send("q");
    assert!(late.await_exit().success());
    late.assert_restored();

    early.send("KEPT");
    early.await_text("not answering");
    run.signal(Signal::CONT);
    early.await_text("KEPT");
    early.send(" ON");
    early.await_text("KEPT ON");
    assert!(!early.screen().contents().contains("not answering"));
}

#[test]
fn a_deleted_socket_is_made_again_and_a_later_run_s_is_left_alone() {
    let sandbox = Sandbox::new();
    let socket = sandbox.path(SOCKET);
    let first = share(&sandbox, &["cdc65190", "--line", "none"]);
    attach(&sandbox, &[], "CDC");
    std::fs::remove_dir_all(socket.parent().unwrap()).unwrap();
    eventually("the socket again", || socket.exists().then_some(()));
    attach(&sandbox, &[], "CDC");

    first.signal(Signal::STOP);
    std::fs::remove_file(&socket).unwrap();
    let _second = share(&sandbox, &["b9353", "--line", "none"]);
    first.signal(Signal::CONT);
    first.signal(Signal::TERM);
    first.finish();
    assert!(socket.exists());
    attach(&sandbox, &[], "B9353");
}
