//! Linux and macOS.

pub(crate) mod console;
pub(crate) mod files;
#[cfg(target_os = "linux")]
mod linux;
pub(crate) mod local;
#[cfg(target_os = "macos")]
mod macos;
pub(crate) mod port;
pub(super) mod process;
pub(super) mod signals;
pub(crate) mod socket;
pub(super) mod streams;
pub(super) mod wait;

#[cfg(target_os = "linux")]
use self::linux as kernel;
#[cfg(target_os = "macos")]
use self::macos as kernel;
