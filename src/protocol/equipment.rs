//! What a host has to be told about its terminal, since it cannot ask.

use super::{bisync, mode4, poll_select, time_sharing};

/// A terminal and its options, by the protocol that it speaks.
#[derive(Clone, Debug)]
pub(crate) enum Equipment {
    TimeSharing(time_sharing::Equipment),
    Mode4(mode4::Equipment),
    PollSelect(poll_select::Equipment),
    Bisync(bisync::Equipment),
}
