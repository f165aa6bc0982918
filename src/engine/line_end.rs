//! What a line or a cable needs of the terminal or the host at its end.

use super::{Clocked, Incoming, LineLoad, Outgoing, PacedPeer};
use crate::host::Host;
use crate::terminal::Peer;

pub(crate) trait LineEnd: Clocked {
    type Peer: Peer + ?Sized;

    fn paced(&self) -> &PacedPeer<Self::Peer>;

    /// Queues what the line has brought, to reach the peer at the line's rate.
    fn accept(&mut self, incoming: Incoming<'_>);

    fn set_load(&mut self, load: LineLoad);

    fn has_outgoing(&self) -> bool;

    fn take_outgoing(&mut self) -> Vec<Outgoing>;
}

impl LineEnd for PacedPeer<Host> {
    type Peer = Host;

    fn paced(&self) -> &Self {
        self
    }

    fn accept(&mut self, incoming: Incoming<'_>) {
        self.accept(incoming);
    }

    fn set_load(&mut self, load: LineLoad) {
        self.set_load(load);
    }

    fn has_outgoing(&self) -> bool {
        !self.outgoing.is_empty()
    }

    fn take_outgoing(&mut self) -> Vec<Outgoing> {
        std::mem::take(&mut self.outgoing)
    }
}
