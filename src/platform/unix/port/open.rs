//! Opening a port and setting it up.

use std::io::{self, ErrorKind};
use std::path::Path;

use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;
use rustix::termios::{self, ControlModes, InputModes, OptionalActions, QueueSelector};
use serialport::{SerialPort, StopBits, TTYPort};

use super::folders::{IS_MACOS, SystemFolders, is_numbered_pty};
use super::holders::{self, OpenFiles};
use super::list;
use super::lock::PortLock;
use crate::platform::{Handle, PortError, files, ports};

/// An open port: eight bits, no parity, no flow control, and no other user.
pub(crate) struct Port {
    /// It goes first, since a pty's number is another's as soon as the pty is closed.
    _lock: PortLock,
    /// For data. `control` is the same port, but blocks and cannot be waited on safely.
    pub(crate) data: Handle,
    control: TTYPort,
    /// A pty has no breaks or framing errors. Any other port marks them in its data (`PARMRK`).
    pub(crate) is_pty: bool,
    pub(crate) driver: Option<String>,
    /// The rate that the driver claims to have set, which may not be the true one.
    pub(crate) reported_baud: u32,
}

impl Port {
    pub(crate) fn open(path: &str, baud: u32, stop_bits: StopBits) -> Result<Self, PortError> {
        let folders = SystemFolders::find();
        let file = Path::new(path);
        let lock =
            PortLock::take(&folders, file).map_err(|holder| PortError::Busy(Some(holder)))?;
        let driver = if IS_MACOS { ports::chip_of(path) } else { list::driver(&folders, file) };
        Self::try_open(path, baud, stop_bits, lock, driver).map_err(|error| {
            match (error.kind(), Errno::from_io_error(&error)) {
                (ErrorKind::NotFound, _) | (_, Some(Errno::NODEV | Errno::NXIO)) => {
                    PortError::Missing
                }
                (ErrorKind::ResourceBusy | ErrorKind::WouldBlock, _) => PortError::Busy(
                    holders::by_flock(&folders, file)
                        .or_else(|| OpenFiles::read(&folders).holder(&folders, file)),
                ),
                (ErrorKind::PermissionDenied, _) => PortError::Forbidden,
                (_, Some(Errno::NOTTY | Errno::ISDIR)) => PortError::NotAPort,
                _ => PortError::Other(error),
            }
        })
    }

    fn try_open(
        path: &str,
        baud: u32,
        stop_bits: StopBits,
        lock: PortLock,
        driver: Option<String>,
    ) -> io::Result<Self> {
        let data = open_unclaimed(path)?;
        // On macOS serialport sets any rate but 0 with IOSSIOSPEED, which a pty refuses.
        let first_baud = if IS_MACOS { 0 } else { baud };
        let mut control = serialport::new(path, first_baud).stop_bits(stop_bits).open_native()?;
        let is_pty = is_numbered_pty(&Path::new(path).canonicalize()?);
        if is_pty {
            // A pty would stay exclusive after `kill -9`. The lock that is left still guards it.
            control.set_exclusive(false)?;
        }
        let mut settings = termios::tcgetattr(&data)?;
        // A pty is much faster unmarked.
        settings.input_modes =
            if is_pty { InputModes::empty() } else { InputModes::PARMRK | InputModes::INPCK };
        // DTR drops however this process ends.
        settings.control_modes |= ControlModes::HUPCL;
        if IS_MACOS && !is_pty {
            // Only IOSSIOSPEED takes an odd rate, and it must come last.
            termios::tcsetattr(&data, OptionalActions::Now, &settings)?;
            control.set_baud_rate(baud)?;
        } else {
            // In the usual encoding where there is one, which `stty` can read.
            settings.set_speed(baud)?;
            termios::tcsetattr(&data, OptionalActions::Now, &settings)?;
        }
        let reported_baud = termios::tcgetattr(&data)?.output_speed();
        Ok(Self { _lock: lock, data, control, is_pty, driver, reported_baud })
    }

    /// For the modem's own lines and the break.
    pub(crate) fn control(&mut self) -> &mut dyn SerialPort {
        &mut self.control
    }

    pub(crate) fn set_dtr(&mut self, level: bool) -> serialport::Result<()> {
        self.control.write_data_terminal_ready(level)
    }

    pub(crate) fn set_rts(&mut self, level: bool) -> serialport::Result<()> {
        self.control.write_request_to_send(level)
    }

    /// How many bytes it has been given and has not yet put on the wire, at the most: cdc-acm
    /// counts a whole buffer, commonly 1,280 bytes, for each write.
    pub(crate) fn unsent(&self) -> usize {
        self.control.bytes_to_write().map_or(0, |count| count as usize)
    }
}

impl Drop for Port {
    /// Closing a port would wait for its output.
    fn drop(&mut self) {
        if !self.is_pty && self.unsent() > 0 {
            _ = termios::tcflush(&self.data, QueueSelector::OFlush);
        }
    }
}

/// Opens a port that no other program holds. Left to serialport, the reasons for failing
/// would be blurred, and the attempt would undo the holder's exclusive use.
fn open_unclaimed(path: &str) -> io::Result<Handle> {
    let port = files::without_waiting().read(true).write(true).open(path)?;
    if !termios::isatty(&port) {
        return Err(Errno::NOTTY.into());
    }
    flock(&port, FlockOperation::NonBlockingLockExclusive)?;
    flock(&port, FlockOperation::Unlock)?;
    Ok(Handle::new(port))
}
