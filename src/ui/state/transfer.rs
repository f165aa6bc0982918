//! What the operator is told during a transfer.

use super::UiState;
use crate::run::{Runtime, bytes_moved};

impl UiState {
    /// Whether Esc is for the transfer, and not for the terminal.
    pub(super) fn may_cancel_transfer(&self, runtime: &Runtime) -> bool {
        !self.access.is_visitor
            && !self.access.is_watching
            && runtime.transfer(self.station).is_some()
    }

    pub(in crate::ui) fn describe_transfer(&self, runtime: &Runtime) -> Option<String> {
        let progress = runtime.transfer(self.station)?;
        Some(match progress.remarks.last() {
            // A program's words name its files.
            _ if self.access.is_visitor => "The line is busy, so what is typed waits".to_owned(),
            _ if progress.is_cancelled => "Cancelling the transfer".to_owned(),
            remark => {
                let cancels = if self.access.is_watching { "" } else { " Esc cancels." };
                let remark = remark.map_or("", String::as_str);
                format!("Transfer: {}.{cancels} {remark}", bytes_moved(&progress))
            }
        })
    }
}
