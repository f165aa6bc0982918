//! Serial ports: their locks and the loop-back check.

use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{self, Command};

use rustix::process::Signal;

use crate::support::{Finished, Pty, Running, Sandbox, eventually};

/// The lock file of a pty, or of a link to one. Not every system lets a test write it.
fn lock_file(port: &str) -> PathBuf {
    let folder = Path::new("/var/lock");
    tempfile::tempfile_in(folder).expect("/var/lock must be writable");
    assert!(!folder.join("lockdev").exists(), "this system keeps its locks in lockdev");
    folder.join(format!("LCK..{}", port.trim_start_matches("/dev/").replace('/', "_")))
}

/// Starts a terminal, and waits until it has the port.
fn hold(sandbox: &Sandbox, pty: &Pty, line: &str) -> Running {
    let terminal = sandbox.start_script(&["sds7555", "--line", line], "type \"H\"\nwait 60s");
    pty.receive(1);
    terminal
}

fn open_briefly(sandbox: &Sandbox, line: &str) -> Finished {
    sandbox.run_script(&["sds7555", "--line", line], "type \"X\"")
}

/// Runs the check on a pty whose far end answers each byte through `wire`.
fn check_through(wire: fn(u8) -> Option<u8>) -> Finished {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let check = sandbox.start(&["ports", "--check", &pty.path, "--baud", "300"]);
    eventually("the result", || {
        pty.send(&Vec::from_iter(pty.take(4096).into_iter().filter_map(wire)));
        (!check.stdout().is_empty() || !check.stderr().is_empty()).then_some(())
    });
    check.finish()
}

#[test]
#[ignore = "needs to write in /var/lock"]
fn lock_files_last_as_long_as_the_terminal_and_name_it() {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let link = format!("link{}", process::id());
    let real = lock_file(&pty.path);
    let given = lock_file(&link);
    symlink(&pty.path, sandbox.path(&link)).unwrap();
    let terminal = hold(&sandbox, &pty, &format!("serial:{link}"));
    let number = fs::read_to_string(&real).unwrap();
    assert_eq!(fs::read_to_string(&given).unwrap(), number);
    let holder = format!("glasshouse (process {})", number.trim());
    open_briefly(&sandbox, &pty.path).exits(1).complains(&holder);
    sandbox.run(&["ports", "--check", &link]).exits(1).complains(&holder);
    terminal.signal(Signal::TERM);
    terminal.finish();
    assert!(!real.exists() && !given.exists());
}

#[test]
#[ignore = "needs to write in /var/lock"]
fn another_program_s_lock_is_honoured_and_a_killed_terminal_s_is_cleared() {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let lock = lock_file(&pty.path);
    drop(hold(&sandbox, &pty, &pty.path));
    assert!(lock.exists());
    open_briefly(&sandbox, &pty.path).success();
    assert!(!lock.exists());

    fs::write(&lock, format!("{:10}\n", process::id())).unwrap();
    let refused = open_briefly(&sandbox, &pty.path);
    fs::remove_file(&lock).unwrap();
    refused.exits(1).complains(&format!("(process {}), named in /var/lock/LCK..", process::id()));
}

#[test]
#[ignore = "needs to write in /var/lock"]
fn a_lock_that_is_left_from_an_earlier_pty_of_the_same_number_is_stale() {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let lock = lock_file(&pty.path);
    _ = fs::remove_file(&lock);
    fs::write(&lock, format!("{:10}\n", process::id())).unwrap();
    let port = || fs::metadata(&pty.path).unwrap();
    eventually("the pty to seem newer", || {
        fs::set_permissions(&pty.path, port().permissions()).unwrap();
        (port().ctime() > lock.metadata().unwrap().ctime()).then_some(())
    });
    open_briefly(&sandbox, &pty.path).success();
}

#[test]
fn the_check_tells_a_sound_loop_from_a_bad_one_and_from_none() {
    let sound = check_through(Some).success().stdout;
    assert!(sound.contains("characters came back") && sound.contains("All is well"), "{sound}");
    check_through(|byte| Some(byte & 0x7F)).exits(1).complains("came back damaged");
    check_through(|_| None).exits(1).complains("nothing came back; join pins 2 and 3");
}

#[test]
fn the_check_needs_a_local_port_and_a_rate() {
    let sandbox = Sandbox::new();
    sandbox.run(&["ports", "--check", "absent"]).exits(1).complains("absent is missing");
    sandbox.run(&["ports", "--check", "demo"]).exits(2).complains("give a port of this machine");
    sandbox.run(&["ports", "--check", "absent", "--baud", "7"]).exits(2).complains("--baud");
    sandbox.run(&["ports", "--baud", "110"]).exits(2).complains("--check");
}

#[test]
#[ignore = "needs to write in /var/lock"]
fn an_interrupted_check_leaves_no_lock() {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let check = sandbox.start(&["ports", "--check", &pty.path]);
    pty.receive(1);
    assert!(lock_file(&pty.path).exists());
    check.signal(Signal::INT);
    assert!(!check.finish().status.success());
    assert!(!lock_file(&pty.path).exists());
}

/// Starts a program on a console of its own, which lasts as long as the pty that is returned.
fn at_a_console(sandbox: &Sandbox, command: &str) -> (Running, Pty) {
    let console = Pty::new();
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec {command} <{0} >{0}", console.path));
    shell.env_clear().envs(sandbox.environment()).env("TERM", "vt100");
    (Running::spawn(shell, ""), console)
}

#[test]
#[ignore = "needs minicom"]
fn minicom_and_a_terminal_each_keep_the_other_out() {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let lock = lock_file(&pty.path);
    let command = format!("minicom -D {}", pty.path);
    let terminal = hold(&sandbox, &pty, &pty.path);
    let (minicom, _console) = at_a_console(&sandbox, &command);
    minicom.finish().complains(&format!("Device {} is locked", pty.path));
    terminal.signal(Signal::TERM);
    terminal.finish();

    let (_minicom, _console) = at_a_console(&sandbox, &command);
    eventually("minicom's lock", || fs::read(&lock).ok().filter(|number| !number.is_empty()));
    open_briefly(&sandbox, &pty.path).exits(1).complains("has it: minicom (process ");
}

#[test]
#[ignore = "needs picocom"]
fn a_holder_that_writes_no_lock_file_is_named_too() {
    let sandbox = Sandbox::new();
    let pty = Pty::new();
    let (_picocom, _console) = at_a_console(&sandbox, &format!("picocom -t H {}", pty.path));
    pty.receive(1);
    open_briefly(&sandbox, &pty.path).exits(1).complains("has it: picocom (process ");
}
