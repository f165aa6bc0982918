//! Getting a screen's message to the host: bids, replies, and the retransmit timer (§II Polling,
//! Point to Point Transmit, Contention Mode).

use std::fmt::Display;
use std::time::Duration;

use super::state::{Answer, Exchange, Link, State, Transmission};
use crate::models::burroughs::cluster::Cluster;
use crate::models::burroughs::section::{Phase, Section};
use crate::protocol::poll_select::{Address, Frame, Procedure, ReplyTimer, Token};
use crate::terminal::ascii::{ACK, DEL, DLE, NAK, NUL};
use crate::terminal::{Io, NoteKind, Time};

/// As in §II Point to Point Transmit; a later notice corrects the 4 s of §IV Retransmit Timer.
const REPLY_TIME: Duration = Duration::from_secs(3);

impl Exchange {
    /// The host has sent EOT. A polled screen will be asked again; any other needs its operator
    /// (Table I-7, note 2; §II Point to Point Transmit).
    pub(super) fn cut_short(self, io: &mut Io, cluster: &mut Cluster, procedure: Procedure) {
        if self.transmission != Transmission::PollRequest {
            io.note_received(NoteKind::Error, "EOT in place of ACK");
        }
        if procedure != Procedure::Multipoint {
            self.light_retransmit(cluster);
        }
    }

    /// The screen that is sending, unless its operator has withdrawn the message.
    fn sender(self, cluster: &mut Cluster) -> Option<&mut Section> {
        cluster
            .screen_mut(self.address.screen())
            .filter(|_| self.transmission != Transmission::Withdrawn)
    }

    fn light_retransmit(self, cluster: &mut Cluster) {
        if let Some(section) = self.sender(cluster) {
            section.lamps.retransmit = true;
        }
    }
}

/// The operator's part.
impl Link {
    /// A send key was pressed.
    pub(in crate::models::burroughs) fn request_send(
        &mut self,
        io: &mut Io,
        cluster: &mut Cluster,
        screen: u8,
    ) {
        match self.transmission_of(screen) {
            Some(Transmission::Bid | Transmission::Message) => {
                return set_owes_bid(cluster, screen, false);
            }
            Some(Transmission::PollRequest) => self.become_idle(),
            _ => {}
        }
        self.bid_if_owed(io, cluster);
    }

    /// A screen has left the send phase by a key.
    pub(in crate::models::burroughs) fn withdraw(
        &mut self,
        io: &mut Io,
        cluster: &mut Cluster,
        screen: u8,
    ) {
        match (self.transmission_of(screen), &mut self.state) {
            (Some(Transmission::Bid | Transmission::PollRequest), _) => self.become_idle(),
            (Some(_), State::Sending(exchange)) => exchange.transmission = Transmission::Withdrawn,
            _ => {}
        }
        self.bid_if_owed(io, cluster);
    }

    fn exchange(&self) -> Option<&Exchange> {
        match &self.state {
            State::Sending(exchange) => Some(exchange),
            _ => None,
        }
    }

    fn transmission_of(&self, screen: u8) -> Option<Transmission> {
        let exchange = self.exchange().filter(|exchange| exchange.address.screen() == screen);
        exchange.map(|exchange| exchange.transmission)
    }
}

/// Transmitting.
impl Link {
    /// That a message which is already waiting bids at once is inferred.
    pub(super) fn enter_contention(&mut self, io: &mut Io, cluster: &mut Cluster) {
        self.is_in_contention = true;
        for section in &mut cluster.sections {
            if let Phase::Send { owes_bid, .. } = &mut section.phase {
                *owes_bid = true;
            }
        }
        self.bid_if_owed(io, cluster);
    }

    /// Asks for the line, if a screen wants it and the unit may transmit unasked.
    pub(super) fn bid_if_owed(&mut self, io: &mut Io, cluster: &mut Cluster) {
        let is_polled = self.rules.procedure == Procedure::Multipoint;
        if is_polled && !self.is_in_contention || self.is_busy(cluster) {
            return;
        }
        let owes = |section: &&Section| matches!(section.phase, Phase::Send { owes_bid: true, .. });
        let Some(screen) = cluster.monitors().find(owes).map(|section| section.allocation.number)
        else {
            return;
        };
        set_owes_bid(cluster, screen, false);
        let address = self.rules.unit.of_screen(screen);
        let (transmission, frame) = if is_polled {
            (Transmission::PollRequest, Frame::PollRequest(self.rules.identity.of_screen(screen)))
        } else {
            (Transmission::Bid, Frame::Bid(self.rules.identification(address)))
        };
        self.ask(io, address, transmission, frame, NoteKind::Message);
    }

    fn is_busy(&self, cluster: &Cluster) -> bool {
        let is_line_taken = match &self.state {
            State::Passive | State::Calling(_) => false,
            // One whose EOT was lost must not hold the line once no screen is waiting.
            State::Selected(selection) => {
                let is_held = |section: &Section| {
                    selection.includes(section.allocation.number) && section.is_waiting()
                };
                self.receiver.is_in_block() || cluster.monitors().any(is_held)
            }
            State::Sending(_) => true,
        };
        is_line_taken || self.owed_answer.is_some() || cluster.printer.is_running()
    }

    pub(super) fn send_message(
        &mut self,
        io: &mut Io,
        cluster: &Cluster,
        address: Address,
        kind: NoteKind,
    ) {
        let Some(section) = cluster.screen(address.screen()) else { return };
        let Phase::Send { extent, .. } = section.phase else { return };
        // A host that asks again without listening must not pile up copies.
        if self.is_transmitting {
            io.cancel_send();
        }
        let text = section.message(extent, cluster.options);
        let frame = Frame::Block(self.rules.identification(address), &text);
        self.ask(io, address, Transmission::Message, frame, kind);
    }

    fn ask(
        &mut self,
        io: &mut Io,
        address: Address,
        transmission: Transmission,
        frame: Frame,
        kind: NoteKind,
    ) {
        let length = self.transmit(io, frame, kind);
        let timer = ReplyTimer::new(io.now(), &self.rules, length, REPLY_TIME);
        self.state = State::Sending(Exchange { address, transmission, timer, break_due: None });
    }

    pub(super) fn finish_transmitting(&mut self, io: &Io) {
        self.is_transmitting = false;
        if let State::Sending(exchange) = &mut self.state {
            exchange.timer.start(io.now());
        }
    }
}

/// Replies.
impl Link {
    pub(super) fn reply_deadline(&self) -> Option<Time> {
        self.exchange()?.timer.due()
    }

    pub(super) fn handle_reply(&mut self, io: &mut Io, cluster: &mut Cluster, token: Token) {
        let Some(&exchange) = self.exchange() else { return };
        let is_polled = self.rules.procedure == Procedure::Multipoint;
        match (exchange.transmission, token) {
            // Fill (Table I-3), or the start of DLE EOT.
            (_, Token::Code(NUL | DEL | DLE)) => {}
            (Transmission::Bid, Token::Code(ACK)) => {
                io.note_received(NoteKind::Message, "ACK");
                self.send_message(io, cluster, exchange.address, NoteKind::Message);
            }
            (Transmission::Message | Transmission::Withdrawn, Token::Code(ACK)) => {
                io.note_received(NoteKind::Message, "ACK");
                let options = cluster.options;
                if let Some(section) = exchange.sender(cluster) {
                    section.finish_sending(options);
                }
                self.close(io, cluster);
            }
            (Transmission::Message, Token::Code(NAK)) if is_polled => {
                io.note_received(NoteKind::Error, "NAK");
                exchange.light_retransmit(cluster);
                self.send_message(io, cluster, exchange.address, NoteKind::Retry);
            }
            (Transmission::Withdrawn, Token::Code(NAK)) if is_polled => {
                io.note_received(NoteKind::Error, "NAK");
                self.close(io, cluster);
            }
            (_, Token::Code(NAK)) => self.fail(io, cluster, "NAK"),
            // Noise while the unit is still transmitting is no reply.
            _ if self.is_transmitting => self.receiver.forget_block(),
            _ => self.fail(io, cluster, "invalid reply"),
        }
    }

    /// Gives up the exchange. The message stays in its screen.
    pub(super) fn fail(&mut self, io: &mut Io, cluster: &mut Cluster, what: impl Display) {
        io.note_received(NoteKind::Error, what);
        if let Some(exchange) = self.exchange() {
            exchange.light_retransmit(cluster);
        }
        self.become_idle();
        self.bid_if_owed(io, cluster);
    }

    fn close(&mut self, io: &mut Io, cluster: &mut Cluster) {
        let due = io.after(self.delays.turnaround);
        self.owe(io, Answer { frame: Frame::Eot, kind: NoteKind::Message, due });
        self.become_idle();
        self.bid_if_owed(io, cluster);
    }
}

/// A break from the host (§II Break).
impl Link {
    pub(super) fn break_deadline(&self) -> Option<Time> {
        self.exchange()?.break_due
    }

    /// It has to begin while the unit is transmitting.
    pub(super) fn begin_break(&mut self, io: &mut Io, cluster: &Cluster) {
        if let State::Sending(exchange) = &mut self.state
            && cluster.options.four_wires
            && self.is_transmitting
        {
            exchange.break_due.get_or_insert(io.now() + self.delays.shortest_break);
        } else {
            io.note_received(NoteKind::Message, "break: heeded only while sending on four wires");
        }
    }

    pub(super) fn end_break(&mut self, io: &mut Io) {
        if let State::Sending(exchange) = &mut self.state
            && exchange.break_due.take().is_some()
        {
            io.note_received(NoteKind::Message, "break: too short, so taken for noise");
        }
    }

    pub(super) fn heed_break(&mut self, io: &mut Io, cluster: &mut Cluster) {
        io.cancel_send();
        self.fail(io, cluster, "break");
    }
}

fn set_owes_bid(cluster: &mut Cluster, screen: u8, owes: bool) {
    if let Some(Section { phase: Phase::Send { owes_bid, .. }, .. }) = cluster.screen_mut(screen) {
        *owes_bid = owes;
    }
}
