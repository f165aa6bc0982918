//! A user's console: keys in, cells out.

mod decoder;
mod dialect;
mod event;
mod glyphs;
mod kind;
mod painter;
mod sequence;
mod tty;

use std::io::{self, IsTerminal};

use ratatui::layout::Rect;

pub(crate) use self::decoder::Decoder;
use self::dialect::Dialect;
pub(super) use self::event::{ConsoleEvent, Gesture};
pub(super) use self::glyphs::Glyphs;
pub(super) use self::kind::ConsoleKind;
pub(super) use self::painter::{Caret, Painter};
use self::tty::ENTER;
pub(super) use self::tty::{OwnTty, Tty};
use crate::platform::{Ready, Waits, is_momentary};
use crate::run::PASTE_LIMIT;
use crate::terminal::Time;

/// What a console that does not know its size is taken to be.
const USUAL_SIZE: (u16, u16) = (80, 24);

/// More than this of a console is left blank.
const LARGEST_SIZE: (u16, u16) = (1000, 500);

pub(crate) struct Console {
    tty: Box<dyn Tty>,
    pub(super) decoder: Decoder,
    /// Room for one read.
    typed: Box<[u8]>,
    is_behind: bool,
    pub(super) kind: ConsoleKind,
    pub(super) painter: Painter,
}

impl Console {
    /// Why there is no console to take over, if so. A script may have standard input to itself.
    pub(crate) fn why_absent(is_input_taken: bool) -> Option<&'static str> {
        if !(io::stdout().is_terminal() && (is_input_taken || io::stdin().is_terminal())) {
            return Some(
                "standard input and output are not a console. Run this in a terminal (with ssh, add -t)",
            );
        }
        (ConsoleKind::of_environment().term == "dumb").then_some(
            "TERM is `dumb`, and such a console cannot place its cursor. Run this in one that can",
        )
    }

    pub(crate) fn enter() -> anyhow::Result<Self> {
        Ok(Self::over(Box::new(OwnTty::take_over()?), ConsoleKind::of_environment()))
    }

    /// Nothing is shown on it before [`Self::begin_use`].
    pub(super) fn over(tty: Box<dyn Tty>, kind: ConsoleKind) -> Self {
        let dialect = Dialect::of(&kind.term);
        Self {
            tty,
            decoder: Decoder::new(dialect, PASTE_LIMIT),
            kind,
            typed: vec![0; 4096].into(),
            is_behind: false,
            painter: Painter::new(dialect),
        }
    }

    /// Starts afresh at the console's present size, whatever others have done to it.
    pub(super) fn reset(&mut self) {
        let (width, height) = self.tty.reclaim().unwrap_or(USUAL_SIZE);
        if self.painter.area().is_empty() {
            self.painter.write(ENTER);
        }
        self.painter.reset(Rect::new(0, 0, width.min(LARGEST_SIZE.0), height.min(LARGEST_SIZE.1)));
    }

    /// Hands it to a new front end, whose clock starts afresh. What was half typed is dropped.
    pub(super) fn begin_use(&mut self, paste_limit: usize) {
        self.decoder = Decoder::new(Dialect::of(&self.kind.term), paste_limit);
        self.reset();
    }

    /// Whether one that no system event speaks for has changed size.
    pub(super) fn has_resized(&mut self) -> bool {
        self.tty.has_resized()
    }

    /// Gives it back to the shell until the next [`Self::reset`].
    pub(super) fn suspend(&mut self) {
        self.painter.unwritten.clear();
        self.tty.suspend();
    }

    /// Lets it go at its user's own wish.
    pub(super) fn release(mut self) {
        self.tty.release();
    }

    pub(super) fn watch(&self, waits: &mut Waits) {
        self.tty.watch(waits, self.is_behind);
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.decoder.deadline()
    }

    /// What the user has done, or `None` once the console has hung up.
    pub(super) fn read(&mut self, now: Time, ready: &Ready) -> Option<Vec<ConsoleEvent>> {
        let bytes = &mut self.typed;
        let count = match self.tty.read(ready, bytes) {
            Ok(0) => return None,
            Ok(count) => count,
            Err(error) if is_momentary(&error) => 0,
            Err(_) => return None,
        };
        let is_idle = count == 0 && self.decoder.deadline().is_none();
        Some(if is_idle { Vec::new() } else { self.decoder.decode(now, &bytes[..count]) })
    }

    /// Whether the console would not take all that it was last given.
    pub(super) fn is_behind(&self) -> bool {
        self.is_behind
    }

    pub(super) fn has_unwritten(&self) -> bool {
        !self.painter.unwritten.is_empty()
    }

    /// Writes what the console will take without waiting. A hang-up is left to [`Self::read`].
    pub(super) fn flush(&mut self) {
        let unwritten = &mut self.painter.unwritten;
        loop {
            match self.tty.write_some(unwritten) {
                Ok(0) => break,
                Ok(_) => {}
                Err(_) => unwritten.clear(),
            }
        }
        self.is_behind = self.has_unwritten();
    }
}
