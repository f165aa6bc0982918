//! The programs that a host serves, which are lent to it as a cassette is to a terminal.

use std::cell::RefMut;

use super::Station;

/// Copies of one line-oriented program, one for each display. No call blocks.
///
/// The host's `handle_timeout` is called whenever a copy has written something or ended.
pub(crate) trait Programs {
    /// Starts this display's copy, ending any that it had.
    fn start(&mut self, display: Station, rows: usize, columns: usize);

    /// Adds a line to the copy's standard input.
    fn send_line(&mut self, display: Station, line: &str);

    /// Interrupts what the copy is doing, as a terminal's break does.
    fn interrupt(&mut self, display: Station);

    /// Takes up to `most` bytes of output, in which lines end in LF.
    /// A copy whose output is not taken soon has to wait.
    fn take_output(&mut self, display: Station, most: usize) -> Vec<u8>;

    /// How the copy ended, or why it never started, once all its output is taken.
    fn ending(&self, display: Station) -> Option<String>;

    /// Whether the copy or its call has ended since the host last had its turn.
    fn has_just_ended(&self, _display: Station) -> bool {
        false
    }

    /// Whether whoever is at the display may start a copy that has ended.
    fn may_start_again(&self, _display: Station) -> bool {
        true
    }

    /// Whether capitals should reach it as small letters, from a keyboard that has no others.
    fn wants_small_letters(&self) -> bool;

    /// The copy's call, if the program is a teletype host at the end of a line.
    fn call(&self, _display: Station) -> Option<RefMut<'_, dyn TeletypeCall>> {
        None
    }
}

/// What a call to a teletype host adds to a program. Its output has each line of input once,
/// unless that is secret, and tells of the call's own end.
pub(crate) trait TeletypeCall {
    /// Sends a line of a long text. It is in the output only if it draws more than a prompt.
    fn paste_line(&mut self, line: &str);

    /// Sends codes with no line end.
    fn send_keys(&mut self, codes: &[u8]);

    /// Interrupts the host ahead of all that waits. The operator is told how many lines that
    /// skips, among them the `unread` ones that had been taken already.
    fn interrupt(&mut self, how: Interrupt, unread: usize);

    fn hang_up(&mut self);

    /// Whether the host has yet to be given something, or to finish answering it.
    fn is_busy(&self) -> bool;

    /// Whether the host seems to be asking for a password.
    fn asks_for_secret(&self) -> bool;

    /// The operator has been shown all the output that was taken.
    fn note_all_shown(&mut self);

    /// Whether the terminal's own call has ended since the start, so that whoever is there now
    /// must begin afresh.
    fn is_abandoned(&self) -> bool;
}

/// What stops a host's work. Some hosts want one, and some the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interrupt {
    Break,
    ControlC,
}
