//! COM ports.

mod input;
mod open;

use std::io;
use std::path::Path;

pub(crate) use self::open::Port;
use super::files::com_port;
use crate::platform::ports::{self, ListedPort};

/// How to find out who has a busy port, in brackets after the advice to close that program.
pub(crate) const FINDING_HOLDER: &str = "Windows does not say which";

/// Whether a line's text is plainly the name of a port, and needs no `serial:`.
pub(crate) fn is_name(text: &str) -> bool {
    com_port(text).is_some() || Path::new(text).has_root()
}

/// There are no ptys here.
pub(crate) fn is_numbered_pty(_path: &Path) -> bool {
    false
}

/// In the order of their names. None is opened, so none is known to be in use.
pub(crate) fn list() -> io::Result<Vec<ListedPort>> {
    let mut listed =
        Vec::from_iter(serialport::available_ports()?.into_iter().map(|port| ListedPort {
            name: port.port_name,
            driver: ports::chip(&port.port_type),
            description: ports::describe(port.port_type),
            holder: None,
        }));
    ports::sort(&mut listed);
    Ok(listed)
}
