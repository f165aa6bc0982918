//! One file each way.

use super::block_service::{BlockService, Completion};
use crate::host::application::Application;
use crate::protocol::bisync::Selector;
use crate::terminal::notation::counted;
use crate::terminal::{Block, BlockSink, FILE_MARK, Io, WriteError};

/// How often in a row the terminal may break off without taking a block.
const MOST_BROKEN_DELIVERIES: usize = 5;

pub(super) struct Batch {
    /// The file to send, until the computer takes it.
    outgoing: Option<Vec<Block>>,
    blocks_to_send: Option<usize>,
    incoming: Option<Incoming>,
}

/// The file being received. It may take several transmissions.
struct Incoming {
    sink: Box<dyn BlockSink>,
    blocks: usize,
    /// The last block of the present transmission.
    latest: Option<Block>,
    /// The block with which the terminal resumes if it missed the last acknowledgement.
    in_doubt: Option<Block>,
    is_complete: bool,
}

impl Batch {
    pub(super) fn new(send: Option<Vec<Block>>, receive: Option<Box<dyn BlockSink>>) -> Self {
        let is_data = |block: &&Block| *block != FILE_MARK;
        Self {
            blocks_to_send: send.as_ref().map(|blocks| blocks.iter().filter(is_data).count()),
            outgoing: send,
            incoming: receive.map(|sink| Incoming {
                sink,
                blocks: 0,
                latest: None,
                in_doubt: None,
                is_complete: false,
            }),
        }
    }
}

impl BlockService for Batch {
    fn source(&self) -> Option<Selector> {
        self.incoming.as_ref().filter(|file| !file.is_complete).map(|_| Selector::FromCassette1)
    }

    fn destination(&self) -> Selector {
        Selector::ToCassette2
    }

    fn store(&mut self, io: &mut Io, block: &[u8]) -> Result<(), WriteError> {
        let Some(file) = &mut self.incoming else { return Ok(()) };
        if file.in_doubt.take().is_some_and(|stored| stored == block) {
            io.warn(format_args!(
                "block {} came again after the break, and is kept once",
                file.blocks
            ));
        } else {
            file.sink.store(block)?;
            file.blocks += usize::from(block != FILE_MARK);
        }
        file.latest = Some(block.to_vec());
        Ok(())
    }

    fn reception_ended(&mut self, io: &mut Io, completion: Completion) {
        let Some(file) = &mut self.incoming else { return };
        file.is_complete = completion == Completion::Complete;
        if let Some(latest) = file.latest.take().filter(|_| !file.is_complete) {
            file.in_doubt = (completion == Completion::InDoubt).then_some(latest);
            io.warn(format_args!(
                "the terminal broke off after {}; ERROR RESET and ENTER there send the rest",
                counted(file.blocks, "block")
            ));
        }
    }

    fn next_delivery(&mut self, _: &mut Io, _: &mut dyn Application) -> Option<Vec<Block>> {
        self.outgoing.take()
    }

    fn delivery_broken(&mut self, io: &mut Io, times: usize) -> Result<(), String> {
        if times >= MOST_BROKEN_DELIVERIES {
            return Err(format!(
                "the terminal broke off {times} times at the same block; \
                 see that its job is B with input L, and that its output has room"
            ));
        }
        io.warn("the terminal stopped receiving; the rest goes when it is enabled again");
        Ok(())
    }

    fn summary(&self) -> Option<String> {
        let sent = self.blocks_to_send.map(|count| format!("sent {}", counted(count, "block")));
        let received = self
            .incoming
            .as_ref()
            .map(|file| format!("received {}", counted(file.blocks, "block")));
        let parts: Vec<String> = sent.into_iter().chain(received).collect();
        self.source().is_none().then(|| parts.join(" and "))
    }
}
