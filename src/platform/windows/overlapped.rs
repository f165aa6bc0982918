//! A port or a named pipe that one thread can read while another writes, until both are stopped.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::ptr;
use std::sync::Arc;

use windows_sys::Win32::Foundation::{ERROR_IO_PENDING, HANDLE, TRUE};
use windows_sys::Win32::Storage::FileSystem::{ReadFile, WriteFile};
use windows_sys::Win32::System::IO::{CancelIoEx, GetOverlappedResult, OVERLAPPED};
use windows_sys::core::BOOL;

use super::calls::{Event, await_any, check, code_of};

pub(super) struct Overlapped {
    /// Opened with `FILE_FLAG_OVERLAPPED`.
    pub(super) file: File,
    pub(super) stop: Arc<Event>,
}

impl Overlapped {
    pub(super) fn new(file: File) -> io::Result<Self> {
        Ok(Self { file, stop: Arc::new(Event::lasting()?) })
    }

    /// Starts an operation, and returns only when the system has done with it, so that it may
    /// use the caller's memory. Gives the count of bytes.
    pub(super) fn perform(
        &self,
        start: impl FnOnce(HANDLE, *mut OVERLAPPED) -> BOOL,
    ) -> io::Result<usize> {
        let file = self.file.as_raw_handle();
        let done = Event::lasting()?;
        let mut operation = OVERLAPPED { hEvent: done.raw(), ..OVERLAPPED::default() };
        let operation = &raw mut operation;
        let mut count = 0;
        if let Err(error) = check(start(file, operation)) {
            if code_of(&error) != ERROR_IO_PENDING {
                return Err(error);
            }
            if !matches!(await_any([done.as_handle(), self.stop.as_handle()], None), Ok(Some(0))) {
                // SAFETY: the operation was started on this file.
                unsafe { CancelIoEx(file, operation) };
            }
        }
        // SAFETY: the same.
        check(unsafe { GetOverlappedResult(file, operation, &mut count, TRUE) })?;
        Ok(count as usize)
    }
}

fn length(bytes: &[u8]) -> u32 {
    bytes.len().try_into().unwrap_or(u32::MAX)
}

impl Read for &Overlapped {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = length(buffer);
        let start = buffer.as_mut_ptr();
        // SAFETY: the buffer outlasts the operation.
        self.perform(|file, it| unsafe { ReadFile(file, start, most, ptr::null_mut(), it) })
    }
}

impl Write for &Overlapped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = length(bytes);
        let start = bytes.as_ptr();
        // SAFETY: the bytes outlast the operation.
        self.perform(|file, it| unsafe { WriteFile(file, start, count, ptr::null_mut(), it) })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
