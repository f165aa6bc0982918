//! What a host can be asked to offer.

use super::application::Application;
use super::bridge::Bridge;
use super::demo::Demo;
use crate::terminal::{Block, BlockSink, Peer, Programs, SwitchError};

/// A host is the same kind of pure machine as a terminal, with nothing to look at.
pub(crate) type Host = Box<dyn Peer>;

/// What a host is asked to offer.
pub(crate) enum Service {
    /// The demonstration that suits its terminal.
    Demo,
    /// A line-oriented program.
    Programs(Box<dyn Programs>),
    /// One file each way, after which the host finishes. At least one is given.
    Batch {
        /// Tape blocks, the last of them a file mark.
        send: Option<Vec<Block>>,
        receive: Option<Box<dyn BlockSink>>,
    },
}

impl Service {
    /// The application that gives it on a block-mode display.
    pub(super) fn into_application(self) -> Result<Box<dyn Application>, HostError> {
        match self {
            Self::Demo => Ok(Box::new(Demo::default())),
            Self::Programs(programs) => Ok(Box::new(Bridge::new(programs))),
            Self::Batch { .. } => Err(HostError::NoBatches),
        }
    }
}

/// A host that cannot be set up as asked.
#[derive(Debug, thiserror::Error)]
pub(crate) enum HostError {
    #[error(transparent)]
    Switch(#[from] SwitchError),
    #[error("this terminal has no batches to move; --send and --receive are for the Sycor 340")]
    NoBatches,
}
