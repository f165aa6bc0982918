//! Opening a port and setting it up.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle, IntoRawHandle};
use std::path::is_separator;
use std::sync::Arc;
use std::time::Duration;

use serialport::{COMPort, SerialPort, StopBits};
use windows_sys::Win32::Devices::Communication::{
    COMMTIMEOUTS, DCB, GetCommState, NOPARITY, ONESTOPBIT, PURGE_TXCLEAR, PurgeComm, SetCommState,
    SetCommTimeouts, SetupComm, TWOSTOPBITS,
};
use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION};
use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_OVERLAPPED;

use super::input::Input;
use crate::platform::windows::calls::{check, code_of};
use crate::platform::windows::files::{DEVICES, reserved_device};
use crate::platform::windows::overlapped::Overlapped;
use crate::platform::windows::stream::Stream;
use crate::platform::{Handle, PortError, ports};
use crate::terminal::ascii::{DC1, DC3};

/// The flags of a `DCB` with only `fBinary` set: no flow control, no parity check, no byte dropped
/// or replaced, and no halt after an error.
const BINARY: u32 = 1;

/// The size asked for the driver's queues.
const QUEUE: u32 = 64 * 1024;

/// A read returns as soon as there is a byte, and waits weeks for one. A write has no limit.
const TIME_OUTS: COMMTIMEOUTS = COMMTIMEOUTS {
    ReadIntervalTimeout: u32::MAX,
    ReadTotalTimeoutMultiplier: u32::MAX,
    ReadTotalTimeoutConstant: u32::MAX / 2,
    WriteTotalTimeoutMultiplier: 0,
    WriteTotalTimeoutConstant: 0,
};

/// How long closing waits for a driver to give up its reads and writes.
const PATIENCE: Duration = Duration::from_secs(1);

/// An open port: eight bits, no parity, no flow control, and no other user.
pub(crate) struct Port {
    /// Breaks are marked in the data, as `PARMRK` marks them on Unix.
    pub(crate) data: Handle,
    control: COMPort,
    /// The level that it was last given.
    dtr: bool,
    input: Arc<Input>,
    pub(crate) is_pty: bool,
    pub(crate) driver: Option<String>,
    /// The rate that the driver claims to have set, which may not be the true one.
    pub(crate) reported_baud: u32,
}

impl Port {
    pub(crate) fn open(path: &str, baud: u32, stop_bits: StopBits) -> Result<Self, PortError> {
        // A bare name is a device's, such as com0com's CNCA0.
        let name = match reserved_device(path.as_ref()) {
            Some(name) => name,
            None if !path.contains(is_separator) => path.to_owned(),
            None if std::fs::exists(path).unwrap_or(true) => return Err(PortError::NotAPort),
            None => return Err(PortError::Missing),
        };
        let mut options = File::options();
        options.read(true).write(true).share_mode(0).custom_flags(FILE_FLAG_OVERLAPPED);
        let file =
            options.open(format!("{DEVICES}{name}")).map_err(|error| match code_of(&error) {
                ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION => PortError::Busy(None),
                _ if error.kind() == ErrorKind::NotFound => PortError::Missing,
                _ => PortError::Other(error),
            })?;
        let settings = DCB {
            BaudRate: baud,
            _bitfield: BINARY,
            ByteSize: 8,
            Parity: NOPARITY,
            StopBits: if stop_bits == StopBits::Two { TWOSTOPBITS } else { ONESTOPBIT },
            // They are not used, but a driver may leave them equal, and that is refused.
            XonChar: DC1.cast_signed(),
            XoffChar: DC3.cast_signed(),
            ..settings_of(&file).map_err(|_| PortError::NotAPort)?
        };
        Self::set_up(file, &settings, ports::chip_of(&name)).map_err(PortError::Other)
    }

    fn set_up(file: File, settings: &DCB, driver: Option<String>) -> io::Result<Self> {
        // SAFETY: the port is open, and the structures are whole.
        unsafe {
            // Only a wish.
            SetupComm(file.as_raw_handle(), QUEUE, QUEUE);
            check(SetCommState(file.as_raw_handle(), settings))?;
            check(SetCommTimeouts(file.as_raw_handle(), &TIME_OUTS))?;
        }
        let reported_baud = settings_of(&file)?.BaudRate;
        // SAFETY: the copy of the handle is given up to it.
        let mut control = unsafe { COMPort::from_raw_handle(file.try_clone()?.into_raw_handle()) };
        let input = Arc::new(Input::new(Overlapped::new(file)?));
        let [reader, writer, watcher] = [&input; 3].map(Arc::clone);
        let mut stream = Stream::stopped_by(&input.port.stop)
            .fed_by(move |shared| reader.read_data(shared))
            .drained_by(move |bytes| (&writer.port).write_all(bytes));
        // What has no modem lines is no real port, and has no breaks.
        if control.read_carrier_detect().is_ok() {
            stream = stream.helped_by(move |shared| watcher.watch_for_breaks(shared));
        }
        Ok(Self {
            data: Handle::new(stream),
            control,
            dtr: false,
            input,
            is_pty: false,
            driver,
            reported_baud,
        })
    }

    /// For the modem's own lines and the break.
    pub(crate) fn control(&mut self) -> &mut dyn SerialPort {
        &mut self.control
    }

    pub(crate) fn set_dtr(&mut self, level: bool) -> serialport::Result<()> {
        self.dtr = level;
        self.control.write_data_terminal_ready(level)
    }

    /// The driver of a CDC-ACM adapter sends RTS only along with DTR, so that is written again.
    pub(crate) fn set_rts(&mut self, level: bool) -> serialport::Result<()> {
        self.control.write_request_to_send(level)?;
        self.set_dtr(self.dtr)
    }

    /// How many bytes it has been given and has not yet put on the wire, at the most.
    pub(crate) fn unsent(&self) -> usize {
        let in_driver = self.input.ask_driver().map_or(0, |queues| queues.cbOutQue as usize);
        self.data.stream().map_or(0, Stream::unsent) + in_driver
    }
}

impl Drop for Port {
    /// It cannot be opened again until the threads have let go. Closing would wait for its output.
    fn drop(&mut self) {
        let Some(stream) = self.data.stream() else { return };
        stream.close();
        if self.input.ask_driver().is_ok_and(|queues| queues.cbOutQue > 0) {
            // SAFETY: the port is open.
            unsafe { PurgeComm(self.control.as_raw_handle(), PURGE_TXCLEAR) };
        }
        _ = self.control.write_data_terminal_ready(false);
        stream.await_threads(PATIENCE);
    }
}

fn settings_of(port: &File) -> io::Result<DCB> {
    let mut settings = DCB { DCBlength: size_of::<DCB>() as u32, ..DCB::default() };
    // SAFETY: the port is open, and the structure is whole.
    check(unsafe { GetCommState(port.as_raw_handle(), &mut settings) }).map(|()| settings)
}
