//! Ctrl-C, a logoff, the closing of the window and a change in its size, for the event loop to wait on.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Once};
use std::{io, process, thread};

use windows_sys::Win32::Foundation::{STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::System::Console::{
    CTRL_BREAK_EVENT, CTRL_C_EVENT, CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT, SetConsoleCtrlHandler,
};
use windows_sys::core::BOOL;

use super::calls::lock;
use super::logoff;
use super::stream::{Shared, Stream};
use super::wait::{Handle, Ready, Waits};
use crate::platform::{SystemEvent, Termination};

/// An event travels as a byte: the system's number for it, or this.
const RESIZED: u8 = u8::MAX;

static LISTENER: Mutex<Option<Arc<Shared>>> = Mutex::new(None);

/// Even a raw console reports Ctrl-Break, which must not end a run in the middle of typing.
pub(super) static IGNORES_CTRL_BREAK: AtomicBool = AtomicBool::new(false);

impl Termination {
    /// The console has gone, whether or not the system has said so.
    pub(crate) const HANG_UP: Self = Self(CTRL_CLOSE_EVENT.cast_signed());

    /// Ends the process as it would have ended, had it not stayed to tidy up.
    pub(crate) fn comply(self) {
        process::exit(STATUS_CONTROL_C_EXIT);
    }
}

pub(crate) struct SystemEvents(Handle);

impl SystemEvents {
    pub(crate) fn catch() -> io::Result<Self> {
        static HANDLER: Once = Once::new();
        let stream = Stream::default();
        *lock(&LISTENER) = Some(stream.shared());
        // SAFETY: the handler may run on any thread, at any time.
        HANDLER.call_once(|| _ = unsafe { SetConsoleCtrlHandler(Some(on_control), TRUE) });
        logoff::watch(|| _ = on_control(CTRL_LOGOFF_EVENT));
        Ok(Self(Handle::new(stream)))
    }

    /// Windows has no limit on a file's size that would end the process.
    pub(crate) fn survive_size_limit() -> io::Result<()> {
        Ok(())
    }

    /// Windows has no job control.
    pub(crate) fn ask_to_suspend() -> bool {
        false
    }

    pub(crate) fn stop() {}

    pub(crate) fn watch(&self, waits: &mut Waits) {
        waits.read(&self.0);
    }

    /// The gravest event that has come.
    pub(crate) fn take(&mut self, ready: &Ready) -> Option<SystemEvent> {
        let mut codes = [0; 64];
        let count = ready.can_read(&self.0).then(|| self.0.read(&mut codes))?.ok()?;
        let events = codes[..count].iter().map(|&code| match code {
            RESIZED => SystemEvent::Resized,
            _ => SystemEvent::Terminated(Termination(code.into())),
        });
        events.min()
    }
}

pub(super) fn report_resize() {
    report(RESIZED);
}

/// Says whether anybody is listening.
fn report(code: u8) -> bool {
    let listener = lock(&LISTENER).clone();
    listener.is_some_and(|listener| listener.feed(&[code]))
}

extern "system" fn on_control(event: u32) -> BOOL {
    if event == CTRL_BREAK_EVENT && IGNORES_CTRL_BREAK.load(Ordering::Relaxed) {
        return TRUE;
    }
    let is_heard = report(event as u8);
    // After any other, returning would end the process before it had tidied up.
    if is_heard && !matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT) {
        loop {
            thread::park();
        }
    }
    is_heard.into()
}
