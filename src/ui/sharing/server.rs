//! The run's end: taking calls, and making a console of each.

use std::io::{self, ErrorKind};
use std::mem;

use anyhow::anyhow;

use super::protocol::{FAREWELL, Greeting, Size, SizeFilter};
use crate::config::Folders;
use crate::media::{atomic, explain, name_of};
use crate::platform::local::Listener;
use crate::platform::{Handle, Ready, Waits, is_momentary};
use crate::terminal::Station;
use crate::ui::console::{Console, Tty};

const LONGEST_GREETING: usize = 256;

/// Beyond so many callers that have not spoken, the oldest is dropped.
const MOST_SILENT: usize = 16;

const MOST_CONSOLES: usize = 64;

pub(crate) struct Share {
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
        let listener = atomic::create_folders(atomic::folder_of(&path))
            .and_then(|()| Listener::bind(&path))
            .map_err(|error| match error.kind() {
                ErrorKind::AddrInUse => anyhow!(
                    "another run is shared as `{name}`; choose another name, or join it with: glasshouse attach {name}"
                ),
                _ => anyhow!("cannot share the run at {}: {}", name_of(&path), explain(&error)),
            })?;
        Ok(Self { listener, silent: Vec::new() })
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

impl Caller {
    fn new(
        socket: Handle,
        Greeting { display, is_visitor, may_quit, size, kind }: Greeting,
    ) -> Self {
        let tty = SocketTty { socket, size, filter: SizeFilter::default() };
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
    filter: SizeFilter,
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
