//! The sending station's procedure: bid, send, ask again, give up (Line Bid, Data Transmission, and
//! charts A to L).

use std::time::Duration;

use super::{Ack, DELAY_INTERVAL, Damage, Message, Port, REPLY_TIMEOUT, Received, Text};
use crate::terminal::{Block, FILE_MARK, Io, NoteKind, Time};

/// How long a bid waits for its reply (chart B).
const BID_TIMEOUT: Duration = Duration::from_secs(1);

/// When a station repeats itself, and how often.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RetryRules {
    /// The 340's own rules.
    Terminal,
    /// Many more tries, and a missed block is sent again however late that comes out.
    Computer,
    /// The same, and it wins when both ends bid at once.
    WorkStation,
}

impl RetryRules {
    /// How often a bid, a block or an inquiry is repeated.
    fn retries(self) -> u32 {
        match self {
            Self::Terminal => 3,
            Self::Computer | Self::WorkStation => 15,
        }
    }
}

/// What a reply, or the lack of one, came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// The bid was accepted. It is the sender's turn.
    Granted,
    /// The block was acknowledged. It is the sender's turn.
    Accepted,
    /// TTD was answered. It is the sender's turn.
    Resumed,
    /// The sender is dealing with it.
    Setback(Setback),
    /// The receiver sent EOT; or the tries ran out, and the sender has.
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setback {
    BidAgain,
    /// NAK for a block.
    Refused,
    /// A wrong reply, or none.
    Unanswered,
    /// WACK or TTD.
    Delayed,
}

/// One transmission, from the bid until the owner sends EOT or drops it.
#[derive(Debug)]
pub(crate) struct Sender {
    rules: RetryRules,
    stage: Stage,
    /// The bid, block or TTD that was last sent.
    outstanding: Message,
    /// The acknowledgement that the bid or the next block is to get.
    wanted: Ack,
    repeats: u32,
    inquiries: u32,
    has_warned: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Bidding,
    /// The line is ours, and has been silent since then.
    Turn(Time),
    Awaiting(BlockStatus),
}

/// What is known of the block that awaits its reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum BlockStatus {
    JustSent,
    /// It drew only silence, so the previous acknowledgement would mean that it was missed (chart
    /// H).
    MaybeMissed,
    /// Sending it again unasked might deliver it twice.
    MaybeTaken,
}

impl Sender {
    /// Asks for the line with ENQ, or with a multipoint selection.
    pub(crate) fn bid(io: &mut Io, port: &mut Port, rules: RetryRules, bid: Message) -> Self {
        port.send(io, &bid);
        Self {
            stage: Stage::Bidding,
            outstanding: bid,
            wanted: Ack::Even,
            ..Self::polled(io.now(), rules)
        }
    }

    /// Takes the line that a multipoint poll has offered.
    pub(crate) fn polled(now: Time, rules: RetryRules) -> Self {
        Self {
            rules,
            stage: Stage::Turn(now),
            outstanding: Message::Enq,
            wanted: Ack::Odd,
            repeats: 0,
            inquiries: 0,
            has_warned: false,
        }
    }

    pub(crate) fn is_bidding(&self) -> bool {
        self.stage == Stage::Bidding
    }

    /// Whether a block, TTD or EOT may be sent now.
    pub(crate) fn has_turn(&self) -> bool {
        matches!(self.stage, Stage::Turn(_))
    }

    /// Whether the last thing sent was TTD.
    pub(crate) fn has_delayed(&self) -> bool {
        self.outstanding == Message::Ttd
    }

    /// Sends a tape block. A job entry system would take a file mark for a card, so it goes empty.
    pub(crate) fn send_block(&mut self, io: &mut Io, port: &mut Port, block: Block, is_last: bool) {
        let mut text = Text::data(block, is_last);
        text.parts.retain(|part| !(port.is_rje() && part == FILE_MARK));
        self.send(io, port, text);
    }

    pub(crate) fn send(&mut self, io: &mut Io, port: &mut Port, text: Text) {
        if !self.has_warned && text.has_unsendable_code(port.alphabet()) {
            io.warn("a block holds line control codes or bytes above 7F, and may arrive altered");
            self.has_warned = true;
        }
        self.begin(io, port, Message::Text(text));
    }

    /// Sends TTD now. A sender that lets its turn go by does so unasked.
    pub(crate) fn delay(&mut self, io: &mut Io, port: &mut Port) {
        self.begin(io, port, Message::Ttd);
    }

    fn begin(&mut self, io: &mut Io, port: &mut Port, message: Message) {
        port.send(io, &message);
        self.outstanding = message;
        self.stage = Stage::Awaiting(BlockStatus::JustSent);
        self.repeats = 0;
        self.inquiries = 0;
    }

    pub(crate) fn deadline(&self, port: &Port) -> Option<Time> {
        match self.stage {
            Stage::Bidding => Some(port.drained_at()? + BID_TIMEOUT),
            Stage::Turn(since) => Some(since + DELAY_INTERVAL),
            Stage::Awaiting(_) => Some(port.drained_at()? + REPLY_TIMEOUT),
        }
    }

    pub(crate) fn handle_timeout(&mut self, io: &mut Io, port: &mut Port) -> Option<Progress> {
        self.deadline(port).filter(|&due| due <= io.now())?;
        if self.has_turn() {
            self.delay(io, port);
            return Some(Progress::Setback(Setback::Delayed));
        }
        io.note_received(NoteKind::Error, "no reply");
        Some(match (self.stage, self.rules) {
            (Stage::Awaiting(BlockStatus::JustSent), _)
            | (
                Stage::Awaiting(BlockStatus::MaybeMissed),
                RetryRules::Computer | RetryRules::WorkStation,
            ) => self.inquire(io, port, BlockStatus::MaybeMissed),
            (Stage::Awaiting(_), _) => self.inquire(io, port, BlockStatus::MaybeTaken),
            _ => self.repeat(io, port, Setback::BidAgain),
        })
    }

    pub(crate) fn receive(
        &mut self,
        io: &mut Io,
        port: &mut Port,
        received: &Received,
    ) -> Option<Progress> {
        let reply = match received {
            Ok(message) => Some(message),
            Err(Damage::Noise | Damage::Headless) => return None,
            Err(_) => None,
        };
        Some(match (self.stage, reply) {
            (Stage::Turn(_) | Stage::Awaiting(_), Some(Message::Eot)) => Progress::Failed,
            (Stage::Turn(_), _) => {
                port.ignore(io, "no reply was due");
                return None;
            }
            (Stage::Bidding, Some(Message::Ack(Ack::Even))) => {
                self.take_turn(io, Progress::Granted)
            }
            (Stage::Bidding, Some(Message::Wack)) => {
                port.send(io, &self.outstanding);
                Progress::Setback(Setback::Delayed)
            }
            // JES2 bids with ENQ and EOT by turns, and gives way once it has read ours.
            (Stage::Bidding, Some(Message::Enq | Message::Eot))
                if self.rules == RetryRules::WorkStation =>
            {
                port.ignore(io, "this station is bidding");
                return None;
            }
            (Stage::Bidding, _) => self.repeat(io, port, Setback::BidAgain),
            (Stage::Awaiting(status), _) => return self.take_reply(io, port, status, reply),
        })
    }

    /// Deals with the reply to a block or TTD; `None` is a garbled one.
    fn take_reply(
        &mut self,
        io: &mut Io,
        port: &mut Port,
        status: BlockStatus,
        reply: Option<&Message>,
    ) -> Option<Progress> {
        let is_stale = reply == Some(&Message::Ack(self.wanted.other()));
        let is_ttd = self.has_delayed();
        Some(match reply {
            _ if is_ttd && (is_stale || reply == Some(&Message::Nak)) => {
                self.stage = Stage::Turn(io.now());
                Progress::Resumed
            }
            Some(&Message::Ack(ack)) if ack == self.wanted && !is_ttd => {
                self.take_turn(io, Progress::Accepted)
            }
            Some(Message::Nak) => self.repeat(io, port, Setback::Refused),
            // Waiting uses up no tries (chart F).
            Some(Message::Wack) => {
                port.send(io, &Message::Enq);
                self.stage = Stage::Awaiting(BlockStatus::MaybeTaken);
                Progress::Setback(Setback::Delayed)
            }
            _ if is_stale && status == BlockStatus::MaybeMissed => {
                self.repeat(io, port, Setback::Unanswered)
            }
            // Asking about a doubled reply would draw another pair, and so on for every block.
            _ if is_stale && self.rules != RetryRules::Terminal => {
                port.ignore(io, "that block was acknowledged already");
                return None;
            }
            _ => self.inquire(io, port, BlockStatus::MaybeTaken),
        })
    }

    fn take_turn(&mut self, io: &Io, progress: Progress) -> Progress {
        self.wanted = self.wanted.other();
        self.stage = Stage::Turn(io.now());
        progress
    }

    fn repeat(&mut self, io: &mut Io, port: &mut Port, setback: Setback) -> Progress {
        if self.repeats == self.rules.retries() {
            return give_up(io, port);
        }
        self.repeats += 1;
        self.inquiries = 0;
        port.retry(io, &self.outstanding);
        if !self.is_bidding() {
            self.stage = Stage::Awaiting(BlockStatus::JustSent);
        }
        Progress::Setback(setback)
    }

    fn inquire(&mut self, io: &mut Io, port: &mut Port, status: BlockStatus) -> Progress {
        if self.inquiries == self.rules.retries() {
            return give_up(io, port);
        }
        self.inquiries += 1;
        port.retry(io, &Message::Enq);
        self.stage = Stage::Awaiting(status);
        Progress::Setback(Setback::Unanswered)
    }
}

fn give_up(io: &mut Io, port: &mut Port) -> Progress {
    port.send_because(io, &Message::Eot, "too many tries");
    Progress::Failed
}
