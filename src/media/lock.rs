//! Keeping other runs from writing to a file.

use std::fs::{File, TryLockError};
use std::ops::Deref;

use crate::platform::files;

/// A file that nobody else can lock until this is dropped.
pub(super) struct Locked(File);

impl Locked {
    /// `None` if someone else has it. A disk that has no locks is no reason to refuse the work.
    pub(super) fn new(file: File) -> Option<Self> {
        (!matches!(files::try_lock(&file), Err(TryLockError::WouldBlock))).then_some(Self(file))
    }
}

impl Deref for Locked {
    type Target = File;

    fn deref(&self) -> &File {
        &self.0
    }
}

impl Drop for Locked {
    /// Closing is not enough while a child that is being started shares the handle.
    fn drop(&mut self) {
        files::unlock(&self.0);
    }
}
