//! The intervals that both stations keep.

use std::time::Duration;

/// How long a station waits for a reply, or for the next character of a block (Record Error).
pub(crate) const REPLY_TIMEOUT: Duration = Duration::from_secs(3);

/// How long a station that is not ready keeps silent before it sends WACK or TTD (charts F and G).
pub(crate) const DELAY_INTERVAL: Duration = Duration::from_secs(2);

/// How long a receiver waits for the sender to go on (chart M).
pub(crate) const CONTINUATION_TIMEOUT: Duration = Duration::from_secs(12);
