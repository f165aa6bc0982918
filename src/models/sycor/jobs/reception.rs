//! Taking blocks off the line, with or without an operator: the replies, and their timing
//! (Data Mode, and charts E, F, K and M).

use crate::models::sycor::alert::Alert;
use crate::models::sycor::device_codes::OutputDevice;
use crate::models::sycor::link::{Link, LinkStatus};
use crate::models::sycor::machine::Machine;
use crate::protocol::bisync::{
    CONTINUATION_TIMEOUT, DELAY_INTERVAL, Damage, Message, Received, Replies, Text,
};
use crate::terminal::{Block, Io, NoteKind, Time};

#[derive(Debug, Default)]
pub(super) struct Reception {
    replies: Replies,
    /// When WACK goes, if the reply that is being held back has not gone by then.
    wack_at: Option<Time>,
}

/// What is left for the job to do about a message.
pub(super) enum ReceptionEvent {
    Block(Text),
    Eot,
}

impl Reception {
    /// Accepts a bid or a selection.
    pub(super) fn open(io: &mut Io, link: &mut Link) -> Self {
        Self::begin(io, link, Replies::default())
    }

    /// Accepts an ID record, which counts as the first block (Transmission to Terminal).
    pub(super) fn identified(io: &mut Io, link: &mut Link) -> Self {
        let mut replies = Replies::default();
        replies.accept();
        Self::begin(io, link, replies)
    }

    fn begin(io: &mut Io, link: &mut Link, replies: Replies) -> Self {
        link.begin_transmission(LinkStatus::Data);
        link.port.send(io, &replies.latest());
        Self { replies, wack_at: None }
    }

    /// Answers whatever is neither a good block nor the end.
    pub(super) fn receive(
        &mut self,
        io: &mut Io,
        link: &mut Link,
        received: Received,
    ) -> Option<ReceptionEvent> {
        match received {
            Ok(Message::Text(text)) => return Some(ReceptionEvent::Block(text)),
            Ok(Message::Eot) => return Some(ReceptionEvent::Eot),
            Ok(Message::Enq) => self.reply(io, link),
            Ok(Message::Ttd) => {
                link.status = Some(LinkStatus::Waiting);
                link.port.send(io, &self.refuse());
            }
            Err(Damage::Block(..)) => {
                link.status = Some(LinkStatus::LineError);
                link.port.retry(io, &self.refuse());
            }
            Ok(_) => link.port.ignore(io, "a block, ENQ or EOT was due"),
            Err(_) => {}
        }
        None
    }

    fn refuse(&mut self) -> Message {
        self.replies.refuse();
        self.wack_at = None;
        self.replies.latest()
    }

    /// Whether there is a buffer for a block. A sender that waits for its replies finds one.
    pub(super) fn has_buffer(io: &mut Io, link: &Link) -> bool {
        let is_free = link.buffer_free_at <= io.now();
        if !is_free {
            link.port.ignore(io, "the last block has not been acknowledged");
        }
        is_free
    }

    /// Puts a good block on every output, or answers EOT (chart K). The reply is yet to go.
    pub(super) fn store(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        outputs: &[Option<OutputDevice>],
        blocks: &[Block],
    ) -> Result<(), Alert> {
        let Machine { devices, link, .. } = machine;
        let buffer_free_at = devices.output_done_at();
        let stored = devices.check_all(outputs, blocks).and_then(|()| {
            let mut outputs = outputs.iter().flatten().filter(|_| !blocks.is_empty());
            outputs.try_for_each(|&output| devices.write(io, output, blocks).map(drop))
        });
        stored.inspect_err(|it| link.port.send_because(io, &Message::Eot, it.refusal().reason))?;
        self.replies.accept();
        link.buffer_free_at = buffer_free_at;
        link.begin_transmission(LinkStatus::Data);
        Ok(())
    }

    /// Sends the latest reply, as soon as the block before the last has been written (Data Mode).
    pub(super) fn reply(&mut self, io: &mut Io, link: &mut Link) {
        let reply = self.replies.latest();
        if reply != Message::Nak {
            if link.buffer_free_at > io.now() {
                self.wack_at = Some(io.now() + DELAY_INTERVAL);
                return;
            }
            link.status = link.status.and(Some(LinkStatus::Data));
        }
        self.wack_at = None;
        link.port.send(io, &reply);
    }

    pub(super) fn wait(&mut self, io: &mut Io, link: &mut Link) {
        self.wack_at = None;
        link.status = Some(LinkStatus::Waiting);
        link.port.send(io, &Message::Wack);
    }

    pub(super) fn deadline(&self, link: &Link) -> Option<Time> {
        match self.wack_at {
            Some(wack_at) => Some(wack_at.min(link.buffer_free_at)),
            None => Some(link.port.quiet_since()? + CONTINUATION_TIMEOUT),
        }
    }

    /// Serves the deadline, and says whether the sender has fallen silent for good (chart M).
    pub(super) fn expire(&mut self, io: &mut Io, link: &mut Link) -> bool {
        match self.wack_at {
            Some(_) if link.buffer_free_at <= io.now() => self.reply(io, link),
            Some(_) => self.wait(io, link),
            None => {
                io.note_received(NoteKind::Error, "nothing for 12 seconds");
                return true;
            }
        }
        false
    }
}
