//! The user's tty.

use std::io::{self, Write};
use std::os::fd::AsFd;
use std::time::Duration;

use rustix::termios::{self, OptionalActions};

use super::files;
use super::wait::Handle;

/// Whether every console shows Unicode, whatever the locale.
pub(crate) const IS_ALWAYS_UNICODE: bool = false;

/// Whether the keyboard is a Mac's, as far as the environment tells. ssh passes on `LC_TERMINAL`.
pub(crate) fn has_mac_keyboard() -> bool {
    let says = |name, value| std::env::var_os(name).is_some_and(|found| found == value);
    // Unit tests must press the same keys wherever they run.
    !cfg!(test) && (cfg!(target_os = "macos") || says("LC_TERMINAL", "iTerm2"))
}

/// Makes the console raw, until it is [given back](give_back).
pub(crate) fn take_over() -> io::Result<Handle> {
    let console = open()?;
    crossterm::terminal::enable_raw_mode().map(|()| console)
}

/// Writes the last bytes to a console that takes some within `patience`, and restores its modes.
pub(crate) fn give_back(console: &Handle, last: &str, patience: Duration) {
    let mut unwritten = Vec::from(last);
    while !unwritten.is_empty()
        && console.await_room(patience)
        && console.write_some(&mut unwritten).is_ok()
    {}
    _ = crossterm::terminal::disable_raw_mode();
}

/// The same for a panic, which has no handle.
pub(crate) fn abandon(last: &str) {
    _ = io::stdout().write_all(last.as_bytes()).and_then(|()| io::stdout().flush());
    _ = crossterm::terminal::disable_raw_mode();
}

/// Opens the console anew, so that it can be non-blocking without making the shell's so:
/// a slow console then drops frames, and never holds up the line.
fn open() -> io::Result<Handle> {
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
