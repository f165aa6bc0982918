//! One screen: its section of the memory, its phase and its lamps (§I Operation).

use super::configuration::{Allocation, Options};
use super::forms::{self, Form};
use super::glyphs::glyph;
use super::loading::{Loader, Recipients};
use super::memory::{END_MARK, Memory, Slot};
use crate::protocol::poll_select::text::{PAGING_MARGIN_BYTES, PAGING_MARGIN_ROWS, ROWS};
use crate::terminal::ascii::{CR, FF, GS, LF, RS, US, is_graphic};
use crate::terminal::{Io, PageWrite, PictureSource, Time};

/// How much of a screen is sent or printed (§I Send Phase).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    /// All of it.
    Frame,
    /// From the cursor up to the next GS.
    Selective,
}

/// Who has the screen. The keyboard is locked in every phase but `Compose`.
#[derive(Debug)]
pub(super) enum Phase {
    Compose,
    Send { extent: Extent, owes_bid: bool },
    Wait,
    Receive(Loader),
}

/// The lamps that stay lit until something puts them out.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Latches {
    pub(super) input_error: bool,
    pub(super) retransmit: bool,
    pub(super) receive_alarm: bool,
}

/// A screen, whether it has a monitor or only serves the printer.
#[derive(Debug)]
pub(super) struct Section {
    pub(super) allocation: Allocation,
    pub(super) memory: Memory,
    /// With whether the cursor would blink on an item.
    pub(super) last_drawn: PictureSource<(Memory, bool)>,
    pub(super) phase: Phase,
    pub(super) lamps: Latches,
    /// With paging, whether the host is refused until the screen is next made to wait.
    pub(super) is_held: bool,
    /// Whether the host has written here since the operator last touched a key.
    pub(super) has_unseen_output: bool,
    /// What the blocks of the present selection have done, once one has brought text.
    pub(super) write: Option<PageWrite>,
}

/// Phases.
impl Section {
    pub(super) fn new(allocation: Allocation) -> Self {
        Self {
            allocation,
            memory: Memory::new(allocation.capacity),
            last_drawn: PictureSource::UNKNOWN,
            // Inferred: a printer buffer has no RECEIVE key, so it always waits.
            phase: if allocation.has_monitor { Phase::Compose } else { Phase::Wait },
            lamps: Latches::default(),
            is_held: false,
            has_unseen_output: false,
            write: None,
        }
    }

    pub(super) fn is_waiting(&self) -> bool {
        matches!(self.phase, Phase::Wait)
    }

    pub(super) fn wait(&mut self) {
        self.phase = Phase::Wait;
        self.lamps.receive_alarm = false;
        self.is_held = false;
    }

    /// Gives the screen back to its operator, if it has one.
    pub(super) fn compose(&mut self) {
        self.abandon_block();
        if self.allocation.has_monitor {
            self.phase = Phase::Compose;
        }
    }

    pub(super) fn has_paging(&self, options: Options) -> bool {
        options.paging && self.allocation.has_monitor
    }

    /// Whether the paging option holds the host off (§I Display Options).
    pub(super) fn is_page_full(&self, options: Options) -> bool {
        let is_in_margin =
            |slot: Slot| slot.code != END_MARK && slot.place.row >= ROWS - PAGING_MARGIN_ROWS;
        self.has_paging(options)
            && (self.memory.free() < PAGING_MARGIN_BYTES || self.memory.slots().any(is_in_margin))
    }
}

/// Receiving.
impl Section {
    pub(super) fn begin_block(&mut self, offset: usize, recipients: Recipients) {
        self.phase = Phase::Receive(Loader::new(&self.memory, offset, recipients));
        self.lamps.input_error = false;
        self.lamps.receive_alarm = false;
    }

    pub(super) fn loader(&self) -> Option<&Loader> {
        match &self.phase {
            Phase::Receive(loader) => Some(loader),
            _ => None,
        }
    }

    /// Takes a character of text if a block is being loaded here; `None` had bad parity.
    pub(super) fn load(&mut self, io: &mut Io, options: Options, code: Option<u8>) {
        let Phase::Receive(loader) = &mut self.phase else { return };
        match code {
            Some(code) => loader.load(io, &mut self.memory, options, code),
            None => loader.load_damaged(io, &mut self.memory),
        }
        if code == Some(FF) {
            self.write = Some(PageWrite::Whole);
        } else if code.is_none_or(is_graphic) {
            self.write.get_or_insert(PageWrite::Part);
        }
        self.lamps.input_error |= code.is_none() || loader.has_overflowed();
    }

    /// Finishes an escape sequence that has had its time.
    pub(super) fn handle_timeout(&mut self, now: Time, options: Options) {
        let Phase::Receive(loader) = &mut self.phase else { return };
        loader.handle_timeout(now, &mut self.memory, options);
        self.lamps.input_error |= loader.has_overflowed();
    }

    /// The text is all in. Older text that it has pushed off the tube is an overflow too
    /// (§II Select).
    pub(super) fn finish_text(&mut self, options: Options) {
        let Phase::Receive(loader) = &mut self.phase else { return };
        loader.finish(&mut self.memory, options);
        self.lamps.input_error |= loader.has_overflowed();
    }

    /// Only a good block moves the cursor (§I Receive Phase).
    pub(super) fn accept_block(&mut self) {
        if let Some(end) = self.loader().and_then(Loader::end) {
            self.memory.move_cursor(end);
        }
        self.has_unseen_output = true;
        self.abandon_block();
    }

    /// Stops loading. What was loaded stays.
    pub(super) fn abandon_block(&mut self) {
        if self.loader().is_some() {
            self.memory.trim_to_tube();
            self.phase = Phase::Wait;
        }
    }
}

/// Sending and printing.
impl Section {
    /// The characters in an extent, and the GS or end mark that closes it.
    pub(super) fn span(&self, extent: Extent) -> (impl Iterator<Item = Slot>, Slot) {
        let (start, end) = match extent {
            Extent::Frame => (0, self.memory.end_mark()),
            Extent::Selective => {
                let start = self.memory.cursor().offset;
                (start, self.memory.find(|slot| slot.offset >= start && slot.code == GS))
            }
        };
        (self.memory.slots().filter(move |slot| (start..end.offset).contains(&slot.offset)), end)
    }

    /// The text that goes to the host. A selective send leaves out the labels of a form, with their
    /// marks (§II Selective Send).
    pub(super) fn message(&self, extent: Extent, options: Options) -> Vec<u8> {
        let omits_labels = extent == Extent::Selective && Form::of(&self.memory, options).is_some();
        let mut is_in_label = false;
        let mut text = Vec::with_capacity(self.memory.used());
        for Slot { code, .. } in self.span(extent).0 {
            is_in_label |= omits_labels && code == RS;
            match code {
                _ if is_in_label => is_in_label = code != US,
                LF => text.extend([CR, LF]),
                _ => text.push(code),
            }
        }
        text
    }

    /// What is being sent, as the screen shows it.
    pub(super) fn entry(&self) -> Option<String> {
        let Phase::Send { extent, .. } = self.phase else { return None };
        let slots: Vec<_> = self.span(extent).0.collect();
        let text = |row: &[Slot]| {
            let shown = row.iter().filter(|slot| slot.code != LF).map(|slot| glyph(slot.code));
            String::from_iter(shown)
        };
        Some(Vec::from_iter(slots.chunk_by(|a, b| a.place.row == b.place.row).map(text)).join("\n"))
    }

    /// The host has acknowledged the message, so the cursor goes to its end (§I Send Phase).
    pub(super) fn finish_sending(&mut self, options: Options) {
        let Phase::Send { extent, .. } = self.phase else { return };
        let end = self.span(extent).1;
        self.memory.move_cursor(end.offset);
        forms::move_cursor_into_field(&mut self.memory, options);
        self.wait();
    }
}
