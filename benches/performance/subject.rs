//! A copy of the program under measurement.

use std::fs;
use std::io::{self, BufRead, BufReader};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_glasshouse");

const GRACE: Duration = Duration::from_millis(200);

/// A program with those that it has started. All are ended when it is dropped.
pub(crate) struct Process {
    child: Child,
    _home: Rc<TempDir>,
}

impl Process {
    pub(crate) fn new(child: Child, home: impl Into<Rc<TempDir>>) -> Self {
        Self { child, _home: home.into() }
    }

    fn family(&self) -> Vec<u32> {
        let mut family = vec![self.child.id()];
        let mut next = 0;
        while let Some(&id) = family.get(next) {
            let children = fs::read_to_string(format!("/proc/{id}/task/{id}/children"));
            family.extend(
                children.unwrap_or_default().split_whitespace().flat_map(str::parse::<u32>),
            );
            next += 1;
        }
        family
    }

    /// The sum over the family of the fields of `status` whose names end so.
    fn total(&self, field: &str) -> Result<u64> {
        let mut total = 0;
        for id in self.family() {
            let status = fs::read_to_string(format!("/proc/{id}/status"))?;
            let values = status
                .lines()
                .filter_map(|line| line.split_once(field)?.1.split_whitespace().next());
            total += values.flat_map(str::parse::<u64>).sum::<u64>();
        }
        Ok(total)
    }

    pub(crate) fn wake_ups(&self) -> Result<u64> {
        self.total("ctxt_switches:")
    }

    pub(crate) fn processor_time(&self) -> Result<Duration> {
        let statistics = fs::read_to_string(format!("/proc/{}/schedstat", self.child.id()))?;
        Ok(Duration::from_nanos(statistics.split(' ').next().unwrap_or_default().parse()?))
    }

    pub(crate) fn peak_mebibytes(&self) -> Result<f64> {
        Ok(self.total("VmHWM:")? as f64 / 1024.0)
    }

    pub(crate) fn private_mebibytes(&self) -> Result<f64> {
        Ok(self.total("RssAnon:")? as f64 / 1024.0)
    }

    /// What it holds now, less the pages of its own file, and less any program that it has started.
    pub(crate) fn private_kibibytes(&self) -> Result<u64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id()))?;
        let value = status.split_once("RssAnon:").and_then(|it| it.1.split_whitespace().next());
        Ok(value.context("no RssAnon")?.parse()?)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if !matches!(self.child.try_wait(), Ok(None)) {
            return;
        }
        // Each gets a moment to take away its lock file or socket.
        for id in self.family().into_iter().filter_map(|id| Pid::from_raw(id.cast_signed())) {
            _ = kill_process(id, Signal::TERM);
        }
        let began = Instant::now();
        while matches!(self.child.try_wait(), Ok(None)) && began.elapsed() < GRACE {
            std::thread::sleep(Duration::from_millis(1));
        }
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
        let home = TempDir::new()?;
        let listener = TcpListener::bind("127.0.0.1:0")?;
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
            .stderr(Stdio::null())
            .spawn()?;
        let mut process = Process::new(child, home);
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
    let home = TempDir::new()?;
    let (mut pty, tty) = pty_process::blocking::open()?;
    pty.resize(pty_process::Size::new(50, 132))?;
    let command = pty_process::blocking::Command::new(PROGRAM).arg(profile).env_clear();
    let child = command.env("HOME", home.path()).env("LANG", "C.UTF-8").spawn(tty)?;
    std::thread::spawn(move || io::copy(&mut pty, &mut io::sink()));
    Ok(Process::new(child, home))
}
