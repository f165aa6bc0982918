//! The device under a console.

use std::io;
use std::time::Duration;

use anyhow::Context;

use crate::platform::{self, Handle, Ready, Waits};

/// The alternate screen, no wrapping, bracketed paste, and xterm's Alt as a prefix of Esc.
pub(super) const ENTER: &str = "\x1b[?1049h\x1b[?7l\x1b[?2004h\x1b[?1036s\x1b[?1036h";

/// Undoes [`ENTER`], and whatever the painter may have set: mouse, colours and cursor.
/// It clears first, for a console with no alternate screen, and for tmux after a resize.
const LEAVE: &str = "\x1b[?1006l\x1b[?1000l\x1b[?1036r\x1b[?2004l\x1b[?7h\x1b[0m\x1b[0 q\x1b[?25h\x1b[H\x1b[J\x1b[?1049l";

/// How long leaving waits for a console that takes nothing.
const PATIENCE: Duration = Duration::from_secs(1);

/// Carries bytes to and from a user. No call waits.
pub(in crate::ui) trait Tty {
    fn watch(&self, waits: &mut Waits, wants_room: bool);

    /// Reads what has been typed. Nothing means that the user has gone.
    fn read(&mut self, ready: &Ready, buffer: &mut [u8]) -> io::Result<usize>;

    /// Writes as much as is taken now, and leaves the rest.
    fn write_some(&mut self, unwritten: &mut Vec<u8>) -> io::Result<usize>;

    /// Takes it over again, and gives its columns and rows if it knows them.
    fn reclaim(&mut self) -> Option<(u16, u16)>;

    fn has_resized(&mut self) -> bool {
        false
    }

    fn release(&mut self) {}

    /// Gives it back until [`Self::reclaim`].
    fn suspend(&mut self) {}
}

/// This process's own, which is given back however the run ends.
pub(in crate::ui) struct OwnTty {
    handle: Handle,
    is_suspended: bool,
}

impl OwnTty {
    pub(in crate::ui) fn take_over() -> anyhow::Result<Self> {
        let handle = platform::console::take_over().context("cannot take over the console")?;
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            platform::console::abandon(LEAVE);
            report_panic(panic);
        }));
        Ok(Self { handle, is_suspended: false })
    }

    pub(in crate::ui) fn watch_room(&self, waits: &mut Waits) {
        waits.write(&self.handle);
    }
}

impl Tty for OwnTty {
    fn watch(&self, waits: &mut Waits, wants_room: bool) {
        waits.read(&self.handle);
        if wants_room {
            self.watch_room(waits);
        }
    }

    fn read(&mut self, ready: &Ready, buffer: &mut [u8]) -> io::Result<usize> {
        if ready.can_read(&self.handle) {
            self.handle.read(buffer)
        } else {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }

    fn write_some(&mut self, unwritten: &mut Vec<u8>) -> io::Result<usize> {
        self.handle.write_some(unwritten)
    }

    fn reclaim(&mut self) -> Option<(u16, u16)> {
        if std::mem::take(&mut self.is_suspended)
            && let Ok(handle) = platform::console::take_over()
        {
            self.handle = handle;
            _ = self.handle.write_some(&mut Vec::from(ENTER));
        }
        platform::console::reclaim(&self.handle);
        platform::console::size(&self.handle)
    }

    fn suspend(&mut self) {
        platform::console::give_back(&self.handle, LEAVE, PATIENCE);
        self.is_suspended = true;
    }
}

impl Drop for OwnTty {
    fn drop(&mut self) {
        // After a panic the hook has done this, and doing it again would hide the message.
        if std::thread::panicking() {
            return;
        }
        drop(std::panic::take_hook());
        platform::console::give_back(&self.handle, LEAVE, PATIENCE);
    }
}
