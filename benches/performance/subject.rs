//! A copy of the program under measurement.

use std::fs;
use std::io::{self, BufRead, BufReader};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_glasshouse");

/// Killed when dropped.
pub(crate) struct Process {
    child: Child,
    _home: TempDir,
}

impl Process {
    fn proc_file(&self, name: &str) -> io::Result<String> {
        fs::read_to_string(format!("/proc/{}/{name}", self.child.id()))
    }

    pub(crate) fn processor_time(&self) -> Result<Duration> {
        let statistics = self.proc_file("schedstat")?;
        Ok(Duration::from_nanos(statistics.split(' ').next().unwrap_or_default().parse()?))
    }

    pub(crate) fn peak_mebibytes(&self) -> Result<f64> {
        let status = self.proc_file("status")?;
        let mut words = status.split_whitespace().skip_while(|&word| word != "VmHWM:");
        Ok(words.nth(1).context("no peak in /proc")?.parse::<f64>()? / 1024.0)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// A headless terminal, with the benchmark as its host.
pub(crate) struct Subject {
    pub(crate) process: Process,
    pub(crate) line: TcpStream,
}

impl Subject {
    /// Returns once all of `script` but its last line has run.
    pub(crate) fn on_socket(arguments: &str, script: &str) -> Result<Self> {
        let (home, listener) = (TempDir::new()?, TcpListener::bind("127.0.0.1:0")?);
        let (opening, last) = script.rsplit_once('\n').unwrap_or(("", script));
        fs::write(home.path().join("script"), format!("{opening}\nshow screen\n{last}"))?;
        let child = Command::new(PROGRAM)
            .args(arguments.split(' '))
            .args([
                "--headless",
                "--script",
                "script",
                "--line",
                &format!("tcp://{}", listener.local_addr()?),
            ])
            .current_dir(home.path())
            .env_clear()
            .env("HOME", home.path())
            .stdout(Stdio::piped())
            .spawn()?;
        let mut process = Process { child, _home: home };
        let shown = process.child.stdout.as_mut().context("no pipe")?;
        ensure!(BufReader::new(shown).lines().next().is_some(), "{arguments} did not start");
        let (line, _) = listener.accept()?;
        line.set_nodelay(true)?;
        line.set_read_timeout(Some(Duration::from_secs(30)))?;
        Ok(Self { process, line })
    }

    pub(crate) fn await_success(&mut self) -> Result<()> {
        ensure!(self.process.child.wait()?.success(), "the script failed");
        Ok(())
    }
}

/// Starts a demo on a console whose output is thrown away.
pub(crate) fn on_console(profile: &str) -> Result<Process> {
    let (home, (mut pty, tty)) = (TempDir::new()?, pty_process::blocking::open()?);
    pty.resize(pty_process::Size::new(50, 132))?;
    let command = pty_process::blocking::Command::new(PROGRAM).arg(profile).env_clear();
    let child = command.env("HOME", home.path()).env("LANG", "C.UTF-8").spawn(tty)?;
    std::thread::spawn(move || io::copy(&mut pty, &mut io::sink()));
    Ok(Process { child, _home: home })
}
