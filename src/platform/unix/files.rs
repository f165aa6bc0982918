//! The identity, ownership and durability of files.

use std::fs::{DirBuilder, File, Metadata, OpenOptions, Permissions, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{
    DirBuilderExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown,
};
use std::path::Path;
use std::time::Duration;

use rustix::fs::{OFlags, fcntl_setfl, fsync};
use rustix::io::{Errno, retry_on_intr};
use tempfile::{PathPersistError, TempPath};

use super::wait::Handle;

/// Whether a file can be [replaced](rename_over) while this process has it open.
pub(crate) const CAN_REPLACE_OPEN_FILE: bool = true;

/// Whether names that differ only in letter case lead to one file, on the usual kind of disk.
pub(crate) const IGNORES_CASE: bool = cfg!(target_os = "macos");

/// What a file is, by whichever of its names it was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FileId(u64, u64);

impl FileId {
    pub(crate) fn of(file: &File) -> io::Result<Self> {
        file.metadata().map(|found| Self(found.dev(), found.ino()))
    }

    /// It does not open the file, which would disturb a port or a pipe.
    pub(crate) fn at(path: &Path) -> io::Result<Self> {
        path.metadata().map(|found| Self(found.dev(), found.ino()))
    }
}

/// Options with which neither opening a pipe or a port nor writing to it waits for its other end.
pub(crate) fn without_waiting() -> OpenOptions {
    let mut options = File::options();
    options.custom_flags((OFlags::NONBLOCK | OFlags::NOCTTY).bits().cast_signed());
    options
}

/// Whether opening `path` [without waiting](without_waiting) failed for want of a pipe's reader.
pub(crate) fn is_unread_pipe(path: &Path, error: &io::Error) -> bool {
    Errno::from_io_error(error) == Some(Errno::NXIO)
        && path.metadata().is_ok_and(|found| found.file_type().is_fifo())
}

/// Whether it is a file on a disk, and no pipe or device.
pub(crate) fn is_ordinary(file: &File) -> io::Result<bool> {
    file.metadata().map(|found| found.is_file())
}

/// Makes `options` open a file for [`append`].
pub(crate) fn for_appending(options: &mut OpenOptions) -> &mut OpenOptions {
    options.append(true)
}

/// Writes at the end of a file, wherever others have left that.
pub(crate) fn append(mut file: &File, bytes: &[u8]) -> io::Result<usize> {
    file.write(bytes)
}

/// Waits until a pipe or a device takes more. Says whether it did within `patience`.
pub(crate) fn await_room(file: &File, patience: Duration) -> io::Result<bool> {
    Ok(Handle::new(file.try_clone()?).await_room(patience))
}

/// Keeps out other locks, but no reader or writer.
pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
    file.try_lock()
}

pub(crate) fn unlock(file: &File) {
    _ = file.unlock();
}

/// Puts a new file in the place of whatever has this name, in one step.
pub(crate) fn rename_over(new: TempPath, path: &Path) -> Result<(), PathPersistError> {
    new.persist(path)
}

/// Makes a file's writes go to its end, or to its position. Either way they may then wait.
pub(crate) fn set_appending(file: &File, appends: bool) -> io::Result<()> {
    Ok(fcntl_setfl(file, if appends { OFlags::APPEND } else { OFlags::empty() })?)
}

/// Standard output and standard error, with the positions that they have.
pub(crate) fn standard_streams() -> impl Iterator<Item = File> {
    let streams =
        [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    streams.into_iter().flatten().map(File::from)
}

/// Makes the files that `options` creates unreadable to other users.
pub(crate) fn create_private(options: &mut OpenOptions) {
    options.mode(0o600);
}

pub(crate) fn make_private(file: &File) -> io::Result<()> {
    file.set_permissions(Permissions::from_mode(0o600))
}

pub(crate) fn create_private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().mode(0o700).create(path)
}

/// The permissions to ask for a new file that is to succeed `old`. The umask is taken from them.
pub(crate) fn permissions_after(old: Option<&Metadata>) -> Option<Permissions> {
    Some(Permissions::from_mode(old.map_or(0o666, MetadataExt::mode)))
}

/// Gives a file the group, owner and mode of another, each as far as this user may.
pub(crate) fn inherit_ownership(file: &File, old: &Metadata) {
    // Apart, since any member may choose the group but only root the owner.
    _ = fchown(file, None, Some(old.gid()));
    _ = fchown(file, Some(old.uid()), None);
    // Some disks have no modes.
    _ = file.set_permissions(old.permissions());
}

/// Makes a file outlast a power cut, as far as its disk can.
pub(crate) fn sync_all(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|refusal| sync_plainly(file, refusal))
}

/// The same for its contents alone.
pub(crate) fn sync_data(file: &File) -> io::Result<()> {
    file.sync_data().or_else(|refusal| sync_plainly(file, refusal))
}

/// On macOS the library asks for a full sync, which a network share refuses. Some disks have no
/// sync of any kind. A sync that was tried and failed is not tried again, since that would pass.
fn sync_plainly(file: &File, refusal: io::Error) -> io::Result<()> {
    let lacking = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::INVAL, Errno::NOTTY, Errno::NOSYS];
    if !Errno::from_io_error(&refusal).is_some_and(|error| lacking.contains(&error)) {
        return Err(refusal);
    }
    match retry_on_intr(|| fsync(file)) {
        Err(error) if !lacking.contains(&error) => Err(error.into()),
        _ => Ok(()),
    }
}

/// Makes the names in a folder outlast a power cut.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder).and_then(|folder| sync_all(&folder)) {
        // Not every folder can be opened.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        result => result,
    }
}

/// Whether the name is one of the system's own, beside which no file can be made.
pub(crate) fn is_device_name(path: &Path) -> bool {
    path.parent()
        .is_some_and(|folder| folder == Path::new("/dev") || folder == Path::new("/dev/fd"))
}

/// The device that a name stands for in every folder, which even asking about would disturb.
pub(crate) fn reserved_device(_path: &Path) -> Option<String> {
    None
}
