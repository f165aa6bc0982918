//! What a host can be asked to offer.

use super::application::Application;
use super::fitted::Fitted;
use super::stock_room::StockRoom;
use crate::terminal::{Block, BlockSink, SwitchError};

/// What a host is asked to offer.
pub(crate) enum Service {
    /// The demonstration that suits its terminal.
    Demo,
    Application(Box<dyn Application>),
    /// One file each way, after which the host finishes. At least one is given.
    Batch {
        /// Tape blocks, the last of them a file mark.
        send: Option<Vec<Block>>,
        receive: Option<Box<dyn BlockSink>>,
    },
}

impl Service {
    /// The application that gives it, for a host with no demonstration or batches of its own.
    pub(super) fn into_application(self) -> Result<Box<dyn Application>, HostError> {
        match self {
            Self::Demo => Ok(Box::new(Fitted::new(Box::new(StockRoom::default())))),
            Self::Application(application) => Ok(application),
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
