//! What calls on the system have in common: results, strings, handles and events.

use std::ffi::OsStr;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsHandle, AsRawHandle, BorrowedHandle, FromRawHandle, OwnedHandle};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, ptr};

use windows_sys::Win32::Foundation::{
    FALSE, HANDLE, INVALID_HANDLE_VALUE, WAIT_FAILED, WAIT_TIMEOUT,
};
use windows_sys::Win32::System::Threading::{
    CreateEventW, INFINITE, SetEvent, WaitForMultipleObjects,
};
use windows_sys::core::BOOL;

pub(super) fn check(succeeded: BOOL) -> io::Result<()> {
    if succeeded == FALSE { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// The system's number for an error, or 0.
pub(super) fn code_of(error: &io::Error) -> u32 {
    error.raw_os_error().map_or(0, i32::cast_unsigned)
}

/// Takes what a call that makes a handle has just returned.
///
/// # Safety
/// Nothing else may close it.
pub(super) unsafe fn own(handle: HANDLE) -> io::Result<OwnedHandle> {
    if handle.is_null() || handle == INVALID_HANDLE_VALUE {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: it is open, and the caller gives it up.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}

/// In UTF-16, with a NUL at its end.
pub(super) fn wide(text: impl AsRef<OsStr>) -> Vec<u16> {
    text.as_ref().encode_wide().chain([0]).collect()
}

pub(super) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Which is the first of these to be signalled, unless the time runs out.
pub(super) fn await_any<const N: usize>(
    handles: [BorrowedHandle<'_>; N],
    longest: Option<Duration>,
) -> io::Result<Option<usize>> {
    let handles = handles.map(|handle| handle.as_raw_handle());
    let millis = longest.and_then(|span| span.as_millis().try_into().ok()).unwrap_or(INFINITE);
    // SAFETY: there are that many handles, and they are borrowed.
    match unsafe { WaitForMultipleObjects(N as u32, handles.as_ptr(), FALSE, millis) } {
        WAIT_FAILED => Err(io::Error::last_os_error()),
        WAIT_TIMEOUT => Ok(None),
        index => Ok(Some(index as usize)),
    }
}

/// A flag that a thread can wait for together with other handles.
pub(super) struct Event(OwnedHandle);

impl Event {
    /// One that stays set.
    pub(super) fn lasting() -> io::Result<Self> {
        Self::new(true)
    }

    /// One that is cleared by the wait that it ends.
    pub(super) fn passing() -> io::Result<Self> {
        Self::new(false)
    }

    fn new(stays_set: bool) -> io::Result<Self> {
        // SAFETY: the pointers are optional, and the handle is new.
        unsafe { own(CreateEventW(ptr::null(), stays_set.into(), FALSE, ptr::null())).map(Self) }
    }

    pub(super) fn set(&self) {
        // SAFETY: the handle is open.
        unsafe { SetEvent(self.raw()) };
    }

    /// Says whether it was set within `longest`.
    pub(super) fn wait(&self, longest: Duration) -> bool {
        !matches!(await_any([self.as_handle()], Some(longest)), Ok(None))
    }

    pub(super) fn raw(&self) -> HANDLE {
        self.0.as_raw_handle()
    }
}

impl AsHandle for Event {
    fn as_handle(&self) -> BorrowedHandle<'_> {
        self.0.as_handle()
    }
}
