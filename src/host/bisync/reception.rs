//! One transmission from the terminal.

use std::time::Duration;

use super::block_service::{BlockService, Completion};
use crate::protocol::bisync::{Ack, Damage, Ending, Message, Port, Received, Replies};
use crate::terminal::{FILE_MARK, Io, WriteError};

/// A terminal that speaks again this soon has had the reply, and not timed out.
const PROMPT_RESPONSE: Duration = Duration::from_secs(1);

#[derive(Debug, Default)]
pub(super) struct Reception {
    replies: Replies,
    last: LastReceived,
    ack_status: AckStatus,
}

/// What is known of the last acknowledgement. It decides whether a block that comes on both
/// sides of a break is one block or two alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum AckStatus {
    #[default]
    Sent,
    Repeated,
    /// The terminal has begun on a later block.
    Confirmed,
}

/// What the terminal sent last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum LastReceived {
    #[default]
    Nothing,
    Data,
    FileMark,
    /// ETX; or a file mark and then TTD, from a terminal that looks for a second mark in vain.
    End,
}

impl Reception {
    /// Accepts the terminal's bid.
    pub(super) fn open(io: &mut Io, port: &mut Port) -> Self {
        port.expect_data();
        port.send(io, &Message::Ack(Ack::Even));
        Self::default()
    }

    /// Answers a message, and says whether it ended the transmission.
    pub(super) fn receive(
        &mut self,
        io: &mut Io,
        port: &mut Port,
        service: &mut dyn BlockService,
        received: Received,
    ) -> Result<bool, WriteError> {
        self.update_ack_status(
            &received,
            port.drained_at().is_none_or(|sent| io.now() - sent < PROMPT_RESPONSE),
        );
        match received {
            Ok(Message::Text(text)) => {
                text.parts.iter().try_for_each(|part| service.store(io, part))?;
                if port.is_rje() && text.ending == Ending::Etx {
                    service.store(io, FILE_MARK)?;
                }
                self.replies.accept();
                port.send(io, &self.replies.latest());
                self.last = match text.ending {
                    Ending::Etx => LastReceived::End,
                    Ending::Etb if text.ends_in_file_mark() => LastReceived::FileMark,
                    Ending::Etb => LastReceived::Data,
                };
                // A polled terminal leaves the closing EOT to the computer.
                if self.last == LastReceived::End && port.is_multipoint() {
                    port.send(io, &Message::Eot);
                    return Ok(true);
                }
            }
            Ok(Message::Ttd) => {
                self.replies.refuse();
                port.send(io, &Message::Nak);
                if self.last == LastReceived::FileMark {
                    self.last = LastReceived::End;
                }
            }
            Err(Damage::Block(..)) => {
                self.replies.refuse();
                port.retry(io, &Message::Nak);
            }
            Ok(Message::Enq) => port.retry(io, &self.replies.latest()),
            Ok(Message::Eot | Message::Disconnect) => return Ok(true),
            Ok(_) => port.ignore(io, "a block, ENQ or EOT was due"),
            Err(_) => {}
        }
        Ok(false)
    }

    fn update_ack_status(&mut self, received: &Received, is_prompt: bool) {
        self.ack_status = match (received, self.ack_status) {
            (Ok(Message::Text(_)), _) => AckStatus::Sent,
            (
                Ok(Message::Ttd) | Err(Damage::Block(..) | Damage::Headless | Damage::CutShort),
                _,
            ) => AckStatus::Confirmed,
            // It had the repetition and still objects, so it wants the other acknowledgement.
            (Ok(Message::Enq | Message::Eot), AckStatus::Repeated) if is_prompt => {
                AckStatus::Confirmed
            }
            (Ok(Message::Enq), AckStatus::Sent) => AckStatus::Repeated,
            (_, ack_status) => ack_status,
        };
    }

    /// How the transmission stands if it ends now.
    pub(super) fn completion(&self) -> Completion {
        match self.last {
            LastReceived::End => Completion::Complete,
            _ if self.ack_status == AckStatus::Confirmed => Completion::Broken,
            _ => Completion::InDoubt,
        }
    }
}
