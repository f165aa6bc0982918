//! Named pipes that only this user, on this computer, can call.
//!
//! All users' pipes share one folder, so each takes a name that nobody could have taken first. A
//! file of the user's own holds that name, and goes when the process does.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Write};
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::{mem, process};

use windows_sys::Win32::Foundation::{
    ERROR_NO_DATA, ERROR_PIPE_BUSY, ERROR_PIPE_CONNECTED, ERROR_SHARING_VIOLATION, FALSE,
};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_FLAG_DELETE_ON_CLOSE, FILE_FLAG_FIRST_PIPE_INSTANCE, FILE_FLAG_OVERLAPPED,
    FILE_SHARE_READ, PIPE_ACCESS_DUPLEX, SECURITY_ANONYMOUS,
};
use windows_sys::Win32::System::Pipes::{
    ConnectNamedPipe, CreateNamedPipeW, PIPE_REJECT_REMOTE_CLIENTS, PIPE_UNLIMITED_INSTANCES,
    WaitNamedPipeW,
};

use super::access::OwnerOnly;
use super::calls::{code_of, own, wide};
use super::overlapped::Overlapped;
use super::stream::{CAPACITY, Stream};
use super::wait::{Handle, Ready, Waits};

const PREFIX: &str = r"\\.\pipe\glasshouse-";

/// How long a caller waits while the one before it is being answered.
const BUSY_MILLISECONDS: u32 = 1000;

pub(crate) struct Listener {
    _name_file: File,
    /// Gives a byte for each of the `callers`.
    handle: Handle,
    callers: Receiver<File>,
}

impl Listener {
    /// Takes the place of one that a power cut left. A live one gives `AddrInUse`.
    pub(crate) fn bind(path: &Path) -> io::Result<Self> {
        let mut options = File::options();
        options.write(true).create(true).truncate(true);
        options.share_mode(FILE_SHARE_READ).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
        let mut name_file = options.open(path).map_err(|error| match code_of(&error) {
            ERROR_SHARING_VIOLATION => ErrorKind::AddrInUse.into(),
            _ => error,
        })?;
        let name = format!("{PREFIX}{:016x}", RandomState::new().hash_one(process::id()));
        let file = new_instance(&name, FILE_FLAG_FIRST_PIPE_INSTANCE)?;
        name_file.write_all(name.as_bytes())?;

        let mut pipe = Overlapped::new(file)?;
        let (answered, callers) = mpsc::channel();
        let stream = Stream::stopped_by(&pipe.stop).helped_by(move |shared| {
            loop {
                // SAFETY: the pipe is open, and the operation is its own.
                match pipe.perform(|pipe, it| unsafe { ConnectNamedPipe(pipe, it) }) {
                    // The caller came before it was waited for, and may have gone again.
                    Err(error)
                        if matches!(code_of(&error), ERROR_PIPE_CONNECTED | ERROR_NO_DATA) => {}
                    outcome => _ = outcome?,
                }
                let caller = mem::replace(&mut pipe.file, new_instance(&name, 0)?);
                if answered.send(caller).is_err() || !shared.feed(&[0]) {
                    return Ok(());
                }
            }
        });
        Ok(Self { _name_file: name_file, handle: Handle::new(stream), callers })
    }

    /// Nobody can delete its file while it is open.
    pub(crate) fn has_its_name(&self) -> bool {
        true
    }

    pub(crate) fn watch(&self, waits: &mut Waits) {
        waits.read(&self.handle);
    }

    pub(crate) fn accept(&self, ready: &Ready) -> Option<Handle> {
        ready.can_read(&self.handle).then(|| self.handle.read(&mut [0]))?.ok()?;
        serve(self.callers.try_recv().ok()?).ok()
    }
}

pub(crate) fn call(path: &Path) -> io::Result<Handle> {
    let name = fs::read_to_string(path)?;
    if !name.strip_prefix(PREFIX).is_some_and(|it| it.bytes().all(|it| it.is_ascii_hexdigit())) {
        return Err(ErrorKind::ConnectionRefused.into());
    }
    let mut options = File::options();
    options.read(true).write(true).custom_flags(FILE_FLAG_OVERLAPPED);
    options.security_qos_flags(SECURITY_ANONYMOUS);
    // SAFETY: the name ends in a NUL.
    let comes_free = || unsafe { WaitNamedPipeW(wide(&name).as_ptr(), BUSY_MILLISECONDS) } != FALSE;
    loop {
        match options.open(&name) {
            Err(error) if code_of(&error) == ERROR_PIPE_BUSY && comes_free() => {}
            opened => return serve(opened?),
        }
    }
}

fn new_instance(name: &str, flags: u32) -> io::Result<File> {
    let name = wide(name);
    let owner = OwnerOnly::new()?;
    let size = CAPACITY as u32;
    // SAFETY: the name ends in a NUL, `owner` outlasts the call, and the handle is new.
    let pipe = unsafe {
        own(CreateNamedPipeW(
            name.as_ptr(),
            PIPE_ACCESS_DUPLEX | FILE_FLAG_OVERLAPPED | flags,
            PIPE_REJECT_REMOTE_CLIENTS,
            PIPE_UNLIMITED_INSTANCES,
            size,
            size,
            0,
            &owner.attributes(),
        ))
    };
    pipe.map(File::from)
}

fn serve(pipe: File) -> io::Result<Handle> {
    let reader = Arc::new(Overlapped::new(pipe)?);
    let writer = Arc::clone(&reader);
    let stream = Stream::stopped_by(&reader.stop).fed_by(move |shared| shared.feed_from(&*reader));
    Ok(Handle::new(stream.drained_by(move |bytes| (&*writer).write_all(bytes))))
}
