//! What is the same about running a program on any system.

use std::time::Duration;
use std::{io, path};

use super::errors::in_words;

/// How long a program has to act on a hang-up before it is killed.
pub(super) const GRACE: Duration = Duration::from_millis(100);

/// How long a program on pipes has to finish at the end of its input, before it is hung up on.
pub(super) const FINISHING_TIME: Duration = Duration::from_millis(500);

/// What is said of a program that has not failed.
pub(crate) const PLAIN_END: &str = "the program ended";

/// What stands between this end and the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Discipline {
    /// A pty that echoes, edits and signals, as for a teletype on which `erase` rubs out.
    Cooked { erase: u8 },
    /// A pty that does nothing at all.
    Raw,
    /// Three pipes. The program has no terminal, and keeps this process's locale.
    Pipes,
}

/// The name of a command's program, without its folder, if nothing but options follows it.
pub(super) fn sole_program(command: &str) -> Option<&str> {
    let is_option = |word: &str| {
        let name = word.strip_prefix('-').or(word.strip_prefix('/').filter(|_| cfg!(windows)));
        name.is_some_and(|name| name.chars().all(|c| c == '-' || c.is_alphabetic()))
    };
    let mut words = command.split_whitespace();
    words.next()?.rsplit(path::is_separator).next().filter(|_| words.all(is_option))
}

pub(super) fn cannot_start(error: io::Error) -> String {
    format!("the program cannot be started: {}", in_words(&error))
}
