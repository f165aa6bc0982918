//! Sending a batch down the line, with or without an operator (Data Transmission).

use std::slice;

use super::block_reader::{BlockReader, NextBlock};
use crate::models::sycor::alert::Alert;
use crate::models::sycor::link::LinkStatus;
use crate::models::sycor::machine::Machine;
use crate::models::sycor::selection::Mode;
use crate::protocol::bisync::{Message, Progress, Received, RetryRules, Sender, rje};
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
    /// The cassette has run out, and the operator is to supply more (inferred).
    ForOperator,
    /// The transmission is to end once TTD has been answered (chart L).
    ToAbort(Alert),
}

impl Transmission {
    pub(super) fn bid(io: &mut Io, machine: &mut Machine) -> Self {
        let link = &mut machine.link;
        link.begin_transmission(LinkStatus::Bidding);
        link.port.expect_data();
        let rules = if link.port.is_rje() { RetryRules::WorkStation } else { RetryRules::Terminal };
        let sender = Sender::bid(io, &mut link.port, rules, Message::Enq);
        Self { sender, hold: None }
    }

    pub(super) fn polled(io: &Io, machine: &mut Machine) -> Self {
        machine.link.begin_transmission(LinkStatus::Data);
        let sender = Sender::polled(io.now(), RetryRules::Terminal);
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
        reader: &mut BlockReader,
    ) -> Option<Outcome> {
        if matches!(self.hold, Some(Hold::Until(time)) if time <= io.now())
            && self.sender.has_turn()
        {
            return self.use_turn(io, machine, reader);
        }
        let progress = self.sender.handle_timeout(io, &mut machine.link.port)?;
        self.follow(io, machine, reader, progress)
    }

    pub(super) fn receive(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        reader: &mut BlockReader,
        received: &Received,
    ) -> Option<Outcome> {
        let progress = self.sender.receive(io, &mut machine.link.port, received)?;
        self.follow(io, machine, reader, progress)
    }

    fn follow(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        reader: &mut BlockReader,
        progress: Progress,
    ) -> Option<Outcome> {
        match progress {
            Progress::Setback(setback) => {
                machine.link.status = Some(setback.into());
                return None;
            }
            Progress::Failed => {
                return Some(Err(match self.hold {
                    Some(Hold::ToAbort(alert)) => alert,
                    _ => Alert::Incomplete,
                }));
            }
            Progress::Resumed => {}
            Progress::Granted => machine.link.status = Some(LinkStatus::Data),
            Progress::Accepted => {
                machine.link.status = Some(LinkStatus::Data);
                if let Some(outcome) = acknowledged(io, machine, reader) {
                    return Some(outcome);
                }
            }
        }
        self.use_turn(io, machine, reader)
    }

    fn use_turn(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        reader: &mut BlockReader,
    ) -> Option<Outcome> {
        let hold = match self.hold {
            Some(Hold::ForOperator) => return None,
            Some(Hold::ToAbort(alert)) => Err(alert),
            Some(Hold::Until(_)) | None => self.send_block(io, machine, reader),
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
        reader: &mut BlockReader,
    ) -> Result<Option<Hold>, Alert> {
        if machine.link.buffer_free_at > io.now() {
            return Ok(Some(Hold::Until(machine.link.buffer_free_at)));
        }
        let current = match reader.next(io, machine) {
            Ok(NextBlock::ComingAt(time)) => return Ok(Some(Hold::Until(time))),
            Ok(NextBlock::Ready(current)) => current,
            Err(alert) => return self.handle_input_alert(io, machine, reader, alert),
        };
        machine.devices.check_all(&machine.selection.outputs(), slice::from_ref(&current.block))?;
        let port = &mut machine.link.port;
        let block =
            if port.is_rje() { rje::as_cards(&current.block) } else { current.block.clone() };
        self.sender.send_block(io, port, block, current.is_last);
        Ok(None)
    }

    /// A TTD covers the change of cassette (End of Tape) or the attempts to read (Read Error).
    fn handle_input_alert(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        reader: &mut BlockReader,
        alert: Alert,
    ) -> Result<Option<Hold>, Alert> {
        let is_unattended = machine.selection.mode == Some(Mode::Unattended);
        let can_go_on = match alert {
            Alert::EndOfTape if is_unattended => reader.change_cassette(io.now(), machine),
            Alert::EndOfTape => {
                machine.alert = Some(alert);
                return Ok(Some(Hold::ForOperator));
            }
            Alert::Read if is_unattended && machine.switches.auto_operation => {
                reader.replace_unreadable();
                true
            }
            Alert::Read => false,
            _ => return Err(alert),
        };
        // The attempts on a long block have drawn their TTDs already.
        if alert == Alert::Read && self.sender.has_delayed() {
            return if can_go_on { Ok(Some(Hold::Until(io.now()))) } else { Err(alert) };
        }
        self.sender.delay(io, &mut machine.link.port);
        machine.link.status = Some(LinkStatus::Waiting);
        Ok((!can_go_on).then_some(Hold::ToAbort(alert)))
    }
}

/// Gives an acknowledged block to the second output, and ends the transmission after the last.
fn acknowledged(io: &mut Io, machine: &mut Machine, reader: &mut BlockReader) -> Option<Outcome> {
    let current = reader.take()?;
    if let [_, Some(output)] = machine.selection.outputs() {
        machine.link.buffer_free_at = machine.devices.output_done_at();
        if let Err(alert) = machine.devices.write(io, output, &[current.block]) {
            io.warn("the last block was sent, but the second output has missed it");
            return Some(abort(io, machine, alert));
        }
    }
    // On a multipoint line the closing EOT is the computer's (Multipoint Communications).
    if current.is_last && !machine.link.port.is_multipoint() {
        machine.link.port.send(io, &Message::Eot);
    }
    current.is_last.then_some(Ok(()))
}

fn abort(io: &mut Io, machine: &mut Machine, alert: Alert) -> Outcome {
    machine.link.port.send_because(io, &Message::Eot, alert.refusal().reason);
    Err(alert)
}
