//! The data of a write to a display: how it is stored, and what it asks of the keyboard
//! (3.8.2.3.4).

use super::page::{Page, Protection};
use super::readout::AfterNewLine;
use crate::protocol::mode4::{Code, Codes, WriteKind};
use crate::terminal::PageWrite;

/// A write that clears the page does so within its first few codes.
const LEADING_CODES: usize = 8;

/// What becomes of the function codes, as the first code of the data decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Functions {
    Obeyed,
    /// Diagnostic write control (3.8.1.2.28).
    Stored,
    /// Print control (3.8.1.2.27).
    StoredForPrinter,
}

/// What a write asks of the keyboard (3.8.2.3.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Locking {
    Leave,
    Lock,
    /// By a send symbol or a start index, which counts only in a good write.
    Prompt,
    /// By the release code, which counts even in a damaged one.
    Release,
}

#[derive(Debug)]
pub(super) struct Write<'a> {
    kind: WriteKind,
    functions: Functions,
    codes: Codes<'a>,
}

impl<'a> Write<'a> {
    pub(super) fn new(kind: WriteKind, data: &'a [u8]) -> Self {
        let mut rest = Codes::new(data);
        let (functions, codes) = match rest.next() {
            Some(Code::DIAGNOSTIC_CONTROL) => (Functions::Stored, rest),
            Some(Code::PRINT_CONTROL) if kind != WriteKind::Diagnostic => {
                (Functions::StoredForPrinter, rest)
            }
            _ => (Functions::Obeyed, Codes::new(data)),
        };
        Self { kind, functions, codes }
    }

    pub(super) fn is_for_printer(&self) -> bool {
        self.functions == Functions::StoredForPrinter
    }

    /// None if it brings no text, as one that only locks the keyboard does.
    pub(super) fn extent(&self) -> Option<PageWrite> {
        let clears = self.functions == Functions::Obeyed
            && self.codes.clone().take(LEADING_CODES).any(|code| code == Code::SELECT_CLEAR);
        if clears || self.kind == WriteKind::Clear {
            return Some(PageWrite::Whole);
        }
        let has_text =
            self.codes.clone().without_positions().any(|code| code.character().is_some());
        has_text.then_some(PageWrite::Part)
    }

    /// How the page must be read for its echo to be exact.
    pub(super) fn after_new_line(&self) -> AfterNewLine {
        if self.functions == Functions::Obeyed { AfterNewLine::SkipRow } else { AfterNewLine::Send }
    }

    /// Of a lock and a release, the later counts (inferred).
    pub(super) fn locking(&self) -> Locking {
        let is_obeyed = self.functions == Functions::Obeyed;
        let next = |locking, code| match code {
            Code::LOCK if is_obeyed => Locking::Lock,
            Code::UNLOCK if is_obeyed => Locking::Release,
            Code::SEND | Code::START_INDEX if locking == Locking::Leave => Locking::Prompt,
            _ => locking,
        };
        match self.functions {
            Functions::Stored => self.codes.clone().fold(Locking::Leave, next),
            _ => self.codes.clone().without_positions().fold(Locking::Leave, next),
        }
    }

    pub(super) fn store(&self, page: &mut Page) {
        self.prepare(page);
        let mut codes = self.codes.clone();
        while let Some(code) = codes.next() {
            match (self.functions, code) {
                (Functions::Obeyed | Functions::StoredForPrinter, Code::POSITION) => {
                    if let Some((column, row)) = codes.coordinates() {
                        page.position(column, row);
                    }
                }
                (Functions::Obeyed, Code::ACCESS) => page.set_protection(Protection::HostAccess),
                (Functions::Obeyed, Code::END_ACCESS) => page.end_host_access(),
                (Functions::Obeyed, _) => page.obey(code),
                (Functions::StoredForPrinter, Code::CARRIAGE_RETURN) => page.store(code),
                _ if code.is_for_display() => page.store(code),
                _ => {}
            }
        }
    }

    /// What each kind of write does first (3.8.1.1.8 to 3.8.1.1.11, 3.8.1.2.27).
    fn prepare(&self, page: &mut Page) {
        match self.kind {
            WriteKind::Plain if !self.is_for_printer() => {}
            WriteKind::Plain | WriteKind::Reset | WriteKind::Diagnostic => page.obey(Code::HOME),
            WriteKind::Clear => page.obey(Code::SELECT_CLEAR),
        }
        if self.is_for_printer() && self.kind != WriteKind::Plain {
            page.store(Code::NEW_LINE);
        }
    }
}
