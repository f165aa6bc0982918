//! Linux, and other systems of its family.

pub(crate) mod console;
pub(crate) mod files;
pub(crate) mod local;
pub(crate) mod port;
pub(super) mod process;
pub(super) mod signals;
pub(crate) mod socket;
pub(super) mod wait;
