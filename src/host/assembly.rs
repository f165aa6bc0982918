//! A protocol and the application that it serves, as one machine.

use super::application::{Application, FarLineId, News, Order};
use crate::terminal::{Io, LineEvent, Peer, Time, earliest};

/// The computer's side of one terminal's line: a [`Peer`] that is lent the application to serve.
pub(crate) trait Protocol {
    fn handle_line(&mut self, io: &mut Io, application: &mut dyn Application, event: LineEvent);

    /// Does whatever is due. It is also called whenever the application may have new content.
    fn handle_timeout(&mut self, io: &mut Io, application: &mut dyn Application);

    fn deadline(&self) -> Option<Time>;
}

/// The same kind of pure machine as a terminal, with nothing to look at.
pub(crate) struct Host {
    pub(crate) protocol: Box<dyn Protocol>,
    application: Box<dyn Application>,
    orders: Vec<(FarLineId, Order)>,
    /// When the application heard news that the protocol has yet to ask about.
    heard_at: Option<Time>,
}

impl Host {
    pub(super) fn new(
        protocol: impl Protocol + 'static,
        application: Box<dyn Application>,
    ) -> Self {
        Self { protocol: Box::new(protocol), application, orders: Vec::new(), heard_at: None }
    }

    pub(crate) fn is_busy(&self, line: FarLineId) -> bool {
        self.application.is_busy(line)
    }

    pub(crate) fn has_room(&self, line: FarLineId) -> bool {
        self.application.has_room(line)
    }

    /// The part of its deadline that is the application's.
    pub(crate) fn far_deadline(&self) -> Option<Time> {
        earliest([self.application.deadline(), self.heard_at])
    }

    pub(crate) fn hear(&mut self, now: Time, line: FarLineId, news: News<'_>) {
        self.application.hear(now, line, news);
        self.heard_at = Some(now);
    }

    pub(crate) fn take_orders(&mut self) -> Vec<(FarLineId, Order)> {
        std::mem::take(&mut self.orders)
    }
}

impl Peer for Host {
    fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
        if event == LineEvent::Disconnected {
            self.application.detach();
        }
        self.protocol.handle_line(io, self.application.as_mut(), event);
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        self.heard_at.take_if(|heard_at| *heard_at <= io.now());
        self.orders.extend(self.application.advance(io));
        self.protocol.handle_timeout(io, self.application.as_mut());
    }

    fn deadline(&self) -> Option<Time> {
        earliest([self.protocol.deadline(), self.far_deadline()])
    }
}
