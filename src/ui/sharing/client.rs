//! `glasshouse attach`: carrying bytes between this console and a shared run.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;
use std::time::Duration;

use anyhow::{anyhow, bail};

use super::protocol::{self, ALIVE, FAREWELL, Greeting, PROBE};
use crate::config::Folders;
use crate::media::{atomic, explain};
use crate::platform::{Handle, Ready, SystemEvents, Termination, Waits, is_momentary, local};
use crate::run::{self, Access, Exit, Frontend, say};
use crate::terminal::Time;
use crate::terminal::ascii::ETX;
use crate::ui::console::{ConsoleKind, OwnTty, Tty};

/// How many bytes are read at once, and how many may wait for either side.
const CHUNK: usize = 16 * 1024;

/// How long keys may draw no answer before the run is probed, and then the probe.
const PATIENCE: Duration = Duration::from_millis(1500);

const SILENT: &str = "\x1b[0m\x1b[H\x1b[JThe run is not answering; it may have been stopped.";
const HOW_TO_LEAVE: &str = "\r\nWait for it, or press q to leave.";

/// A run that has answered a call.
pub(crate) struct SharedRun<'a> {
    name: &'a str,
    access: Access,
    socket: Handle,
}

impl<'a> SharedRun<'a> {
    pub(crate) fn call(name: &'a str, access: Access, folders: &Folders) -> anyhow::Result<Self> {
        let path = folders.shared_run(name)?;
        let socket = local::call(&path).map_err(|error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::ConnectionRefused => {
                anyhow!("no run is shared as `{name}`; {}", alternatives(name, &path, access))
            }
            _ => anyhow!("cannot attach to `{name}`: {}", explain(&error)),
        })?;
        Ok(Self { name, access, socket })
    }

    /// Sits at a display, counted from 1, or at the first that is free.
    pub(crate) fn attach(
        self,
        display: Option<usize>,
        system: &mut SystemEvents,
    ) -> anyhow::Result<Exit> {
        let Self { name, access: Access { is_visitor, may_quit, .. }, socket } = self;
        let mut tty = OwnTty::take_over()?;
        let size = tty.reclaim().unwrap_or_default();
        let kind = ConsoleKind::of_environment();
        let greeting = Greeting { display: display.unwrap_or(0), is_visitor, may_quit, size, kind };
        let to_run = greeting.encode().into_bytes();
        let to_console = Vec::new();
        let pulse = Pulse::Asked(Time::START);
        let mut relay = Relay { tty, socket, to_run, to_console, farewell: None, pulse, may_quit };
        let exit = run::drive(&mut relay, system)?;
        let Relay { farewell, tty, pulse, .. } = relay;
        drop(tty);
        match farewell {
            None if pulse == Pulse::Silent => say(&format!("the run `{name}` was not answering")),
            None if exit == Exit::Finished => say(&format!("the run `{name}` has ended")),
            Some(why) if !why.is_empty() => {
                bail!("cannot attach to `{name}`: {}", String::from_utf8_lossy(&why))
            }
            _ => {}
        }
        Ok(exit)
    }
}

fn alternatives(name: &str, path: &Path, access: Access) -> String {
    let sockets = fs::read_dir(atomic::folder_of(path)).into_iter().flatten().flatten();
    let live = sockets.filter(|socket| !access.is_visitor && local::call(&socket.path()).is_ok());
    let mut names: Vec<_> = live.map(|it| it.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    match names.is_empty() {
        true => format!("start one with: glasshouse PROFILE --share {name}"),
        false => format!("these are: {}", names.join(", ")),
    }
}

/// Whether the run is known to be running. Keys often draw no frame, so silence alone proves nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pulse {
    Heard,
    Asked(Time),
    Probed(Time),
    /// The user has been told, and keys go no further.
    Silent,
}

struct Relay {
    pulse: Pulse,
    may_quit: bool,
    tty: OwnTty,
    socket: Handle,
    to_run: Vec<u8>,
    to_console: Vec<u8>,
    /// What the run has said since its last frame.
    farewell: Option<Vec<u8>>,
}

impl Relay {
    fn check_pulse(&mut self, now: Time) {
        self.pulse = match self.pulse {
            _ if self.deadline().is_none_or(|due| now < due) => return,
            Pulse::Asked(_) => {
                self.to_run.push(PROBE);
                Pulse::Probed(now)
            }
            _ => {
                let advice = if self.may_quit { HOW_TO_LEAVE } else { "" };
                self.to_console.extend([SILENT, advice].concat().bytes());
                Pulse::Silent
            }
        };
    }

    fn take_from_run(&mut self, bytes: &[u8]) {
        if std::mem::replace(&mut self.pulse, Pulse::Heard) == Pulse::Silent {
            self.console_changed();
        }
        let bytes = &Vec::from_iter(bytes.iter().copied().filter(|&byte| byte != ALIVE));
        match (&mut self.farewell, bytes.iter().position(|&byte| byte == FAREWELL)) {
            (Some(farewell), _) => farewell.extend_from_slice(bytes),
            (None, Some(at)) => {
                self.to_console.extend_from_slice(&bytes[..at]);
                self.farewell = Some(bytes[at + 1..].to_vec());
            }
            (None, None) => self.to_console.extend_from_slice(bytes),
        }
    }
}

impl Frontend for Relay {
    fn watch(&self, waits: &mut Waits) {
        if self.to_run.len() < CHUNK || self.pulse == Pulse::Silent {
            self.tty.watch(waits, false);
        }
        if !self.to_run.is_empty() {
            waits.write(&self.socket);
        }
        // A slow console makes the run wait with its next frame, and not pile them up here.
        match self.to_console.is_empty() {
            true => waits.read(&self.socket),
            false => self.tty.watch_room(waits),
        }
    }

    fn deadline(&self) -> Option<Time> {
        match self.pulse {
            // While the console is behind, the run is not being read.
            Pulse::Asked(at) | Pulse::Probed(at) if self.to_console.is_empty() => {
                Some(at + PATIENCE)
            }
            _ => None,
        }
    }

    fn tick(&mut self, now: Time, ready: &Ready) -> anyhow::Result<Option<Exit>> {
        let mut bytes = [0; CHUNK];
        match self.tty.read(ready, &mut bytes) {
            Ok(count @ 1..) if self.pulse == Pulse::Silent => {
                if self.may_quit
                    && bytes[..count].iter().any(|key| matches!(*key, b'q' | b'Q' | ETX))
                {
                    return Ok(Some(Exit::Finished));
                }
            }
            Ok(count @ 1..) => {
                protocol::add_keys(&mut self.to_run, &bytes[..count]);
                if self.pulse == Pulse::Heard {
                    self.pulse = Pulse::Asked(now);
                }
            }
            Err(error) if is_momentary(&error) => {}
            _ => return Ok(Some(Exit::Terminated(Termination::HANG_UP))),
        }
        // A run that has gone may have left its reason, which is still to be read.
        if self.socket.write_some(&mut self.to_run).is_err() {
            self.to_run.clear();
        }
        match ready.can_read(&self.socket).then(|| self.socket.read(&mut bytes)) {
            None => {}
            Some(Ok(count @ 1..)) => self.take_from_run(&bytes[..count]),
            Some(Err(error)) if is_momentary(&error) => {}
            Some(_) => {
                self.pulse = Pulse::Heard;
                return Ok(Some(Exit::Finished));
            }
        }
        self.check_pulse(now);
        Ok(self
            .tty
            .write_some(&mut self.to_console)
            .err()
            .map(|_| Exit::Terminated(Termination::HANG_UP)))
    }

    fn suspend(&mut self) {
        self.to_console.clear();
        self.tty.suspend();
    }

    fn console_changed(&mut self) {
        protocol::add_size(&mut self.to_run, self.tty.reclaim().unwrap_or_default());
    }
}
