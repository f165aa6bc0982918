//! The identity, ownership and durability of files.

use std::fs::{self, File, Metadata, OpenOptions, Permissions, TryLockError};
use std::io::{self, Write};
use std::os::windows::fs::{FileExt, OpenOptionsExt};
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::{self, Component, Path, Prefix};
use std::thread;
use std::time::Duration;

use tempfile::{PathPersistError, TempPath};
use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_INVALID_FUNCTION, ERROR_LOCK_VIOLATION, ERROR_NOT_SUPPORTED,
    ERROR_SHARING_VIOLATION,
};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, PROTECTED_DACL_SECURITY_INFORMATION, SetKernelObjectSecurity,
};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_FLAG_BACKUP_SEMANTICS, FILE_SHARE_DELETE, FILE_SHARE_READ,
    FILE_SHARE_WRITE, FILE_TYPE_DISK, GetFileInformationByHandle, GetFileType, LockFile,
    ReOpenFile, UnlockFile, WRITE_DAC,
};

use super::access::OwnerOnly;
use super::calls::{check, code_of, own};

/// Whether a file can be [replaced](rename_over) while this process has it open.
pub(crate) const CAN_REPLACE_OPEN_FILE: bool = false;

/// Whether names that differ only in letter case lead to one file, on the usual kind of disk.
pub(crate) const IGNORES_CASE: bool = true;

/// A lock here keeps readers from the bytes under it, so it is put on one that no file reaches.
/// This is the upper half of its offset.
const LOCKED_BYTE: u32 = 1 << 30;

/// What a file is, by whichever of its names it was reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FileId {
    /// Or 0, where it is not known, as in Wine once an open file has been renamed.
    volume: u32,
    index: [u32; 2],
}

impl PartialEq for FileId {
    fn eq(&self, other: &Self) -> bool {
        let volumes = [self.volume, other.volume];
        self.index == other.index && (self.volume == other.volume || volumes.contains(&0))
    }
}

impl FileId {
    pub(crate) fn of(file: &File) -> io::Result<Self> {
        let mut found = BY_HANDLE_FILE_INFORMATION::default();
        // SAFETY: the file is open, and the structure is whole.
        check(unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut found) })?;
        Ok(Self {
            volume: found.dwVolumeSerialNumber,
            index: [found.nFileIndexHigh, found.nFileIndexLow],
        })
    }

    /// It opens no device, which would disturb a port or a pipe.
    pub(crate) fn at(path: &Path) -> io::Result<Self> {
        if is_device_name(path) {
            return Err(io::ErrorKind::Unsupported.into());
        }
        Self::of(
            &File::options().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)?,
        )
    }
}

/// Opening never waits here. Writing to a pipe or a device does.
pub(crate) fn without_waiting() -> OpenOptions {
    File::options()
}

/// A pipe that nobody reads does not exist here.
pub(crate) fn is_unread_pipe(path: &Path, error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::NotFound
        && reserved_device(path).is_some_and(|device| device.starts_with(r"PIPE\"))
}

/// Whether it is a file on a disk, and no pipe or device.
pub(crate) fn is_ordinary(file: &File) -> io::Result<bool> {
    // SAFETY: the file is open.
    Ok(unsafe { GetFileType(file.as_raw_handle()) } == FILE_TYPE_DISK)
}

/// Makes `options` open a file for [`append`]. One that may only be appended to could be neither
/// locked nor corrected.
pub(crate) fn for_appending(options: &mut OpenOptions) -> &mut OpenOptions {
    options.write(true)
}

/// Writes at the end of a file, wherever others have left that.
pub(crate) fn append(mut file: &File, bytes: &[u8]) -> io::Result<usize> {
    /// To the system, this offset means the end.
    const END: u64 = u64::MAX;
    if is_ordinary(file)? { file.seek_write(bytes, END) } else { file.write(bytes) }
}

/// A write has already waited for room.
pub(crate) fn await_room(_file: &File, _patience: Duration) -> io::Result<bool> {
    Ok(true)
}

/// Keeps out other locks, but no reader or writer.
pub(crate) fn try_lock(file: &File) -> Result<(), TryLockError> {
    // SAFETY: the file is open.
    check(unsafe { LockFile(file.as_raw_handle(), 0, LOCKED_BYTE, 1, 0) }).map_err(|error| {
        match code_of(&error) {
            ERROR_LOCK_VIOLATION => TryLockError::WouldBlock,
            _ => TryLockError::Error(error),
        }
    })
}

pub(crate) fn unlock(file: &File) {
    // SAFETY: the file is open.
    unsafe { UnlockFile(file.as_raw_handle(), 0, LOCKED_BYTE, 1, 0) };
}

/// Puts a new file in the place of whatever has this name, in one step. That is refused while
/// anyone has the old one open, as a virus scanner often has for a moment.
pub(crate) fn rename_over(new: TempPath, path: &Path) -> Result<(), PathPersistError> {
    const PAUSES: [u64; 5] = [10, 20, 40, 80, 160];
    let mut outcome = new.persist(path);
    for pause in PAUSES.map(Duration::from_millis) {
        match outcome {
            Err(PathPersistError { error, path: new })
                if matches!(code_of(&error), ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION) =>
            {
                thread::sleep(pause);
                outcome = new.persist(path);
            }
            _ => break,
        }
    }
    outcome
}

/// Here it is each [`append`] that goes to the end, and every other write to the position.
pub(crate) fn set_appending(_file: &File, _appends: bool) -> io::Result<()> {
    Ok(())
}

/// Standard output and standard error, with the positions that they have.
pub(crate) fn standard_streams() -> impl Iterator<Item = File> {
    let output = io::stdout();
    let errors = io::stderr();
    let streams = [output.as_handle(), errors.as_handle()].map(|it| it.try_clone_to_owned());
    streams.into_iter().flatten().map(File::from)
}

/// Options cannot say who may read. [`make_private`] follows before anything is written.
pub(crate) fn create_private(_options: &mut OpenOptions) {}

pub(crate) fn make_private(file: &File) -> io::Result<()> {
    let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    let part = DACL_SECURITY_INFORMATION | PROTECTED_DACL_SECURITY_INFORMATION;
    let owner = OwnerOnly::new()?;
    // SAFETY: the file is open, the second handle is new, and `owner` outlasts the call.
    let outcome = unsafe {
        own(ReOpenFile(file.as_raw_handle(), WRITE_DAC, sharing, 0))
            .and_then(|file| check(SetKernelObjectSecurity(file.as_raw_handle(), part, owner.0)))
    };
    // Some disks have no permissions.
    outcome
        .or_else(|error| if code_of(&error) == ERROR_ACCESS_DENIED { Err(error) } else { Ok(()) })
}

/// It inherits from the user's own folder, which is private.
pub(crate) fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::create_dir(path)
}

/// A new file has those that its folder hands down.
pub(crate) fn permissions_after(_old: Option<&Metadata>) -> Option<Permissions> {
    None
}

pub(crate) fn inherit_ownership(_file: &File, _old: &Metadata) {}

/// Makes a file outlast a power cut, on a disk that can be asked to.
pub(crate) fn sync_all(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if matches!(code_of(&error), ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED) => {
            Ok(())
        }
        result => result,
    }
}

/// Windows has no sync for the contents alone.
pub(crate) fn sync_data(file: &File) -> io::Result<()> {
    sync_all(file)
}

/// Makes the names in a folder outlast a power cut, on a disk that can be asked to.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    let opened = File::options().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(folder);
    _ = opened.and_then(|folder| folder.sync_all());
    Ok(())
}

/// Whether the name is one of the system's own, beside which no file can be made.
pub(crate) fn is_device_name(path: &Path) -> bool {
    reserved_device(path).is_some()
}

/// The device that a name stands for in every folder, which even asking about would disturb:
/// `NUL`, `LPT1`, `COM12`, or whatever follows `\\.\`.
pub(crate) fn reserved_device(path: &Path) -> Option<String> {
    let name = path.to_str()?.to_uppercase();
    if let Some(port) = com_port(&name) {
        return Some(port.to_owned());
    }
    let full = path::absolute(name).ok()?;
    let Some(Component::Prefix(prefix)) = full.components().next() else { return None };
    // `\\.\C:\` is only another way to a disk.
    matches!(prefix.kind(), Prefix::DeviceNS(device) if !device.to_string_lossy().ends_with(':'))
        .then(|| full.to_string_lossy().chars().skip(DEVICES.len()).collect())
}

/// The folder of all devices.
pub(super) const DEVICES: &str = r"\\.\";

/// `COM` and a number, in either case, without the colon that may follow.
pub(super) fn com_port(text: &str) -> Option<&str> {
    let name = text.strip_suffix(':').unwrap_or(text);
    let (kind, number) = name.split_at_checked(3)?;
    let is_number = !number.is_empty() && number.bytes().all(|it| it.is_ascii_digit());
    (kind.eq_ignore_ascii_case("COM") && is_number).then_some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_has_one_name_however_it_is_written() {
        let device = |name| reserved_device(Path::new(name));
        for name in ["COM12", "com12:", r"\\.\COM12"] {
            assert_eq!(device(name).as_deref(), Some("COM12"));
        }
        assert_eq!(device("nul").as_deref(), Some("NUL"));
        assert_eq!(["COM", "comet", r"C:\com12", r"\\.\C:\a"].map(device), [const { None }; 4]);
    }

    #[test]
    fn a_locked_file_can_be_read_and_added_to_but_not_locked() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("log");
        let open = || for_appending(&mut File::options()).create(true).open(&path).unwrap();
        let first = open();
        let second = open();
        try_lock(&first).unwrap();
        for (file, text) in [(&first, "A"), (&second, "B"), (&first, "C")] {
            append(file, text.as_bytes()).unwrap();
        }
        assert_eq!(fs::read(&path).unwrap(), b"ABC");
        assert!(matches!(try_lock(&second), Err(TryLockError::WouldBlock)));
        unlock(&first);
        try_lock(&second).unwrap();
    }
}
