//! Serial ports, and the ptys that stand for them.

use std::io::{self, ErrorKind};
use std::path::Path;

use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;
use rustix::termios::{self, ControlModes, InputModes, OptionalActions, QueueSelector};
use serialport::{SerialPort, SerialPortInfo, StopBits, TTYPort};

use super::files;
use super::wait::Handle;
use crate::platform::PortError;

/// An open port: eight bits, no parity, no flow control, and no other user.
pub(crate) struct Port {
    /// For data. `control` is the same port, but blocks and cannot be waited on safely.
    pub(crate) data: Handle,
    control: TTYPort,
    /// A pty has no breaks or framing errors. Any other port marks them in its data (`PARMRK`).
    pub(crate) is_pty: bool,
}

impl Port {
    pub(crate) fn open(path: &str, baud: u32, stop_bits: StopBits) -> Result<Self, PortError> {
        Self::try_open(path, baud, stop_bits).map_err(|error| {
            match (error.kind(), Errno::from_io_error(&error)) {
                (ErrorKind::NotFound, _) | (_, Some(Errno::NODEV | Errno::NXIO)) => {
                    PortError::Missing
                }
                (ErrorKind::ResourceBusy | ErrorKind::WouldBlock, _) => PortError::Busy,
                (ErrorKind::PermissionDenied, _) => PortError::Forbidden,
                (_, Some(Errno::NOTTY | Errno::ISDIR)) => PortError::NotAPort,
                _ => PortError::Other(error),
            }
        })
    }

    fn try_open(path: &str, baud: u32, stop_bits: StopBits) -> io::Result<Self> {
        let data = open_unclaimed(path)?;
        let mut control = serialport::new(path, baud).stop_bits(stop_bits).open_native()?;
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
        // In the usual encoding where there is one, which `stty` can read.
        settings.set_speed(baud)?;
        termios::tcsetattr(&data, OptionalActions::Now, &settings)?;
        Ok(Self { data, control, is_pty })
    }

    /// For the modem lines and the break.
    pub(crate) fn control(&mut self) -> &mut dyn SerialPort {
        &mut self.control
    }

    /// How many bytes it has been given and has not yet put on the wire.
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

/// Whether the name is a pty's number, which passes to the next console that anyone opens.
pub(crate) fn is_numbered_pty(path: &Path) -> bool {
    path.starts_with("/dev/pts")
}

pub(crate) fn list() -> serialport::Result<Vec<SerialPortInfo>> {
    // serialport panics where there is no /sys, as in some containers.
    let can_list = !cfg!(target_os = "linux") || Path::new("/sys/class/tty").is_dir();
    if can_list { serialport::available_ports() } else { Ok(Vec::new()) }
}
