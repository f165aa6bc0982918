//! The programs that a host serves, which are lent to it as a cassette is to a terminal.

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

    /// Whether capitals should reach it as small letters, from a keyboard that has no others.
    fn wants_small_letters(&self) -> bool;
}
