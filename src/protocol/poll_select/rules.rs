//! The options of a B9353 that shape its traffic (§I Communication Options).

use std::time::Duration;

use super::Address;
use crate::terminal::declare_positions;

declare_positions! {
    /// Who may transmit first, and how a screen is named.
    pub(crate) enum Procedure {
        /// The host polls and selects.
        Multipoint = "multipoint",
        /// Either end bids with ENQ, and there are no addresses.
        PointToPoint = "point-to-point",
        /// Either end bids, and the host puts an address before its ENQ.
        Addressed = "addressed",
    }
}

/// What the two ends of a line must agree on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineRules {
    pub(crate) procedure: Procedure,
    /// The address of the unit's screen 0.
    pub(crate) unit: Address,
    /// What the unit sends for screen 0. It is jumpered on a card of its own (Fig. VI-8).
    pub(crate) identity: Address,
    pub(crate) is_synchronous: bool,
    /// Whether the terminal puts its address on what it sends.
    pub(crate) has_identification: bool,
    pub(crate) has_block_check: bool,
    pub(crate) character_time: Duration,
}

impl LineRules {
    /// The address that goes on a bid, a reply or a block for this screen, if any does.
    pub(crate) fn identification(&self, address: Address) -> Option<Address> {
        let is_sent = self.has_identification && self.procedure != Procedure::PointToPoint;
        is_sent.then(|| address.in_unit(self.identity))
    }
}
