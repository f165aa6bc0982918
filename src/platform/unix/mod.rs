//! Linux, macOS and the other Unixes.

#[cfg(not(target_os = "linux"))]
mod bsd;
pub(crate) mod console;
pub(crate) mod files;
#[cfg(target_os = "linux")]
mod linux;
pub(crate) mod local;
pub(crate) mod port;
pub(super) mod process;
pub(super) mod signals;
pub(crate) mod socket;
pub(super) mod streams;
pub(super) mod wait;

#[cfg(not(target_os = "linux"))]
use self::bsd as kernel;
#[cfg(target_os = "linux")]
use self::linux as kernel;
