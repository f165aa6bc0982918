//! A shell command on a pty of its own, which ends when it is dropped.

use std::collections::HashSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::os::fd::OwnedFd;
use std::process::Child;
use std::time::Duration;

use pty_process::Size;
use pty_process::blocking::Command;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use rustix::termios::{self, OptionalActions, SpecialCodeIndex};

use super::wait::{Handle, Ready, Waits};
use crate::platform::{in_words, is_momentary};

/// How long a program has to act on a hang-up before it is killed.
const GRACE: Duration = Duration::from_millis(100);

/// More than a pty holds. Output past this, once a program has ended, is not its own.
const LAST_OUTPUT: usize = 128 * 1024;

const SHELLS: &[&str] =
    &["sh", "ash", "bash", "csh", "dash", "fish", "ksh", "mksh", "tcsh", "yash", "zsh", "$SHELL"];

/// What the pty does between this end and the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Discipline {
    /// It echoes, edits and signals, as for a teletype on which `erase` rubs out.
    Cooked { erase: u8 },
    /// Nothing at all.
    Raw,
}

enum Life {
    Running,
    /// It has closed the pty, and is probably about to end.
    Silent,
    Ended {
        how: String,
        output_allowed: usize,
    },
}

pub(crate) struct Process {
    /// Not reaped until the drop, so that its number cannot pass to another process.
    child: Child,
    pty: Handle,
    /// Readable once the child has ended. The pty alone does not tell: a job that
    /// the child left behind may hold it open.
    exit: Option<Handle>,
    life: Life,
}

impl Process {
    /// Starts a command, or says why it cannot.
    pub(crate) fn start(
        command: &str,
        discipline: Discipline,
        rows: usize,
        columns: usize,
    ) -> Result<Self, String> {
        let clamp = |count| u16::try_from(count).unwrap_or(u16::MAX);
        Self::spawn(command, discipline, Size::new(clamp(rows), clamp(columns)))
            .map_err(|error| format!("the program cannot be started: {}", in_words(&error)))
    }

    fn spawn(command: &str, discipline: Discipline, size: Size) -> io::Result<Self> {
        let (pty, far_side) = pty_process::blocking::open().map_err(io::Error::other)?;
        pty.resize(size).map_err(io::Error::other)?;
        rustix::io::ioctl_fionbio(&pty, true)?;
        // A shell has to lead the session itself to be told of a hang-up while it runs a job.
        let command = if is_bare_shell(command) { &format!("exec {command}") } else { command };
        let mut shell = Command::new("/bin/sh").arg0("sh").args(["-c", "--", command]);
        shell = shell.env("TERM", "dumb").env_remove("LINES").env_remove("COLUMNS");
        let mut settings = termios::tcgetattr(&far_side)?;
        match discipline {
            Discipline::Cooked { erase } => {
                settings.special_codes[SpecialCodeIndex::VERASE] = erase;
            }
            Discipline::Raw => {
                settings.make_raw();
                // The host does the paging.
                shell = shell.env("PAGER", "cat");
            }
        }
        termios::tcsetattr(&far_side, OptionalActions::Now, &settings)?;
        let child = shell.spawn(far_side).map_err(io::Error::other)?;
        let exit = exit_descriptor(&child).map(Handle::new);
        Ok(Self { child, pty: Handle::new(pty), exit, life: Life::Running })
    }

    /// Where the program's input is written.
    pub(crate) fn pty(&self) -> &Handle {
        &self.pty
    }

    pub(crate) fn watch_output(&self, waits: &mut Waits) {
        self.sources().for_each(|source| waits.read(source));
    }

    pub(crate) fn has_output(&self, ready: &Ready) -> bool {
        self.sources().any(|source| ready.can_read(source))
    }

    fn sources(&self) -> impl Iterator<Item = &Handle> {
        (!matches!(self.life, Life::Silent)).then_some(&self.pty).into_iter().chain(&self.exit)
    }

    /// Reads the program's output. Nothing means that it has ended, and that all is read.
    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Asked first, so that an empty pty afterwards is known to stay so.
        self.notice_end();
        let outcome = self.pty.read(buffer);
        match (&mut self.life, outcome) {
            (Life::Ended { output_allowed: left @ 1.., .. }, Ok(count)) => {
                *left = left.saturating_sub(count);
                Ok(count)
            }
            (Life::Ended { .. }, _) => Ok(0),
            (_, Ok(count @ 1..)) => Ok(count),
            (_, Err(error)) if is_momentary(&error) => Err(error),
            _ if self.exit.is_none() => Ok(0),
            (life, _) => {
                *life = Life::Silent;
                Err(ErrorKind::WouldBlock.into())
            }
        }
    }

    /// How it ended, once [`Self::read`] has given nothing.
    pub(crate) fn ending(&self) -> &str {
        match &self.life {
            Life::Ended { how, .. } => how,
            Life::Running | Life::Silent => "the program ended",
        }
    }

    /// Interrupts the job in the foreground.
    pub(crate) fn interrupt(&self) {
        signal_groups(&[self.foreground()], Signal::INT);
    }

    fn leader(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    fn foreground(&self) -> Pid {
        termios::tcgetpgrp(&self.pty).unwrap_or(self.leader())
    }

    fn notice_end(&mut self) {
        if matches!(self.life, Life::Ended { .. }) {
            return;
        }
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let how = match waitid(WaitId::Pid(self.leader()), options) {
            Ok(None) => return,
            Ok(Some(status)) => describe(status.exit_status(), status.terminating_signal()),
            Err(_) => describe(None, None),
        };
        self.life = Life::Ended { how, output_allowed: LAST_OUTPUT };
    }

    /// The groups of the session's other jobs, on a system that lists its processes.
    fn other_groups(&self) -> impl Iterator<Item = Pid> {
        let listed = fs::read_dir("/proc").into_iter().flatten().flatten();
        listed.filter_map(|entry| {
            let stat = fs::read_to_string(entry.path().join("stat")).ok()?;
            // After the name come the state, the parent, the group and the session.
            let fields = stat.rsplit_once(')')?.1.split_whitespace().skip(2);
            let mut numbers =
                fields.map(|field| Pid::from_raw(field.parse().ok().filter(|&number| number > 0)?));
            let (group, session) = (numbers.next()??, numbers.next()??);
            (session == self.leader()).then_some(group)
        })
    }
}

impl Drop for Process {
    /// Blocks for up to [`GRACE`], so that the next copy finds free whatever this one held.
    fn drop(&mut self) {
        let own = [self.leader(), self.foreground()];
        let all: HashSet<Pid> = self.other_groups().chain(own).collect();
        signal_groups(&all, Signal::HUP);
        signal_groups(&all, Signal::CONT);
        // The pty hangs up when the last process lets go of it.
        let mut let_go = [PollFd::new(&self.pty, PollFlags::empty())];
        let _ = poll(&mut let_go, Timespec::try_from(GRACE).ok().as_ref());
        // A background job that ignores the hang-up is left, as `nohup` intends.
        signal_groups(&own, Signal::KILL);
        // One that has changed its user cannot be killed, and must not be waited for.
        if self.child.kill().is_ok() {
            let _ = self.child.wait();
        }
    }
}

/// Whether a command is a shell with no script and no command of its own to run.
pub(crate) fn is_bare_shell(command: &str) -> bool {
    let is_option =
        |word: &str| word.starts_with('-') && word.chars().all(|c| c == '-' || c.is_alphabetic());
    let mut words = command.split_whitespace();
    let name = words.next().and_then(|path| path.rsplit('/').next());
    name.is_some_and(|name| SHELLS.contains(&name)) && words.all(is_option)
}

fn signal_groups<'a>(groups: impl IntoIterator<Item = &'a Pid>, signal: Signal) {
    for &group in groups {
        // It may well have gone already.
        let _ = kill_process_group(group, signal);
    }
}

fn describe(status: Option<i32>, signal: Option<i32>) -> String {
    /// What a shell exits with when it cannot find a command.
    const NOT_FOUND: i32 = 127;
    match (status, signal) {
        (Some(NOT_FOUND), _) => format!("the program ended with status {NOT_FOUND} (not found)"),
        (Some(status @ 1..), _) => format!("the program ended with status {status}"),
        (_, Some(signal)) => format!("the program ended on signal {signal}"),
        _ => "the program ended".to_owned(),
    }
}

#[cfg(target_os = "linux")]
fn exit_descriptor(child: &Child) -> Option<OwnedFd> {
    use rustix::process::{PidfdFlags, pidfd_open};
    pidfd_open(Pid::from_child(child), PidfdFlags::empty()).ok()
}

/// Other systems hang up a pty when its session's leader ends.
#[cfg(not(target_os = "linux"))]
fn exit_descriptor(_child: &Child) -> Option<OwnedFd> {
    None
}
