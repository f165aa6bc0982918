//! A shell command on a pty of its own or on pipes, which ends when it is dropped.

use std::collections::HashSet;
use std::io::{self, ErrorKind, PipeReader, Read};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::process::Child;
use std::thread;

use pty_process::Size;
use pty_process::blocking::Command;
use rustix::io::retry_on_intr;
use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, WaitIdStatus, kill_process_group, setsid, waitid,
};
use rustix::termios::{self, OptionalActions, SpecialCodeIndex};

use super::wait::{Handle, Ready, Waits};
use super::{kernel, signals};
use crate::platform::is_momentary;
use crate::platform::programs::{self, Discipline, FINISHING_TIME, GRACE};

/// More than a pty or a pipe holds. Output past this, once a program has ended, is not its own.
const LAST_OUTPUT: usize = 128 * 1024;

const SHELL: &str = "/bin/sh";

const SHELLS: &[&str] =
    &["sh", "ash", "bash", "csh", "dash", "fish", "ksh", "mksh", "tcsh", "yash", "zsh", "$SHELL"];

enum Life {
    Running,
    /// It has closed its output, and is probably about to end.
    Silent,
    Ended {
        how: String,
        output_allowed: usize,
    },
}

/// What a program without a pty has, besides its output.
struct Pipes {
    input: Option<Handle>,
    errors: Handle,
    /// While this is open no write fails, so a program's end is always learnt with its status.
    far_input: PipeReader,
}

pub(crate) struct Process {
    /// Not reaped until the drop, so that its number cannot pass to another process.
    child: Child,
    /// The pty, or a pipe.
    output: Handle,
    pipes: Option<Pipes>,
    /// Readable once the child has ended. The pty alone does not tell: a job that the child left
    /// behind may hold it open, and on macOS it hangs up before there is a status.
    exit: Handle,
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
        // A shell has to lead the session itself to be told of a hang-up while it runs a job.
        let command = if is_bare_shell(command) { &format!("exec {command}") } else { command };
        let clamp = |count| u16::try_from(count).unwrap_or(u16::MAX);
        let started = match discipline {
            Discipline::Pipes => Self::on_pipes(command),
            _ => Self::on_pty(command, discipline, Size::new(clamp(rows), clamp(columns))),
        };
        started.map_err(programs::cannot_start)
    }

    #[allow(unsafe_code, reason = "signals are reset between fork and exec")]
    fn on_pty(command: &str, discipline: Discipline, size: Size) -> io::Result<Self> {
        let (pty, far_side) = pty_process::blocking::open().map_err(io::Error::other)?;
        pty.resize(size).map_err(io::Error::other)?;
        let pty = never_blocking(pty)?;
        let mut shell = Command::new(SHELL).arg0("sh").args(["-c", "--", command]);
        shell = shell.env("TERM", "dumb").env_remove("LINES").env_remove("COLUMNS");
        // The line has seven bits. This outranks a `LANG` that a login shell's profile sets.
        shell = shell.env("LC_ALL", "C");
        // SAFETY: a forked child may call it.
        shell = unsafe { shell.pre_exec(signals::restore_defaults) };
        let mut settings = termios::tcgetattr(&far_side)?;
        if let Discipline::Cooked { erase } = discipline {
            settings.special_codes[SpecialCodeIndex::VERASE] = erase;
        } else {
            settings.make_raw();
            // The host does the paging.
            shell = shell.env("PAGER", "cat");
        }
        termios::tcsetattr(&far_side, OptionalActions::Now, &settings)?;
        Self::watching(shell.spawn(far_side).map_err(io::Error::other)?, pty, None)
    }

    #[allow(unsafe_code, reason = "the session is made between fork and exec")]
    fn on_pipes(command: &str) -> io::Result<Self> {
        let (far_input, input) = io::pipe()?;
        let (output, far_output) = io::pipe()?;
        let (errors, far_errors) = io::pipe()?;
        let mut shell = std::process::Command::new(SHELL);
        shell.arg0("sh").args(["-c", "--", command]);
        shell.stdin(far_input.try_clone()?).stdout(far_output).stderr(far_errors);
        // In a session of its own, it can neither reach the console nor be reached by its keys.
        // SAFETY: a forked child may call both.
        unsafe {
            shell.pre_exec(|| {
                setsid()?;
                signals::restore_defaults()
            })
        };
        let input = never_blocking(input)?;
        let errors = never_blocking(errors)?;
        let output = never_blocking(output)?;
        Self::watching(
            shell.spawn()?,
            output,
            Some(Pipes { input: Some(input), errors, far_input }),
        )
    }

    fn watching(mut child: Child, output: Handle, pipes: Option<Pipes>) -> io::Result<Self> {
        let exit = watch_exit(&child).inspect_err(|_| _ = child.kill())?;
        Ok(Self { child, output, pipes, exit, life: Life::Running })
    }

    /// Where the program's input is written.
    pub(crate) fn input(&self) -> &Handle {
        self.pipes.as_ref().and_then(|pipes| pipes.input.as_ref()).unwrap_or(&self.output)
    }

    /// Gives a program on pipes the end of its input. Nothing may be written afterwards.
    pub(crate) fn end_input(&mut self) {
        if let Some(pipes) = &mut self.pipes {
            pipes.input = None;
        }
    }

    /// The same, and takes back the input that it has not read.
    pub(crate) fn take_unread(&mut self) -> Vec<u8> {
        self.end_input();
        let mut unread = Vec::new();
        if let Some(pipes) = &mut self.pipes {
            _ = pipes.far_input.read_to_end(&mut unread);
        }
        unread
    }

    /// Its standard error, if that is apart from its output.
    pub(crate) fn errors(&self) -> Option<&Handle> {
        self.pipes.as_ref().map(|pipes| &pipes.errors)
    }

    pub(crate) fn watch_output(&self, waits: &mut Waits) {
        self.sources().for_each(|source| waits.read(source));
    }

    pub(crate) fn has_output(&self, ready: &Ready) -> bool {
        self.sources().any(|source| ready.can_read(source))
    }

    fn sources(&self) -> impl Iterator<Item = &Handle> {
        (!matches!(self.life, Life::Silent)).then_some(&self.output).into_iter().chain([&self.exit])
    }

    /// Reads the program's output. Nothing means that it has ended, and that all is read.
    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Asked first, so that an empty pty afterwards is known to stay so.
        self.notice_end();
        let outcome = self.output.read(buffer);
        match (&mut self.life, outcome) {
            (Life::Ended { output_allowed: left @ 1.., .. }, Ok(count)) => {
                *left = left.saturating_sub(count);
                Ok(count)
            }
            (Life::Ended { .. }, _) => Ok(0),
            (_, Ok(count @ 1..)) => Ok(count),
            (_, Err(error)) if is_momentary(&error) => Err(error),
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
            Life::Running | Life::Silent => programs::PLAIN_END,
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
        termios::tcgetpgrp(&self.output).unwrap_or(self.leader())
    }

    fn notice_end(&mut self) {
        if matches!(self.life, Life::Ended { .. }) {
            return;
        }
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let how = match waitid(WaitId::Pid(self.leader()), options) {
            Ok(None) => return,
            Ok(status) if is_stopped(status) => return,
            Ok(Some(status)) => describe(status.exit_status(), status.terminating_signal()),
            Err(_) => describe(None, None),
        };
        self.life = Life::Ended { how, output_allowed: LAST_OUTPUT };
    }
}

impl Drop for Process {
    /// Blocks for up to [`GRACE`], so that the next copy finds free whatever this one held. A program
    /// on pipes first gets the end of its input, and [`FINISHING_TIME`].
    fn drop(&mut self) {
        // Standard error stays open, lest a last word there should kill it.
        if let Some(Pipes { input, errors: _errors, .. }) = self.pipes.take() {
            drop(input);
            let mut waits = Waits::default();
            waits.read(&self.exit);
            _ = waits.sleep(Some(FINISHING_TIME));
        }
        let own = [self.leader(), self.foreground()];
        let all: HashSet<Pid> = kernel::groups_in_session(self.leader()).chain(own).collect();
        signal_groups(&all, Signal::HUP);
        signal_groups(&all, Signal::CONT);
        kernel::await_let_go(&self.output, GRACE);
        // A background job that ignores the hang-up is left, as `nohup` intends.
        signal_groups(&own, Signal::KILL);
        // One that has changed its user cannot be killed, and must not be waited for.
        if self.child.kill().is_ok() {
            kernel::reap(&mut self.child, &self.output);
        }
    }
}

fn never_blocking(descriptor: impl AsFd + Into<OwnedFd>) -> io::Result<Handle> {
    rustix::io::ioctl_fionbio(&descriptor, true)?;
    Ok(Handle::new(descriptor))
}

/// A handle that is readable once the child has ended. Failing one from the system, a thread waits.
fn watch_exit(child: &Child) -> io::Result<Handle> {
    if let Some(descriptor) = kernel::exit_descriptor(child) {
        return Ok(Handle::new(descriptor));
    }
    let (ended, running) = io::pipe()?;
    let child = Pid::from_child(child);
    thread::Builder::new().spawn(move || {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        // macOS tells of a child that has only stopped, too.
        while retry_on_intr(|| waitid(WaitId::Pid(child), options)).is_ok_and(is_stopped) {
            thread::sleep(GRACE);
        }
        drop(running);
    })?;
    Ok(Handle::new(ended))
}

fn is_stopped(status: Option<WaitIdStatus>) -> bool {
    status.is_some_and(|status| status.stopped())
}

/// Whether a command is a shell with no script and no command of its own to run.
pub(crate) fn is_bare_shell(command: &str) -> bool {
    programs::sole_program(command).is_some_and(|name| SHELLS.contains(&name))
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
        _ => programs::PLAIN_END.to_owned(),
    }
}
