//! Lending a run's line to a program that moves a file.

use anyhow::{Context, anyhow, bail, ensure};

use super::Runtime;
use super::transfer_commands::missing_package;
use super::transfer_report::{Running, Transfers, describe_end};
use crate::engine::{Clocked, LineEnd};
use crate::line::{Address, Line, LineSpec, LineStatus, TransferEnd, TransferProgress};
use crate::terminal::Station;
use crate::terminal::notation::printable;

impl Runtime {
    /// Whether its line is of a kind that can be lent.
    pub(crate) fn can_transfer(&self) -> bool {
        match self.line_spec() {
            // It carries records, and no stream of bytes.
            LineSpec::Via(Address::Tn3270(_)) => false,
            spec => matches!(spec, LineSpec::Outside(_) | LineSpec::Via(_)),
        }
    }

    pub(crate) fn is_transferring(&self) -> bool {
        self.transfers.running.is_some()
    }

    /// How far the transfer has got, if it has this display's line.
    pub(crate) fn transfer(&self, station: Station) -> Option<TransferProgress> {
        self.counterpart.line_for(station)?.transfer()
    }

    pub(crate) fn transfer_failure(&self) -> Option<&str> {
        self.transfers.failure.as_deref()
    }

    /// Whether there is a call, to which all that a display has sent has gone.
    pub(crate) fn is_ready_for_transfer(&self, station: Station) -> bool {
        let engine = &self.engine;
        let terminal = self.engine.terminal();
        let is_leaving = match engine.setup().model.is_block_mode {
            // The built-in host's next page shows that it has passed the message on.
            true => self.has_far_end() && terminal.is_keyboard_locked(station),
            false => engine.has_outgoing() || engine.paced().sending_backlog() > 0,
        };
        self.counterpart.line_for(station).is_some_and(|line| *line.status() == LineStatus::Open)
            && !is_leaving
            && !terminal.has_unsent_message(station)
            && !self.counterpart.is_busy(station, engine)
    }

    pub(super) fn start_transfer(
        &mut self,
        station: Station,
        command: &str,
        is_awaited: bool,
    ) -> anyhow::Result<()> {
        let spec = self.line_spec().clone();
        ensure!(
            self.can_transfer(),
            "a transfer needs a line to a host, and this one is {spec}; choose another with --line"
        );
        ensure!(!self.is_transferring(), "a transfer is under way; wait for it, or cancel it");
        if let Some(package) = missing_package(command) {
            let program = command.split_whitespace().next().unwrap_or_default();
            bail!("`{program}` is not installed; it is in the package {package}");
        }
        let now = self.engine.now();
        let line = self.counterpart.line_for_mut(station).context("there is no call");
        line.and_then(|line| line.lend(now, command).map_err(|why| anyhow!(why)))
            .with_context(|| format!("cannot transfer on {spec}"))?;
        let running = Running { station, command: printable(command).into_owned(), is_awaited };
        self.transfers = Transfers { running: Some(running), failure: None };
        Ok(())
    }

    fn lent_line(&mut self) -> Option<&mut Line> {
        let line = self.counterpart.line_for_mut(self.transfers.running.as_ref()?.station)?;
        line.is_lent().then_some(line)
    }

    pub(super) fn cancel_transfer(&mut self) {
        let now = self.engine.now();
        if let Some(line) = self.lent_line() {
            line.cancel_transfer(now);
        }
    }

    /// Ends the transfer if it is over, or if its line has been taken away.
    pub(super) fn follow_transfer(&mut self) {
        let now = self.engine.now();
        let (end, progress) = match self.lent_line().map(|line| line.take_back(now)) {
            Some(None) => return,
            Some(Some((end, progress))) => (end, Some(progress)),
            None => (TransferEnd::CallEnded, None),
        };
        let Some(Running { command, is_awaited, .. }) = self.transfers.running.take() else {
            return;
        };
        let news = describe_end(&command, &end, progress.as_ref());
        if end == TransferEnd::Done || !is_awaited {
            self.recorded.recorders.notices.tell(&news);
        }
        self.transfers.failure = (end != TransferEnd::Done).then_some(news);
    }
}
