//! A file moved through a lent line, against the same two programs joined directly.

use std::fs;
use std::net::{TcpListener, TcpStream};
use std::os::fd::OwnedFd;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::median;
use crate::subject::PROGRAM;

const SIZE: usize = 10_000_000;

/// Each protocol, what sends the file `data`, and what receives it.
const PROTOCOLS: [(&str, &str, &str); 4] = [
    ("ZMODEM", "sz -q data", "rz -q"),
    ("Kermit", "gkermit -X -q -i -s data", "gkermit -X -q -i -r"),
    ("XMODEM-1K", "sx -q -k data", "rx -q -c data"),
    ("XMODEM", "sx -q data", "rx -q data"),
];

/// `cargo bench -- transfer` needs lrzsz and gkermit.
pub(crate) fn run() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(1969);
    let data: Vec<u8> = std::iter::repeat_with(|| random.u8(..)).take(SIZE).collect();
    println!("  load: {}", fs::read_to_string("/proc/loadavg")?.trim());
    for (protocol, send, receive) in PROTOCOLS {
        let send = format!("cd from; {send}");
        let receive = format!("cd to; {receive}");
        for (way, near, far) in [("up", &send, &receive), ("down", &receive, &send)] {
            // The two are timed in turn, so that a change in the load falls on both.
            let (ratio, direct, lent) = median(|| {
                let direct = seconds(&data, near, far, false)?;
                let lent = seconds(&data, near, far, true)?;
                Ok((lent / direct, direct, lent))
            })?;
            let what = format!("{protocol}, {way}");
            println!("  {what:20} {direct:6.3} s directly, {lent:6.3} s lent, ratio {ratio:.2}");
        }
    }
    Ok(())
}

/// From the start of the near end, Glasshouse's own included, until both have ended.
fn seconds(data: &[u8], near: &str, far: &str, is_lent: bool) -> Result<f64> {
    let folder = tempfile::tempdir_in("/dev/shm")?;
    let home = folder.path();
    fs::create_dir(home.join("from"))?;
    fs::create_dir(home.join("to"))?;
    fs::write(home.join("from/data"), data)?;
    fs::write(home.join("script"), format!("transfer \"{near}\""))?;
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let address = listener.local_addr()?;
    let started = Instant::now();
    let mut near = match is_lent {
        true => Command::new(PROGRAM)
            .args(["sds7555-tty", "--headless", "--script", "script", "--line"])
            .arg(format!("tcp://{address}"))
            .current_dir(home)
            .env("HOME", home)
            .stderr(Stdio::null())
            .spawn()?,
        false => on_socket(near, TcpStream::connect(address)?, home)?,
    };
    // As a host's does, the call stays up after the far program has ended.
    let (call, _) = listener.accept()?;
    let mut far = on_socket(far, call.try_clone()?, home)?;
    ensure!(near.wait()?.success() && far.wait()?.success(), "the transfer failed");
    let elapsed = started.elapsed();
    ensure!(fs::read(home.join("to/data"))?.starts_with(data), "the file was altered");
    Ok(elapsed.as_secs_f64())
}

fn on_socket(command: &str, socket: TcpStream, home: &Path) -> Result<Child> {
    socket.set_nodelay(true)?;
    let input = OwnedFd::from(socket.try_clone()?);
    let output = OwnedFd::from(socket);
    let mut shell = Command::new("sh");
    shell.args(["-c", command]).current_dir(home).stdin(input).stdout(output);
    Ok(shell.stderr(Stdio::null()).spawn()?)
}
