//! All that is particular to an operating system.

mod unix;

pub(crate) use unix::files;
