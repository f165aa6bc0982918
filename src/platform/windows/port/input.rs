//! Reading a port, and putting its breaks among its data.
//!
//! Windows says only that there has been a break. Most drivers also deliver a NUL for it.

use std::io::{self, Read};
use std::os::windows::io::AsRawHandle;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use windows_sys::Win32::Devices::Communication::{
    CE_BREAK, COMSTAT, ClearCommError, EV_BREAK, SetCommMask, WaitCommEvent,
};

use crate::platform::windows::calls::check;
use crate::platform::windows::overlapped::Overlapped;
use crate::platform::windows::stream::{CAPACITY, Shared};

const MARK: u8 = 0xFF;
const BREAK: [u8; 3] = [MARK, 0, 0];

/// How long a break's NUL has to come. An FTDI adapter holds data back for 16 ms.
const NUL_DELAY: Duration = Duration::from_millis(30);

/// The pause after an empty read, from a driver that does not wait as it was asked to.
const PAUSE: Duration = Duration::from_millis(10);

pub(super) struct Input {
    pub(super) port: Overlapped,
    /// There has been a break that is not yet marked.
    has_break: AtomicBool,
}

impl Input {
    pub(super) fn new(port: Overlapped) -> Self {
        Self { port, has_break: AtomicBool::new(false) }
    }

    /// How many bytes are in the driver's queues. Asking makes it forget a break, so that is noted.
    pub(super) fn ask_driver(&self) -> io::Result<COMSTAT> {
        let mut errors = 0;
        let mut status = COMSTAT::default();
        // SAFETY: the port is open, and both places are whole.
        check(unsafe { ClearCommError(self.port.file.as_raw_handle(), &mut errors, &mut status) })?;
        self.has_break.fetch_or(errors & CE_BREAK != 0, Ordering::Relaxed);
        Ok(status)
    }

    fn take_break(&self) -> bool {
        _ = self.ask_driver();
        self.has_break.swap(false, Ordering::Relaxed)
    }

    pub(super) fn read_data(&self, shared: &Shared) -> io::Result<()> {
        let mut buffer = [0; CAPACITY];
        loop {
            // Not every driver ends a read early as it was asked to, so this asks for what is there.
            let arrived = self.ask_driver().map_or(0, |queues| queues.cbInQue as usize);
            let count = (&self.port).read(&mut buffer[..arrived.clamp(1, CAPACITY)])?;
            let data = &buffer[..count];
            let is_over = match data {
                [] => self.ask_driver().is_err() || self.port.stop.wait(PAUSE),
                _ => !shared.feed(&marked(data, data.contains(&0) && self.take_break())),
            };
            if is_over {
                return Ok(());
            }
        }
    }

    /// Marks the breaks for which no NUL comes.
    pub(super) fn watch_for_breaks(&self, shared: &Shared) -> io::Result<()> {
        // SAFETY: the port is open.
        check(unsafe { SetCommMask(self.port.file.as_raw_handle(), EV_BREAK) })?;
        let mut events = 0;
        loop {
            // SAFETY: `events` outlasts the operation.
            self.port.perform(|port, it| unsafe { WaitCommEvent(port, &raw mut events, it) })?;
            if self.port.stop.wait(NUL_DELAY) || self.take_break() && !shared.feed(&BREAK) {
                return Ok(());
            }
        }
    }
}

/// The data with each `FF` doubled, and its last NUL as a break if there has been one.
fn marked(data: &[u8], has_break: bool) -> Vec<u8> {
    let break_at = data.iter().rposition(|&byte| byte == 0).filter(|_| has_break);
    let pieces = data.iter().enumerate().flat_map(|(at, byte)| match byte {
        _ if Some(at) == break_at => &BREAK[..],
        &MARK => &[MARK, MARK],
        _ => std::slice::from_ref(byte),
    });
    pieces.copied().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_break_takes_the_place_of_its_nul_and_is_told_from_data() {
        assert_eq!(marked(b"\0A\xFF\0B", false), b"\0A\xFF\xFF\0B");
        assert_eq!(marked(b"\0A\xFF\0B", true), b"\0A\xFF\xFF\xFF\0\0B");
    }
}
