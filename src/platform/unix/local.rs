//! Sockets that only this user, on this computer, can call.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::net::UnixListener;
use std::path::{Path, PathBuf};

use rustix::process::geteuid;
use socket2::{Domain, SockAddr, Socket, Type};

use super::files::FileId;
use super::kernel;
use super::wait::{Handle, Ready, Waits};

pub(crate) struct Listener {
    listener: UnixListener,
    handle: Handle,
    path: PathBuf,
    id: FileId,
}

impl Listener {
    /// Takes the place of one that a killed run left. A live one gives `AddrInUse`.
    pub(crate) fn bind(path: &Path) -> io::Result<Self> {
        let folder = path.parent().unwrap_or(Path::new("."));
        if folder.metadata()?.uid() != geteuid().as_raw() {
            return Err(io::Error::new(
                ErrorKind::PermissionDenied,
                "its folder is another user's",
            ));
        }
        // Not every system heeds a socket's own mode.
        fs::set_permissions(folder, Permissions::from_mode(0o700))?;
        if call(path).is_err_and(|error| error.kind() == ErrorKind::ConnectionRefused) {
            fs::remove_file(path)?;
        }
        let listener = by_short_name(path, |name| UnixListener::bind(name))?;
        let handle = Handle::new(listener.try_clone()?);
        let id = FileId::at(path)?;
        let this = Self { handle, listener, path: path.into(), id };
        fs::set_permissions(path, Permissions::from_mode(0o600))?;
        this.listener.set_nonblocking(true).map(|()| this)
    }

    /// Whether its name still leads to it, and has been neither deleted nor taken by another.
    pub(crate) fn has_its_name(&self) -> bool {
        FileId::at(&self.path).is_ok_and(|id| id == self.id)
    }

    pub(crate) fn watch(&self, waits: &mut Waits) {
        waits.read(&self.handle);
    }

    pub(crate) fn accept(&self, ready: &Ready) -> Option<Handle> {
        let (stream, _) = ready.can_read(&self.handle).then(|| self.listener.accept())?.ok()?;
        stream.set_nonblocking(true).ok()?;
        // The folder keeps out everyone but root, and this keeps out root too.
        (kernel::user_of(&stream) == Some(geteuid())).then(|| Handle::new(stream))
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        if self.has_its_name() {
            _ = fs::remove_file(&self.path);
        }
    }
}

/// It never waits, even for a run that has been stopped.
pub(crate) fn call(path: &Path) -> io::Result<Handle> {
    let socket = Socket::new(Domain::UNIX, Type::STREAM, None)?;
    socket.set_nonblocking(true)?;
    by_short_name(path, |name| socket.connect(&SockAddr::unix(name)?))?;
    Ok(Handle::new(socket))
}

/// A socket's name holds about 100 bytes. Linux can reach a deeper folder through a descriptor.
fn by_short_name<T>(path: &Path, open: impl Fn(&Path) -> io::Result<T>) -> io::Result<T> {
    match (open(path), path.parent().zip(path.file_name())) {
        (Err(error), Some((folder, name)))
            if error.kind() == ErrorKind::InvalidInput && cfg!(target_os = "linux") =>
        {
            let folder = File::open(folder)?;
            open(&Path::new("/proc/self/fd").join(folder.as_raw_fd().to_string()).join(name))
        }
        (outcome, _) => outcome,
    }
}
