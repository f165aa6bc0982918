//! Which terminal to power on.

use super::PacedPeer;
use crate::host::{Host, HostError, Service};
use crate::models::Model;
use crate::terminal::{
    Code, LineFormat, PARITY, Pace, Peer, Settings, SwitchError, Terminal, Time,
};

#[derive(Clone, Debug)]
pub(crate) struct Setup {
    pub(crate) model: &'static Model,
    pub(crate) settings: Settings,
    pub(crate) pace: Pace,
}

impl Setup {
    /// The model's line, with the `parity` switch applied.
    pub(crate) fn format(&self) -> LineFormat {
        let mut format = (self.model.line_format)(&self.settings);
        if let Code::Ascii(parity) = &mut format.code {
            *parity = self.settings.get(&PARITY).unwrap_or(*parity);
        }
        format
    }

    /// Builds the terminal, or says which switches cannot stand together.
    pub(crate) fn terminal(&self) -> Result<Box<dyn Terminal>, SwitchError> {
        (self.model.power_on)(&self.settings)
    }

    /// Builds the computer's end of its line.
    pub(crate) fn host(&self, service: Service, now: Time) -> Result<PacedPeer<Host>, HostError> {
        let host = Host::start((self.model.equipment)(&self.settings)?, service)?;
        Ok(self.paced(Box::new(host), now))
    }

    pub(crate) fn paced<P: Peer + ?Sized>(&self, peer: Box<P>, now: Time) -> PacedPeer<P> {
        PacedPeer::new(peer, self.format(), self.pace, now)
    }
}
