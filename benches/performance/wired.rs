//! A terminal program between two ptys: its console, and its line.

use std::io::{Read, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use pty_process::blocking::{Command, Pts, Pty};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
use tempfile::TempDir;

use crate::subject::Process;

const COLUMNS: u16 = 100;
const ROWS: u16 = 40;
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Wired {
    pub(crate) process: Process,
    pub(crate) started: Instant,
    pub(crate) console: Pty,
    pub(crate) line: Pty,
    /// Held open, so that the line stays raw.
    _port: Pts,
    /// Output is timed as it is read, and parsed afterwards, off the clock.
    pub(crate) unparsed: Vec<u8>,
    parser: vt100::Parser,
    pub(crate) console_bytes: usize,
}

/// What one wait brought.
pub(crate) struct Arrival {
    pub(crate) at: Instant,
    pub(crate) painted: Vec<u8>,
    pub(crate) transmitted: Vec<u8>,
}

impl Wired {
    /// The word `LINE` in the command stands for the line's port.
    pub(crate) fn start(program: &str, arguments: &str) -> Result<Self> {
        Self::start_in(TempDir::new()?.into(), program, arguments)
    }

    pub(crate) fn start_in(home: Rc<TempDir>, program: &str, arguments: &str) -> Result<Self> {
        let (console, tty) = pty_process::blocking::open()?;
        let (line, port) = pty_process::blocking::open()?;
        console.resize(pty_process::Size::new(ROWS, COLUMNS))?;
        let mut modes = tcgetattr(&port)?;
        modes.make_raw();
        tcsetattr(&port, OptionalActions::Now, &modes)?;
        rustix::io::ioctl_fionbio(&line, true)?;
        let path = rustix::pty::ptsname(&line, Vec::new())?.into_string()?;
        let command = Command::new(program)
            .args(arguments.split(' ').map(|word| if word == "LINE" { &path } else { word }))
            .env_clear()
            .envs([("TERM", "xterm-256color"), ("LANG", "C.UTF-8")])
            .env("PATH", std::env::var_os("PATH").unwrap_or_default())
            .env("HOME", home.path());
        let parser = vt100::Parser::new(ROWS.try_into()?, COLUMNS.try_into()?, 0);
        let started = Instant::now();
        let process = Process::new(command.spawn(tty)?, home);
        Ok(Self {
            process,
            started,
            console,
            line,
            _port: port,
            unparsed: Vec::new(),
            parser,
            console_bytes: 0,
        })
    }

    /// Waits for traffic, or for room on the line if that is wanted.
    pub(crate) fn wait(&mut self, longest: Duration, wants_room: bool) -> Result<Arrival> {
        let room = if wants_room { PollFlags::OUT } else { PollFlags::empty() };
        let mut waits = [
            PollFd::new(&self.console, PollFlags::IN),
            PollFd::new(&self.line, PollFlags::IN | room),
        ];
        poll(&mut waits, Some(&Timespec::try_from(longest)?))?;
        let at = Instant::now();
        let [has_paint, has_data] = waits.map(|wait| wait.revents().contains(PollFlags::IN));
        let read = |mut pty: &Pty, is_ready| -> Result<Vec<u8>> {
            let mut bytes = [0; 8192];
            let count = if is_ready { pty.read(&mut bytes)? } else { 0 };
            Ok(bytes[..count].to_vec())
        };
        let painted = read(&self.console, has_paint)?;
        let transmitted = read(&self.line, has_data)?;
        self.console_bytes += painted.len();
        self.unparsed.extend(&painted);
        Ok(Arrival { at, painted, transmitted })
    }

    /// When the traffic came that first satisfied `is_awaited`.
    pub(crate) fn until(
        &mut self,
        mut is_awaited: impl FnMut(&mut Self, &Arrival) -> bool,
    ) -> Result<Instant> {
        let began = Instant::now();
        loop {
            let arrival = self.wait(Duration::from_millis(100), false)?;
            if is_awaited(self, &arrival) {
                return Ok(arrival.at);
            }
            ensure!(began.elapsed() < PATIENCE, "it did not answer, and shows:\n{}", self.text());
        }
    }

    /// When the screen came to hold `text` more than `before` times.
    pub(crate) fn until_shown(&mut self, text: &str, before: usize) -> Result<Instant> {
        self.until(|this, arrival| {
            text.bytes().last().is_some_and(|last| arrival.painted.contains(&last))
                && this.text().matches(text).count() > before
        })
    }

    pub(crate) fn drain_for(&mut self, span: Duration) -> Result<()> {
        let end = Instant::now() + span;
        while let Some(left) = end.checked_duration_since(Instant::now()) {
            self.wait(left, false)?;
        }
        Ok(())
    }

    pub(crate) fn send(&mut self, text: &str) -> Result<()> {
        Ok(self.line.write_all(text.as_bytes())?)
    }

    pub(crate) fn text(&mut self) -> String {
        self.parser.process(&std::mem::take(&mut self.unparsed));
        self.parser.screen().contents()
    }
}
