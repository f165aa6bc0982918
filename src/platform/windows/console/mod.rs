//! The user's console window.

mod clipboard;
mod keys;
mod legacy;
mod screen;

use std::fs::File;
use std::io;
use std::os::windows::io::AsRawHandle;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use windows_sys::Win32::System::Console::{
    CONSOLE_MODE, DISABLE_NEWLINE_AUTO_RETURN, ENABLE_ECHO_INPUT, ENABLE_LINE_INPUT,
    ENABLE_PROCESSED_INPUT, ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_INPUT,
    ENABLE_VIRTUAL_TERMINAL_PROCESSING, ENABLE_WINDOW_INPUT, GetConsoleMode, SetConsoleMode,
};

use self::legacy::Window;
use self::screen::Screen;
use super::calls::{Event, check, lock};
use super::signals::IGNORES_CTRL_BREAK;
use super::stream::Stream;
use super::wait::Handle;

/// Whether every console shows Unicode, whatever the locale.
pub(crate) const IS_ALWAYS_UNICODE: bool = true;

/// The modes of the keyboard and the screen as they were found, while the console is taken over.
static FOUND: Mutex<Option<(File, [CONSOLE_MODE; 2])>> = Mutex::new(None);

pub(crate) fn has_mac_keyboard() -> bool {
    false
}

/// Makes the console raw, until it is [given back](give_back).
pub(crate) fn take_over() -> io::Result<Handle> {
    let output = mode_of(&io::stdout()).map_err(|_| {
        io::Error::other("this window is no Windows console; use Windows Terminal, or winpty")
    })?;
    let keyboard = File::options().read(true).write(true).open("CONIN$")?;
    let stop = Event::lasting()?;
    let input = mode_of(&keyboard)?;
    *lock(&FOUND) = Some((keyboard.try_clone()?, [input, output]));
    IGNORES_CTRL_BREAK.store(true, Ordering::Relaxed);

    let sequences = ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING;
    _ = set_mode(&io::stdout(), output | sequences | DISABLE_NEWLINE_AUTO_RETURN);
    let mut screen = Screen::of_console();
    let cooked = ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT | ENABLE_PROCESSED_INPUT;
    let raw = input & !cooked | ENABLE_WINDOW_INPUT;
    let sends_sequences =
        !screen.is_legacy() && set_mode(&keyboard, raw | ENABLE_VIRTUAL_TERMINAL_INPUT).is_ok();
    if !sends_sequences {
        set_mode(&keyboard, raw).inspect_err(|_| restore())?;
    }
    let stop = Arc::new(stop);
    let stream = Stream::stopped_by(&stop)
        .fed_by(move |shared| keys::read(&keyboard, sends_sequences, &stop, shared))
        .drained_by(move |bytes| screen.write(bytes));
    Ok(Handle::new(stream))
}

/// Writes the last bytes to a console that takes them within `patience`, and restores its modes.
pub(crate) fn give_back(console: &Handle, last: &str, patience: Duration) {
    if let Some(stream) = console.stream() {
        stream.await_sent(patience);
        _ = stream.write(last.as_bytes());
        stream.await_sent(patience);
        stream.close();
    }
    restore();
}

/// The same for a panic, which has no handle.
pub(crate) fn abandon(last: &str) {
    _ = Screen::of_console().write(last.as_bytes());
    restore();
}

fn restore() {
    if let Some((keyboard, [input, output])) = lock(&FOUND).take() {
        _ = set_mode(&keyboard, input);
        _ = set_mode(&io::stdout(), output);
    }
    IGNORES_CTRL_BREAK.store(false, Ordering::Relaxed);
}

/// Standard input, whatever it is, to be read only when it is ready.
pub(crate) fn standard_input() -> io::Result<Handle> {
    Ok(Handle::new(Stream::default().fed_by(|shared| shared.feed_from(io::stdin()))))
}

/// Nobody else has had it: no process is stopped here.
pub(crate) fn reclaim(_console: &Handle) {}

/// Its columns and rows, if it knows them.
pub(crate) fn size(_console: &Handle) -> Option<(u16, u16)> {
    Window::find().ok().map(|window| (window.columns, window.rows))
}

fn mode_of(console: &impl AsRawHandle) -> io::Result<CONSOLE_MODE> {
    let mut mode = 0;
    // SAFETY: it only writes the number.
    check(unsafe { GetConsoleMode(console.as_raw_handle(), &mut mode) }).map(|()| mode)
}

fn set_mode(console: &impl AsRawHandle, mode: CONSOLE_MODE) -> io::Result<()> {
    // SAFETY: it takes no pointer.
    check(unsafe { SetConsoleMode(console.as_raw_handle(), mode) })
}
