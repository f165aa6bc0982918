//! Testing a port through a plug that joins its outputs to its inputs.

mod local;
mod probe;
mod report;
#[cfg(test)]
mod tests;
mod trials;

pub(crate) use local::check_port;
pub(crate) use probe::Stopped;
