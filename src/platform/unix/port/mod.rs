//! Serial ports, and the ptys that stand for them.

mod folders;
mod holders;
mod list;
mod lock;
mod open;
#[cfg(test)]
#[cfg(target_os = "linux")]
mod tests;

pub(crate) use folders::is_numbered_pty;
pub(crate) use list::list;
pub(crate) use open::Port;

/// How to find out who has a busy port, in brackets after the advice to close that program.
pub(crate) const FINDING_HOLDER: &str =
    if folders::IS_MACOS { "`sudo lsof` names it" } else { "`sudo fuser` names it" };

/// Whether a line's text is plainly the name of a port, and needs no `serial:`.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with('/')
}
