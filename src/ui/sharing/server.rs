//! The run's end: taking calls, and making a console of each.

use std::io::{self, ErrorKind};
use std::mem;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::anyhow;

use super::protocol::{ALIVE, FAREWELL, Greeting, KeyFilter, Size};
use crate::config::Folders;
use crate::media::{atomic, explain, name_of};
use crate::platform::local::Listener;
use crate::platform::{Handle, Ready, Waits, is_momentary};
use crate::terminal::{Station, Time};
use crate::ui::console::{Console, Tty};

const LONGEST_GREETING: usize = 256;

/// Beyond so many callers that have not spoken, the oldest is dropped.
const MOST_SILENT: usize = 16;

const MOST_CONSOLES: usize = 64;

/// How often the socket is looked for. Nothing portable tells that it has been deleted.
const LOOK_AGAIN: Duration = Duration::from_secs(2);

pub(crate) struct Share {
    path: PathBuf,
    looked_at: Time,
    listener: Listener,
    /// Each with as much of its greeting as has come.
    silent: Vec<(Handle, Vec<u8>)>,
}

/// A console that has asked for a seat.
pub(in crate::ui) struct Caller {
    pub(in crate::ui) console: Console,
    pub(in crate::ui) station: Option<Station>,
    pub(in crate::ui) is_visitor: bool,
    pub(in crate::ui) may_quit: bool,
}

impl Share {
    pub(crate) fn open(name: &str, folders: &Folders) -> anyhow::Result<Self> {
        let path = folders.shared_run(name)?;
        let listener = listen(&path)
            .map_err(|error| match error.kind() {
                ErrorKind::AddrInUse => anyhow!(
                    "another run is shared as `{name}`; choose another name, or join it with: glasshouse attach {name}"
                ),
                _ => anyhow!("cannot share the run at {}: {}", name_of(&path), explain(&error)),
            })?;
        Ok(Self { path, looked_at: Time::START, listener, silent: Vec::new() })
    }

    pub(in crate::ui) fn deadline(&self) -> Time {
        self.looked_at + LOOK_AGAIN
    }

    /// Makes the socket again if it has gone, once no later run has its name.
    pub(in crate::ui) fn keep_socket(&mut self, now: Time) {
        // The clock starts again with each fresh terminal.
        if (self.looked_at..self.deadline()).contains(&now) {
            return;
        }
        self.looked_at = now;
        if !self.listener.has_its_name()
            && let Ok(listener) = listen(&self.path)
        {
            self.listener = listener;
        }
    }

    pub(in crate::ui) fn watch(&self, waits: &mut Waits) {
        self.listener.watch(waits);
        self.silent.iter().for_each(|(socket, _)| waits.read(socket));
    }

    /// The callers that can be seated, in a run with so many displays and consoles.
    pub(in crate::ui) fn answer(
        &mut self,
        ready: &Ready,
        displays: usize,
        consoles: usize,
    ) -> Vec<Caller> {
        let mut callers = Vec::new();
        for (socket, mut line) in mem::take(&mut self.silent) {
            let refusal = match ready.can_read(&socket).then(|| read_line(&socket, &mut line)) {
                None | Some(Ok(false)) => {
                    self.silent.push((socket, line));
                    continue;
                }
                Some(Err(_)) => continue,
                Some(Ok(true)) => match Greeting::decode(&line) {
                    None => "it is another release of Glasshouse; attach with that one".to_owned(),
                    Some(Greeting { display, .. }) if display > displays => {
                        format!("it has no display {display}; its last is {displays}")
                    }
                    Some(_) if consoles + callers.len() >= MOST_CONSOLES => {
                        format!("it has {MOST_CONSOLES} consoles already")
                    }
                    Some(greeting) => {
                        callers.push(Caller::new(socket, greeting));
                        continue;
                    }
                },
            };
            bid_farewell(&socket, &refusal);
        }
        self.silent.extend(self.listener.accept(ready).map(|socket| (socket, Vec::new())));
        self.silent.drain(..self.silent.len().saturating_sub(MOST_SILENT));
        callers
    }
}

fn listen(path: &Path) -> io::Result<Listener> {
    atomic::create_folders(atomic::folder_of(path))?;
    Listener::bind(path)
}

impl Caller {
    fn new(
        socket: Handle,
        Greeting { display, is_visitor, may_quit, size, kind }: Greeting,
    ) -> Self {
        let tty = SocketTty { socket, size, filter: KeyFilter::default() };
        let station = display.checked_sub(1).map(Station);
        Self { console: Console::over(Box::new(tty), kind), station, is_visitor, may_quit }
    }
}

/// Reads no further than the end of the line, and says whether that has come.
fn read_line(socket: &Handle, line: &mut Vec<u8>) -> io::Result<bool> {
    while line.len() < LONGEST_GREETING {
        let mut byte = [0];
        match socket.read(&mut byte) {
            Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
            Ok(_) if byte == *b"\n" => break,
            Ok(_) => line.extend(byte),
            Err(error) if is_momentary(&error) => return Ok(false),
            Err(error) => return Err(error),
        }
    }
    Ok(true)
}

fn bid_farewell(socket: &Handle, refusal: &str) {
    _ = socket.write_some(&mut [&[FAREWELL], refusal.as_bytes()].concat());
}

struct SocketTty {
    socket: Handle,
    size: Size,
    filter: KeyFilter,
}

impl Tty for SocketTty {
    fn watch(&self, waits: &mut Waits, wants_room: bool) {
        waits.read(&self.socket);
        if wants_room {
            waits.write(&self.socket);
        }
    }

    fn read(&mut self, ready: &Ready, buffer: &mut [u8]) -> io::Result<usize> {
        if !ready.can_read(&self.socket) {
            return Err(ErrorKind::WouldBlock.into());
        }
        let count = self.socket.read(buffer)?;
        let keys: Vec<u8> =
            buffer[..count].iter().copied().filter(|&it| self.filter.passes(it)).collect();
        buffer[..keys.len()].copy_from_slice(&keys);
        if mem::take(&mut self.filter.is_probed) {
            _ = self.socket.write_some(&mut vec![ALIVE]);
        }
        if keys.is_empty() && count > 0 {
            Err(ErrorKind::WouldBlock.into())
        } else {
            Ok(keys.len())
        }
    }

    fn write_some(&mut self, unwritten: &mut Vec<u8>) -> io::Result<usize> {
        self.socket.write_some(unwritten)
    }

    fn reclaim(&mut self) -> Option<Size> {
        Some(self.size).filter(|&(columns, rows)| columns > 0 && rows > 0)
    }

    fn has_resized(&mut self) -> bool {
        self.filter.size.take().map(|size| self.size = size).is_some()
    }

    fn release(&mut self) {
        bid_farewell(&self.socket, "");
    }
}
