//! What a host has to be told about a cluster.

use std::time::Duration;

use super::{DeviceSet, Mode, SiteAddress};

/// What the host is told about a cluster. The rest it asks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Equipment {
    pub(crate) site: SiteAddress,
    /// The dialect to try first.
    pub(crate) mode: Mode,
    /// The displays that have 64 characters.
    pub(crate) capitals_only: DeviceSet,
    pub(crate) character_time: Duration,
}
