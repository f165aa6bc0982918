//! Lending a line to a transfer. Meanwhile the terminal hears nothing, not even of the call's end,
//! and what it sends waits.

use std::mem;

use super::{Line, State};
use crate::engine::Outgoing;
use crate::line::connection::Connection;
use crate::line::transfer::Transfer;
use crate::line::{LineStatus, Tap, TransferEnd, TransferProgress};
use crate::platform::Ready;
use crate::terminal::Time;

impl Line {
    /// Starts a command with the line as its standard input and output, or says why it cannot.
    pub(crate) fn lend(&mut self, now: Time, command: &str) -> Result<(), String> {
        let connection = self.state.connection_mut().filter(|_| self.status == LineStatus::Open);
        let connection = connection.ok_or("there is no call")?;
        self.transfer = Some(Transfer::start(command)?);
        connection.set_transparent(now, true);
        Ok(())
    }

    pub(crate) fn is_lent(&self) -> bool {
        self.transfer.is_some()
    }

    pub(crate) fn transfer(&self) -> Option<TransferProgress> {
        self.transfer.as_ref().map(Transfer::progress)
    }

    pub(crate) fn cancel_transfer(&mut self, now: Time) {
        if let Some(transfer) = &mut self.transfer {
            transfer.cancel(now, self.state.connection_mut());
        }
    }

    /// Gives the line back to its terminal, if the transfer is over.
    pub(crate) fn take_back(&mut self, now: Time) -> Option<(TransferEnd, TransferProgress)> {
        let end = self.transfer.as_ref()?.end(now)?;
        let mut transfer = self.transfer.take()?;
        let has_call = transfer.has_call();
        let (unread, news) = transfer.take_leftovers();
        self.unread = Some(unread);
        self.news.splice(..0, news);
        if let Some(connection) = self.state.connection_mut() {
            connection.set_transparent(now, false);
        }
        for outgoing in mem::take(&mut self.held) {
            match outgoing {
                Outgoing::Data(bytes) if has_call => self.send(now, &bytes),
                Outgoing::Break(length) if has_call => self.send_break(now, length),
                outgoing => self.lost += outgoing.length(),
            }
        }
        Some((end, transfer.progress()))
    }

    pub(super) fn service_lent(
        &mut self,
        mut transfer: Transfer,
        now: Time,
        ready: &Ready,
        tap: &mut Tap,
    ) {
        // A call that has ended is not made again until the terminal knows.
        if transfer.has_call() {
            let lost_by_terminal = mem::take(&mut self.lost);
            self.service_call(now, ready, transfer.wants_input(), &mut |incoming| {
                tap.hear(incoming);
                transfer.hear(now, incoming);
            });
            transfer.lost += mem::replace(&mut self.lost, lost_by_terminal);
        }
        transfer.serve(now, ready, self.state.connection_mut());
        self.transfer = Some(transfer);
    }
}

impl State {
    fn connection_mut(&mut self) -> Option<&mut Connection> {
        if let Self::Connected { connection, .. } = self { Some(connection) } else { None }
    }
}
