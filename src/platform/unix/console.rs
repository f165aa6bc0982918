//! The user's tty.

use std::io;
use std::os::fd::AsFd;

use rustix::termios::{self, OptionalActions};

use super::files;
use super::wait::Handle;

/// Opens the console anew, so that it can be non-blocking without making the shell's so:
/// a slow console then drops frames, and never holds up the line.
pub(crate) fn open() -> io::Result<Handle> {
    let stdout = io::stdout();
    let reopened = termios::ttyname(&stdout, Vec::new()).ok().and_then(|name| {
        files::without_waiting().read(true).write(true).open(name.to_str().ok()?).ok()
    });
    // After `su`, the tty belongs to someone else and cannot be opened by name.
    reopened
        .map(Handle::new)
        .map_or_else(|| stdout.as_fd().try_clone_to_owned().map(Handle::new), Ok)
}

/// Standard input, whatever it is, to be read only when it is ready.
pub(crate) fn standard_input() -> io::Result<Handle> {
    io::stdin().as_fd().try_clone_to_owned().map(Handle::new)
}

/// Makes it raw again: a shell that had it while this process was stopped has left it cooked.
pub(crate) fn reclaim(console: &Handle) {
    if let Ok(mut modes) = termios::tcgetattr(console) {
        modes.make_raw();
        _ = termios::tcsetattr(console, OptionalActions::Now, &modes);
    }
}

/// Its columns and rows, if it knows them.
pub(crate) fn size(console: &Handle) -> Option<(u16, u16)> {
    let size = termios::tcgetwinsize(console).ok()?;
    (size.ws_col > 0 && size.ws_row > 0).then_some((size.ws_col, size.ws_row))
}
