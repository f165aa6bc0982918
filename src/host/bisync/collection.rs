//! One transmission from the terminal.

use std::time::Duration;

use super::block_application::{Close, Office};
use crate::protocol::bisync::{Ack, Damage, Ending, Heard, Message, Port, Replies};
use crate::terminal::{Io, WriteError};

/// A terminal that speaks again this soon has heard the reply, and not timed out.
const PROMPTLY: Duration = Duration::from_secs(1);

#[derive(Debug, Default)]
pub(super) struct Collection {
    replies: Replies,
    tail: Tail,
    receipt: Receipt,
}

/// What is known of the last acknowledgement. It decides whether a block that comes on both
/// sides of a break is one block or two alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Receipt {
    #[default]
    Sent,
    Repeated,
    /// The terminal has begun on a later block.
    Confirmed,
}

/// What the terminal sent last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Tail {
    #[default]
    Nothing,
    Data,
    FileMark,
    /// ETX; or a file mark and then TTD, from a terminal that looks for a second mark in vain.
    End,
}

impl Collection {
    /// Accepts the terminal's bid.
    pub(super) fn open(io: &mut Io, port: &mut Port) -> Self {
        port.expect_data();
        port.send(io, &Message::Ack(Ack::Even));
        Self::default()
    }

    /// Answers a message, and says whether it ended the transmission.
    pub(super) fn hear(
        &mut self,
        io: &mut Io,
        port: &mut Port,
        office: &mut dyn Office,
        heard: Heard,
    ) -> Result<bool, WriteError> {
        self.weigh(&heard, port.drained_at().is_none_or(|sent| io.now() - sent < PROMPTLY));
        match heard {
            Ok(Message::Text(text)) => {
                text.parts.iter().try_for_each(|part| office.store(io, part))?;
                self.replies.accept();
                port.send(io, &self.replies.latest());
                self.tail = match text.ending {
                    Ending::Etx => Tail::End,
                    Ending::Etb if text.ends_in_file_mark() => Tail::FileMark,
                    Ending::Etb => Tail::Data,
                };
                // A polled terminal leaves the closing EOT to the computer.
                if self.tail == Tail::End && port.is_multipoint() {
                    port.send(io, &Message::Eot);
                    return Ok(true);
                }
            }
            Ok(Message::Ttd) => {
                self.replies.refuse();
                port.send(io, &Message::Nak);
                if self.tail == Tail::FileMark {
                    self.tail = Tail::End;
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

    fn weigh(&mut self, heard: &Heard, is_prompt: bool) {
        self.receipt = match (heard, self.receipt) {
            (Ok(Message::Text(_)), _) => Receipt::Sent,
            (
                Ok(Message::Ttd) | Err(Damage::Block(..) | Damage::Headless | Damage::CutShort),
                _,
            ) => Receipt::Confirmed,
            // It heard the repetition and is not content, so it wants the other acknowledgement.
            (Ok(Message::Enq | Message::Eot), Receipt::Repeated) if is_prompt => Receipt::Confirmed,
            (Ok(Message::Enq), Receipt::Sent) => Receipt::Repeated,
            (_, receipt) => receipt,
        };
    }

    /// How the transmission stands if it ends now.
    pub(super) fn close(&self) -> Close {
        match self.tail {
            Tail::End => Close::Complete,
            _ if self.receipt == Receipt::Confirmed => Close::Broken,
            _ => Close::InDoubt,
        }
    }
}
