//! A command on a pseudo console of its own or on pipes, which ends when it is dropped.

mod echo;
mod flatten;
mod spawn;

use std::io::{self, PipeReader, Read, Write};
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;
use std::{ptr, thread};

use windows_sys::Win32::System::IO::CancelIoEx;

use self::echo::Echo;
use self::flatten::Flattener;
use self::spawn::{Child, PseudoConsole};
use super::calls::{Event, await_any, lock};
use super::stream::{CAPACITY, Shared, Stream};
use super::wait::{Handle, Ready, Waits};
use crate::platform::is_momentary;
use crate::platform::programs::{self, Discipline, FINISHING_TIME, GRACE};
use crate::terminal::ascii::{BS, CR, DEL, ETX, LF, NUL};

const SHELLS: &[&str] = &["sh", "cmd", "%comspec%", "powershell", "pwsh", "bash", "wsl"];

/// How long a console that has been closed has to paint its last.
const LAST_OUTPUT: Duration = Duration::from_millis(500);

pub(crate) struct Process {
    child: Arc<Child>,
    /// Its input and its output.
    streams: Handle,
    errors: Option<Handle>,
    /// The program's end of its input, if that is a pipe.
    far_input: Option<PipeReader>,
    ending: Option<String>,
}

impl Process {
    /// Starts a command, or says why it cannot.
    pub(crate) fn start(
        command: &str,
        discipline: Discipline,
        rows: usize,
        columns: usize,
    ) -> Result<Self, String> {
        let clamp = |count| i16::try_from(count).unwrap_or(i16::MAX).max(1);
        let started = match discipline {
            Discipline::Pipes => Self::on_pipes(command),
            _ => Self::on_console(command, discipline, clamp(rows), clamp(columns)),
        };
        started.map_err(programs::cannot_start)
    }

    fn on_pipes(command: &str) -> io::Result<Self> {
        let stop = Arc::new(Event::lasting()?);
        let (far_input, mut input) = io::pipe()?;
        let (output, far_output) = io::pipe()?;
        let (errors, far_errors) = io::pipe()?;
        let child =
            Arc::new(Child::on_pipes(command, far_input.try_clone()?, far_output, far_errors)?);
        let output = Arc::new(output);
        let still_read = Arc::downgrade(&output);
        let ending = Arc::clone(&child);
        let stopping = Arc::clone(&stop);
        let await_end = move || await_any([ending.as_handle(), stopping.as_handle()], None);
        let await_status = await_end.clone();
        let stream = Stream::stopped_by(&stop)
            .fed_by(move |shared| {
                _ = shared.feed_from(&*output);
                await_status().map(drop)
            })
            // No write fails, so that a program's end is always learnt with its status.
            .drained_by(move |bytes| input.write_all(bytes).or(Ok(())))
            .helped_by(move |_| await_end().map(|_| end_reading(&still_read)));
        let streams = Handle::new(stream);
        let errors = Some(Handle::new(errors));
        Ok(Self { child, streams, errors, far_input: Some(far_input), ending: None })
    }

    fn on_console(
        command: &str,
        discipline: Discipline,
        rows: i16,
        columns: i16,
    ) -> io::Result<Self> {
        let stop = Arc::new(Event::lasting()?);
        let (console, mut keyboard, screen) = PseudoConsole::open(rows, columns)?;
        let screen = Arc::new(screen);
        let still_read = Arc::downgrade(&screen);
        let flattener = Flattener::new(rows.unsigned_abs().into(), columns.unsigned_abs().into());
        // The console's echo cannot be turned off from this side.
        let echo = Arc::new(Mutex::new(Echo::default()));
        let expected = Arc::clone(&echo);
        let is_raw = discipline == Discipline::Raw;
        let stream = Stream::stopped_by(&stop)
            .fed_by(move |shared| pass_output(&*screen, flattener, &echo, shared))
            .drained_by(move |bytes| {
                if is_raw {
                    lock(&expected).expect(bytes);
                }
                keyboard.write_all(&as_keys(bytes, discipline))
            });
        let child = Arc::new(Child::spawn(command, &console)?);
        let watched = Arc::clone(&child);
        // The output ends only when the console is closed, which also hangs up on the program.
        let stream = stream.helped_by(move |_| {
            await_any([watched.as_handle(), stop.as_handle()], None)?;
            drop(console);
            end_reading(&still_read);
            Ok(())
        });
        Ok(Self {
            child,
            streams: Handle::new(stream),
            errors: None,
            far_input: None,
            ending: None,
        })
    }

    /// Where the program's input is written.
    pub(crate) fn input(&self) -> &Handle {
        &self.streams
    }

    /// Gives a program on pipes the end of its input. Nothing may be written afterwards.
    pub(crate) fn end_input(&mut self) {
        if let Some(stream) = self.streams.stream() {
            stream.end_output();
        }
    }

    /// The same, and takes back the input that it has not read.
    pub(crate) fn take_unread(&mut self) -> Vec<u8> {
        self.end_input();
        let mut unread = Vec::new();
        if let Some(far_input) = &mut self.far_input {
            _ = far_input.read_to_end(&mut unread);
        }
        unread
    }

    /// Its standard error, if that is apart from its output.
    pub(crate) fn errors(&self) -> Option<&Handle> {
        self.errors.as_ref()
    }

    pub(crate) fn watch_output(&self, waits: &mut Waits) {
        waits.read(&self.streams);
    }

    pub(crate) fn has_output(&self, ready: &Ready) -> bool {
        ready.can_read(&self.streams)
    }

    /// Reads the program's output. Nothing means that it has ended, and that all is read.
    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.streams.read(buffer) {
            Ok(count @ 1..) => Ok(count),
            Err(error) if is_momentary(&error) => Err(error),
            _ => {
                // Its last words may still be on their way.
                if let Some(errors) = self.errors.as_ref().and_then(Handle::stream) {
                    errors.await_threads(GRACE);
                }
                let status = self.child.status().filter(|&status| status != 0);
                self.ending = status.map(|status| match u16::try_from(status) {
                    Ok(_) => format!("the program ended with status {status}"),
                    Err(_) => format!("the program ended with status {status:#X}"),
                });
                Ok(0)
            }
        }
    }

    /// How it ended, once [`Self::read`] has given nothing.
    pub(crate) fn ending(&self) -> &str {
        self.ending.as_deref().unwrap_or(crate::platform::PLAIN_END)
    }

    /// Types Ctrl-C. A program on pipes has no keyboard, and is ended instead.
    pub(crate) fn interrupt(&self) {
        if self.far_input.is_some() {
            return self.child.kill();
        }
        _ = self.streams.write_some(&mut vec![ETX]);
    }
}

impl Drop for Process {
    /// Blocks for up to [`GRACE`], so that the next copy finds free whatever this one held. A program
    /// on pipes gets the end of its input, and [`FINISHING_TIME`].
    fn drop(&mut self) {
        if let Some(stream) = self.streams.stream() {
            stream.close();
        }
        let patience = if self.errors.is_some() { FINISHING_TIME } else { GRACE };
        _ = await_any([self.child.as_handle()], Some(patience));
        self.child.kill();
    }
}

/// Whether a command is a shell with no script and no command of its own to run.
pub(crate) fn is_bare_shell(command: &str) -> bool {
    programs::sole_program(&command.to_lowercase())
        .is_some_and(|name| SHELLS.contains(&name.strip_suffix(".exe").unwrap_or(name)))
}

/// It reads to the end even when nobody listens, since closing the console waits for that.
fn pass_output(
    mut screen: impl Read,
    mut flattener: Flattener,
    echo: &Mutex<Echo>,
    shared: &Shared,
) -> io::Result<()> {
    let mut buffer = [0; CAPACITY];
    while let count @ 1.. = screen.read(&mut buffer)? {
        let text = lock(echo).remove_from(&flattener.flatten(&buffer[..count]));
        shared.feed(text.as_bytes());
    }
    Ok(())
}

/// Gives up a read that finds nothing more. Another process may have inherited the pipe's other end.
fn end_reading(screen: &Weak<PipeReader>) {
    thread::sleep(LAST_OUTPUT);
    while let Some(screen) = screen.upgrade() {
        // SAFETY: the pipe is open, and no operation is named.
        unsafe { CancelIoEx(screen.as_raw_handle(), ptr::null()) };
        thread::sleep(LAST_OUTPUT);
    }
}

/// To a console, LF is Ctrl-Enter, and only DEL is Backspace.
fn as_keys(bytes: &[u8], discipline: Discipline) -> Vec<u8> {
    let keys = bytes.iter().filter(|&&byte| byte != NUL).map(|&byte| match byte {
        LF => CR,
        _ if discipline == (Discipline::Cooked { erase: byte }) => DEL,
        BS => DEL,
        _ => byte,
    });
    keys.collect()
}
