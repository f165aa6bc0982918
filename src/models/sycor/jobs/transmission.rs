//! Sending a batch down the line, with or without an operator.

use std::slice;

use super::feed::{Feed, Supply};
use crate::models::sycor::alert::Alert;
use crate::models::sycor::link::Letter;
use crate::models::sycor::machine::Machine;
use crate::models::sycor::selection::Mode;
use crate::protocol::bisync::{Heard, Message, Patience, Progress, Sender, Text};
use crate::terminal::{Io, Time, earliest};

/// How a transmission ended: with its last block acknowledged, or short of that.
pub(super) type Outcome = Result<(), Alert>;

pub(super) struct Transmission {
    sender: Sender,
    hold: Option<Hold>,
}

/// Why no block is sent when the turn comes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Hold {
    /// A device is not done.
    Until(Time),
    /// The cassette has run out, and the operator is to supply more.
    ForOperator,
    /// The transmission is to end once TTD has been answered (chart L).
    ToAbort(Alert),
}

impl Transmission {
    pub(super) fn bid(io: &mut Io, machine: &mut Machine) -> Self {
        let link = &mut machine.link;
        link.begin_transmission(Letter::Bidding);
        link.port.expect_data();
        let sender = Sender::bid(io, &mut link.port, Patience::Terminal, Message::Enq);
        Self { sender, hold: None }
    }

    pub(super) fn polled(io: &Io, machine: &mut Machine) -> Self {
        machine.link.begin_transmission(Letter::Data);
        let sender = Sender::polled(io.now(), Patience::Terminal);
        Self { sender, hold: Some(Hold::Until(io.now())) }
    }

    pub(super) fn is_bidding(&self) -> bool {
        self.sender.is_bidding()
    }

    pub(super) fn awaits_operator(&self) -> bool {
        self.hold == Some(Hold::ForOperator)
    }

    pub(super) fn resume(&mut self, now: Time) {
        self.hold = Some(Hold::Until(now));
    }

    pub(super) fn deadline(&self, machine: &Machine) -> Option<Time> {
        let device = match self.hold {
            Some(Hold::Until(time)) if self.sender.has_turn() => Some(time),
            _ => None,
        };
        earliest([device, self.sender.deadline(&machine.link.port)])
    }

    pub(super) fn handle_timeout(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        feed: &mut Feed,
    ) -> Option<Outcome> {
        if matches!(self.hold, Some(Hold::Until(time)) if time <= io.now())
            && self.sender.has_turn()
        {
            return self.use_turn(io, machine, feed);
        }
        let progress = self.sender.handle_timeout(io, &mut machine.link.port)?;
        self.follow(io, machine, feed, progress)
    }

    pub(super) fn hear(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        feed: &mut Feed,
        heard: &Heard,
    ) -> Option<Outcome> {
        let progress = self.sender.hear(io, &mut machine.link.port, heard)?;
        self.follow(io, machine, feed, progress)
    }

    fn follow(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        feed: &mut Feed,
        progress: Progress,
    ) -> Option<Outcome> {
        match progress {
            Progress::Setback(setback) => {
                machine.link.letter = Some(setback.into());
                return None;
            }
            Progress::Failed => {
                return Some(Err(match self.hold {
                    Some(Hold::ToAbort(alert)) => alert,
                    _ => Alert::Incomplete,
                }));
            }
            Progress::Resumed => {}
            Progress::Granted => machine.link.letter = Some(Letter::Data),
            Progress::Accepted => {
                machine.link.letter = Some(Letter::Data);
                if let Some(outcome) = acknowledged(io, machine, feed) {
                    return Some(outcome);
                }
            }
        }
        self.use_turn(io, machine, feed)
    }

    fn use_turn(&mut self, io: &mut Io, machine: &mut Machine, feed: &mut Feed) -> Option<Outcome> {
        let hold = match self.hold {
            Some(Hold::ForOperator) => return None,
            Some(Hold::ToAbort(alert)) => Err(alert),
            Some(Hold::Until(_)) | None => self.send_block(io, machine, feed),
        };
        match hold {
            Ok(hold) => self.hold = hold,
            Err(alert) => return Some(abort(io, machine, alert)),
        }
        None
    }

    fn send_block(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        feed: &mut Feed,
    ) -> Result<Option<Hold>, Alert> {
        if machine.link.buffer_free_at > io.now() {
            return Ok(Some(Hold::Until(machine.link.buffer_free_at)));
        }
        let hand = match feed.next(io, machine) {
            Ok(Supply::ComingAt(time)) => return Ok(Some(Hold::Until(time))),
            Ok(Supply::Ready(hand)) => hand,
            Err(alert) => return self.cope_with_input(io, machine, feed, alert),
        };
        machine.devices.check_all(&machine.selection.outputs(), slice::from_ref(&hand.block))?;
        self.sender.send(io, &mut machine.link.port, Text::data(hand.block.clone(), hand.is_last));
        Ok(None)
    }

    fn cope_with_input(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        feed: &mut Feed,
        alert: Alert,
    ) -> Result<Option<Hold>, Alert> {
        let is_unattended = machine.selection.mode == Some(Mode::Unattended);
        let can_go_on = match alert {
            Alert::EndOfTape if is_unattended => feed.change_cassette(io.now(), machine),
            Alert::EndOfTape => {
                machine.alert = Some(alert);
                return Ok(Some(Hold::ForOperator));
            }
            Alert::Read if is_unattended && machine.panel.auto_operation => {
                feed.replace_unreadable();
                true
            }
            Alert::Read => false,
            _ => return Err(alert),
        };
        self.sender.delay(io, &mut machine.link.port);
        machine.link.letter = Some(Letter::Waiting);
        Ok((!can_go_on).then_some(Hold::ToAbort(alert)))
    }
}

/// Gives an acknowledged block to the second output, and ends the transmission after the last.
fn acknowledged(io: &mut Io, machine: &mut Machine, feed: &mut Feed) -> Option<Outcome> {
    let hand = feed.take()?;
    if let [_, Some(output)] = machine.selection.outputs() {
        machine.link.buffer_free_at = machine.devices.output_done_at();
        if let Err(alert) = machine.devices.write(io, output, &[hand.block]) {
            return Some(abort(io, machine, alert));
        }
    }
    // On a multipoint line the closing EOT is the computer's.
    if hand.is_last && !machine.link.port.is_multipoint() {
        machine.link.port.send(io, &Message::Eot);
    }
    hand.is_last.then_some(Ok(()))
}

fn abort(io: &mut Io, machine: &mut Machine, alert: Alert) -> Outcome {
    machine.link.port.send_because(io, &Message::Eot, alert.refusal().reason);
    Err(alert)
}
