//! The user's console: taken over on entry, and given back however the run ends.

mod decoder;
mod glyphs;
mod painter;

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::time::Duration;

use anyhow::Context;
use ratatui::layout::Rect;
use rustix::fs::OFlags;

pub(crate) use self::decoder::Decoder;
pub(super) use self::decoder::{Gesture, Input, PASTE_LIMIT};
pub(super) use self::glyphs::Glyphs;
pub(super) use self::painter::{Caret, Painter};
use crate::terminal::Time;
use crate::wait::{Ready, Waits, is_momentary};

/// The alternate screen, no wrapping, bracketed paste, and xterm's Alt as a prefix of Esc.
const ENTER: &str = "\x1b[?1049h\x1b[?7l\x1b[?2004h\x1b[?1036s\x1b[?1036h";

/// Undoes [`ENTER`], and whatever the painter may have set: mouse, colours and cursor.
/// It clears first, for a console with no alternate screen, and for tmux after a resize.
const LEAVE: &str = "\x1b[?1006l\x1b[?1000l\x1b[?1036r\x1b[?2004l\x1b[?7h\x1b[0m\x1b[0 q\x1b[?25h\x1b[H\x1b[J\x1b[?1049l";

/// How long leaving waits for a console that takes nothing.
const PATIENCE: Duration = Duration::from_secs(1);

/// What a console that does not know its size is taken to be.
const USUAL_SIZE: (u16, u16) = (80, 24);

/// More than this of a console is left blank.
const LARGEST_SIZE: (u16, u16) = (1000, 500);

pub(crate) struct Console {
    tty: File,
    decoder: Decoder,
    is_behind: bool,
    pub(super) painter: Painter,
}

impl Console {
    /// Whether there is a console to take over. A script may have standard input to itself.
    pub(crate) fn is_present(is_input_taken: bool) -> bool {
        io::stdout().is_terminal() && (is_input_taken || io::stdin().is_terminal())
    }

    pub(crate) fn enter() -> anyhow::Result<Self> {
        let tty = open_tty().context("cannot open the console")?;
        crossterm::terminal::enable_raw_mode().context("cannot put the console in raw mode")?;
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            _ = io::stdout().write_all(LEAVE.as_bytes()).and_then(|()| io::stdout().flush());
            _ = crossterm::terminal::disable_raw_mode();
            report_panic(panic);
        }));
        let mut console = Self {
            tty,
            decoder: Decoder::default(),
            is_behind: false,
            painter: Painter::default(),
        };
        console.reset();
        Ok(console)
    }

    /// Starts afresh at the console's present size, whatever others have done to it.
    pub(super) fn reset(&mut self) {
        // A shell that had the console while this process was stopped has left it cooked.
        if let Ok(mut modes) = rustix::termios::tcgetattr(&self.tty) {
            modes.make_raw();
            _ = rustix::termios::tcsetattr(
                &self.tty,
                rustix::termios::OptionalActions::Now,
                &modes,
            );
        }
        let (width, height) = match rustix::termios::tcgetwinsize(&self.tty) {
            Ok(size) if size.ws_col > 0 && size.ws_row > 0 => (size.ws_col, size.ws_row),
            _ => USUAL_SIZE,
        };
        if self.painter.area().is_empty() {
            self.painter.write(ENTER);
        }
        self.painter.reset(Rect::new(0, 0, width.min(LARGEST_SIZE.0), height.min(LARGEST_SIZE.1)));
    }

    pub(super) fn watch<'a>(&'a self, waits: &mut Waits<'a>) {
        waits.read(&self.tty);
        if self.is_behind() {
            waits.write(&self.tty);
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.decoder.deadline()
    }

    /// What the user has done, or `None` once the console has hung up.
    pub(super) fn read(&mut self, now: Time, ready: &Ready) -> Option<Vec<Input>> {
        let mut bytes = [0; 4096];
        let count = match ready.can_read(&self.tty).then(|| self.tty.read(&mut bytes)) {
            Some(Ok(0)) => return None,
            Some(Ok(count)) => count,
            Some(Err(error)) if !is_momentary(&error) => return None,
            Some(Err(_)) | None => 0,
        };
        Some(self.decoder.decode(now, &bytes[..count]))
    }

    /// Whether the console would not take all that it was last given.
    pub(super) fn is_behind(&self) -> bool {
        self.is_behind
    }

    pub(super) fn has_unwritten(&self) -> bool {
        !self.painter.unwritten.is_empty()
    }

    /// Writes what the console will take without waiting. A hang-up is left to [`Self::read`].
    pub(super) fn flush(&mut self) {
        let unwritten = &mut self.painter.unwritten;
        while !unwritten.is_empty() {
            match self.tty.write(unwritten) {
                Ok(count @ 1..) => _ = unwritten.drain(..count),
                Err(error) if is_momentary(&error) => break,
                _ => unwritten.clear(),
            }
        }
        self.is_behind = self.has_unwritten();
    }

    fn await_room(&self) -> bool {
        let mut waits = Waits::default();
        waits.write(&self.tty);
        waits.sleep(Some(PATIENCE)).is_ok_and(|ready| ready.can_write(&self.tty))
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        // After a panic the hook has done this, and doing it again would hide the message.
        if std::thread::panicking() {
            return;
        }
        drop(std::panic::take_hook());
        self.painter.write(LEAVE);
        while self.has_unwritten() && self.await_room() {
            self.flush();
        }
        _ = crossterm::terminal::disable_raw_mode();
    }
}

/// Opens the console anew, so that it can be non-blocking without making the shell's so:
/// a slow console then drops frames, and never holds up the line.
fn open_tty() -> io::Result<File> {
    let stdout = io::stdout();
    let reopened = rustix::termios::ttyname(&stdout, Vec::new()).ok().and_then(|name| {
        let flags = (OFlags::NONBLOCK | OFlags::NOCTTY).bits().cast_signed();
        OpenOptions::new().read(true).write(true).custom_flags(flags).open(name.to_str().ok()?).ok()
    });
    // After `su`, the tty belongs to someone else and cannot be opened by name.
    reopened.map_or_else(|| stdout.as_fd().try_clone_to_owned().map(File::from), Ok)
}
