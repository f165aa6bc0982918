//! All that is particular to an operating system. The two folders offer the same names, and the
//! files beside them hold what they share.

mod errors;
mod events;
mod ports;
mod programs;
#[cfg(unix)]
mod unix;
mod wait;
#[cfg(windows)]
mod windows;

pub(crate) use self::errors::{in_words, is_momentary};
pub(crate) use self::events::{SystemEvent, Termination};
pub(crate) use self::ports::{Holder, ListedPort, PortError};
pub(crate) use self::programs::{Discipline, PLAIN_END};
pub(crate) use self::system::port::{self, Port};
pub(crate) use self::system::process::{Process, is_bare_shell};
pub(crate) use self::system::signals::SystemEvents;
pub(crate) use self::system::streams::StandardStream;
pub(crate) use self::system::wait::{Handle, Ready, Waits};
pub(crate) use self::system::{console, files, local, socket};
#[cfg(unix)]
use self::unix as system;
#[cfg(windows)]
use self::windows as system;
