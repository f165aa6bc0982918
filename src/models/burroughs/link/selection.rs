//! Taking blocks from the host, from a selection until its EOT (§I Receive Phase; §II Select).

use crate::models::burroughs::cluster::{Cluster, ScreenSet};
use crate::models::burroughs::forms;
use crate::models::burroughs::loading::{Loader, Recipients};
use crate::models::burroughs::section::Extent;
use crate::protocol::poll_select::{Address, BlockError, Frame, LineRules, Token};
use crate::terminal::{Io, NoteKind};

/// How the latest block has fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum BlockProgress {
    /// There has been none, or it failed.
    Missing,
    InHeader,
    InText,
    TakenBy(ScreenSet),
}

/// Why a block gets NAK.
#[derive(Clone, Copy, Debug, thiserror::Error)]
enum Rejection {
    #[error(transparent)]
    Damaged(#[from] BlockError),
    #[error("too long for the screen")]
    Overflow,
    #[error("the screen cannot receive")]
    NotReady,
}

/// The screens that the host is sending to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Selection {
    recipients: Recipients,
    screens: ScreenSet,
    to_print: ScreenSet,
    /// The address that was called, unless another unit does the answering.
    answerer: Option<Address>,
    block: BlockProgress,
    has_taken_any: bool,
}

/// Setting up.
impl Selection {
    pub(super) fn new(recipients: Recipients) -> Self {
        Self {
            recipients,
            screens: ScreenSet::default(),
            to_print: ScreenSet::default(),
            answerer: None,
            block: BlockProgress::Missing,
            has_taken_any: false,
        }
    }

    pub(super) fn of(screens: ScreenSet) -> Self {
        Self { screens, ..Self::new(Recipients::Many) }
    }

    pub(super) fn naming(self, address: Address) -> Self {
        Self { screens: self.screens.with(address.screen()), ..self.heeding_print_bit(address) }
    }

    pub(super) fn answered_by(self, address: Address) -> Self {
        Self { answerer: Some(address), ..self.heeding_print_bit(address) }
    }

    fn heeding_print_bit(mut self, address: Address) -> Self {
        if address.asks_to_print() {
            self.to_print = self.to_print.with(address.screen());
        }
        self
    }

    pub(super) fn is_empty(&self) -> bool {
        self.screens.is_empty()
    }

    pub(super) fn includes(&self, screen: u8) -> bool {
        self.screens.contains(screen)
    }

    pub(super) fn is_answered_here(&self) -> bool {
        self.answerer.is_some()
    }
}

/// Blocks.
impl Selection {
    /// Returns the reply, when one is due.
    pub(super) fn take(
        &mut self,
        io: &mut Io,
        cluster: &mut Cluster,
        rules: &LineRules,
        token: Token,
    ) -> Option<(Frame<'static>, NoteKind)> {
        match token {
            Token::Text(code) => load(io, cluster, Some(code)),
            Token::DamagedText => load(io, cluster, None),
            Token::HeaderStart => self.block = BlockProgress::InHeader,
            Token::TextStart => self.begin_text(cluster),
            Token::BlockEnd(check) => {
                let verdict = self.end_block(cluster, check);
                match verdict {
                    Ok(()) => io.note_received(NoteKind::Message, "block"),
                    Err(why) => io.note_received(NoteKind::Error, format_args!("block: {why}")),
                }
                let identification = rules.identification(self.answerer?);
                return Some(match verdict {
                    Ok(()) => (Frame::Ack(identification), NoteKind::Message),
                    Err(_) => (Frame::Nak(identification), NoteKind::Retry),
                });
            }
            _ => {}
        }
        None
    }

    /// The selected screens that can take a block. The others light their alarms.
    fn admit(&self, cluster: &mut Cluster) -> ScreenSet {
        let ready = cluster.screens_where(|section| {
            self.includes(section.allocation.number) && cluster.why_not_ready(section).is_none()
        });
        for screen in self.screens.iter().filter(|&screen| !ready.contains(screen)) {
            cluster.light_alarm(screen);
        }
        ready
    }

    /// Every screen loads from the cursor of the lowest (§II Broadcast Select, where that is screen
    /// 0; inferred for the other selections).
    fn begin_text(&mut self, cluster: &mut Cluster) {
        self.block = BlockProgress::InText;
        let ready = self.admit(cluster);
        let mut lowest_cursor = None;
        for section in cluster.sections_in(ready) {
            let offset = *lowest_cursor.get_or_insert_with(|| section.memory.cursor().offset);
            section.begin_block(offset, self.recipients);
        }
    }

    fn end_block(
        &mut self,
        cluster: &mut Cluster,
        check: Result<(), BlockError>,
    ) -> Result<(), Rejection> {
        let takers = match self.block {
            BlockProgress::InText => cluster.screens_where(|section| section.loader().is_some()),
            _ => self.admit(cluster),
        };
        let options = cluster.options;
        cluster.sections_in(takers).for_each(|section| section.finish_text(options));
        let verdict = match check {
            _ if takers.is_empty() => Err(Rejection::NotReady),
            Err(error) => Err(error.into()),
            Ok(()) if cluster.loaders().any(Loader::has_overflowed) => Err(Rejection::Overflow),
            Ok(()) => Ok(()),
        };
        for section in cluster.sections_in(takers) {
            section.lamps.input_error |= check.is_err();
            if verdict.is_ok() { section.accept_block() } else { section.abandon_block() }
        }
        self.block =
            if verdict.is_ok() { BlockProgress::TakenBy(takers) } else { BlockProgress::Missing };
        self.has_taken_any |= verdict.is_ok();
        verdict
    }

    fn is_in_block(&self) -> bool {
        matches!(self.block, BlockProgress::InHeader | BlockProgress::InText)
    }
}

/// Ending.
impl Selection {
    /// The host has sent EOT, which starts any printing (§II Print Option). That a screen whose
    /// last block was not good waits for another try is inferred, as is when paging frees the
    /// keyboard.
    pub(super) fn end(self, io: &mut Io, cluster: &mut Cluster) {
        if self.is_in_block() {
            io.note_received(NoteKind::Error, "block cut short by EOT");
        } else {
            io.note_received(NoteKind::Message, "EOT");
        }
        let options = cluster.options;
        let mut to_print = Vec::new();
        for section in cluster.sections_in(self.screens) {
            section.abandon_block();
            let screen = section.allocation.number;
            let is_served =
                matches!(self.block, BlockProgress::TakenBy(takers) if takers.contains(screen));
            let prints = is_served && options.printer && self.to_print.contains(screen);
            let has_filled_page = self.has_taken_any && section.is_page_full(options);
            section.is_held |= has_filled_page;
            let is_done =
                if section.has_paging(options) { prints || has_filled_page } else { is_served };
            if is_done && section.is_waiting() {
                section.compose();
            }
            if is_served || is_done {
                forms::move_cursor_into_field(&mut section.memory, options);
            }
            to_print.extend(prints.then_some(screen));
        }
        cluster.show_pages(io);
        for screen in to_print {
            cluster.print(io, screen, Extent::Frame);
        }
    }

    /// Within a block, this is an input error (§I Receive Phase).
    pub(super) fn lose_carrier(&self, io: &mut Io, cluster: &mut Cluster) {
        if self.is_in_block() {
            io.note_received(NoteKind::Error, "carrier lost in a block");
            for section in cluster.sections_in(self.screens) {
                section.lamps.input_error = true;
                section.abandon_block();
            }
        }
    }
}

fn load(io: &mut Io, cluster: &mut Cluster, code: Option<u8>) {
    for section in &mut cluster.sections {
        section.load(io, cluster.options, code);
    }
}
