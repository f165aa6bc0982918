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
    let (sandbox, server) = (Sandbox::new(), TcpListener::bind("127.0.0.1:0").unwrap());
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
