//! What has to be known of a teletype host and its line.

use std::time::Duration;

use crate::terminal::declare_positions;

#[derive(Clone, Copy, Debug)]
pub(crate) struct CallOptions {
    /// Codes are sent no faster than this, on any kind of line.
    pub(crate) character_time: Duration,
    pub(crate) line_end: &'static [u8],
    /// The least time from one answer to the next line.
    pub(crate) line_delay: Duration,
    pub(crate) echo: EchoRule,
    pub(crate) carries_break: bool,
    /// Whether the displays take turns at one line, and do not have a call each.
    pub(crate) is_shared: bool,
    pub(crate) wants_small_letters: bool,
}

declare_positions! {
    /// When a line that the host has not echoed is shown all the same.
    pub(crate) enum EchoRule {
        /// Until the host has echoed once in the call. From then on such a line is a secret.
        Auto = "auto",
        Host = "host",
        Local = "local",
    }
}
