//! All that is particular to an operating system. Another system needs a folder with these names.

mod errors;
mod ports;
mod unix;

pub(crate) use errors::{in_words, is_momentary};
pub(crate) use ports::{Holder, ListedPort, PortError};
pub(crate) use unix::port::{self, Port};
pub(crate) use unix::process::{Discipline, Process, is_bare_shell};
pub(crate) use unix::signals::{SystemEvent, SystemEvents, Termination};
pub(crate) use unix::wait::{Handle, Ready, Waits};
pub(crate) use unix::{console, files, local, socket};
