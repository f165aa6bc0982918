//! What a run keeps of its transfers, and what it tells of them.

use crate::line::{TransferEnd, TransferProgress};
use crate::terminal::Station;
use crate::terminal::notation::counted;

/// How many of a failed program's last lines are quoted.
const REMARKS_QUOTED: usize = 3;

/// A run has at most one transfer at a time.
#[derive(Default)]
pub(super) struct Transfers {
    pub(super) running: Option<Running>,
    /// Why the last one failed, if it did.
    pub(super) failure: Option<String>,
}

pub(super) struct Running {
    /// The display whose line it has.
    pub(super) station: Station,
    pub(super) command: String,
    /// A script waits for it, and will report a failure itself.
    pub(super) is_awaited: bool,
}

/// The bytes that have crossed the line, a protocol's own among them.
pub(crate) fn bytes_moved(progress: &TransferProgress) -> String {
    format!("{} sent, {} received", counted(progress.sent, "byte"), progress.received)
}

pub(super) fn describe_end(
    command: &str,
    end: &TransferEnd,
    progress: Option<&TransferProgress>,
) -> String {
    let what = match end {
        TransferEnd::Done => "is done".to_owned(),
        TransferEnd::Failed(how) => format!("failed: {how}"),
        TransferEnd::Cancelled => "was cancelled".to_owned(),
        TransferEnd::CallEnded => "failed: the call ended".to_owned(),
    };
    let Some(progress) = progress else { return format!("`{command}` {what}") };
    let news = format!("`{command}` {what} ({})", bytes_moved(progress));
    let last = &progress.remarks[progress.remarks.len().saturating_sub(REMARKS_QUOTED)..];
    match end {
        TransferEnd::Failed(_) if !last.is_empty() => {
            format!("{news}. It said: {}", last.join("; "))
        }
        _ => news,
    }
}
