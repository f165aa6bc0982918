//! Serial ports, and the ptys that stand for them.

mod folders;
mod holders;
mod list;
mod lock;
mod open;
#[cfg(test)]
mod tests;

pub(crate) use folders::is_numbered_pty;
pub(crate) use list::list;
pub(crate) use open::Port;
