//! What the printer makes of each code (Forms Control), as itself or as an IBM 2770.

use std::mem;

use crate::models::sycor::display::capital;
use crate::models::sycor::keys::mark;
use crate::protocol::bisync::rje::{CHANNELS, Spacing};
use crate::terminal::ascii::{CR, ESC, FF, HT, LF, RS, SUB, VT, is_graphic};
use crate::terminal::{Alphabet, PrintOp};

pub(super) const COLUMNS: usize = 132;

/// An 11-inch form.
pub(super) const FORM_LINES: usize = 66;

/// A form's length and its channels' lines, counted from 0. The Sycor's own codes reach six.
#[derive(Clone, Copy, Debug)]
struct VerticalFormat {
    lines: usize,
    channels: [Option<usize>; CHANNELS],
}

impl VerticalFormat {
    /// The form before any vertical tab record (inferred).
    const STANDARD: Self = {
        let mut channels = [None; CHANNELS];
        channels[0] = Some(0);
        Self { lines: FORM_LINES, channels }
    };

    /// Reads a vertical tab record, in which each number is the low bits of two characters.
    fn parse(record: &[u8]) -> Option<Self> {
        let (pairs, _) = record.as_chunks();
        let mut numbers = pairs.iter().map(|[high, low]| usize::from((high << 4) | (low & 0x0F)));
        let lines = numbers.next().filter(|&lines| lines > 0)?;
        let line = |_| numbers.next()?.checked_sub(1).filter(|&line| line < lines);
        Some(Self { lines, channels: std::array::from_fn(line) })
    }
}

#[derive(Debug)]
pub(super) struct Carriage {
    has_vertical_format: bool,
    /// A record is a line, whose ESC code acts after it, and every graphic prints as itself.
    pub(super) is_2770: bool,
    /// Whether RS ends a line that its record has not ended.
    pub(super) ends_records: bool,
    /// Whether a skip to the fold is one form feed, and not a feed for each line.
    pub(super) marks_forms: bool,
    format: VerticalFormat,
    tab_stops: Vec<usize>,
    column: usize,
    /// The line of the form that `format` describes.
    line: usize,
    /// The line of an 11-inch form, which is all that the feed button knows of (Manual Control).
    paper_line: usize,
    /// ESC may end one block of a record, and its letter begin the next.
    is_escaped: bool,
    /// What the present record has asked to follow it.
    spacing: Option<Spacing>,
    /// Whether the present record needs no line end, as far as it has come.
    is_line_ended: bool,
    /// Whether anything has left a mark since the last job ended.
    is_in_job: bool,
    print_ops: Vec<PrintOp>,
}

impl Carriage {
    pub(super) fn new(has_vertical_format: bool, is_2770: bool) -> Self {
        Self {
            has_vertical_format,
            is_2770,
            ends_records: false,
            marks_forms: false,
            format: VerticalFormat::STANDARD,
            tab_stops: Vec::new(),
            column: 0,
            line: 0,
            paper_line: 0,
            is_escaped: false,
            spacing: None,
            is_line_ended: false,
            is_in_job: false,
            print_ops: Vec::new(),
        }
    }

    pub(super) fn take_print_ops(&mut self) -> impl Iterator<Item = PrintOp> + '_ {
        self.print_ops.drain(..)
    }

    pub(super) fn print(&mut self, mut block: &[u8]) {
        while let Some((&code, rest)) = block.split_first() {
            block = rest;
            match (mem::replace(&mut self.is_escaped, code == ESC), code) {
                (true, HT) => self.load_tab_stops(take_record(&mut block)),
                (true, VT) => self.load_format(take_record(&mut block)),
                (true, _) if self.is_2770 && is_graphic(code) => self.begin_line(code),
                (true, b'A'..=b'F') => self.skip_to_channel(usize::from(code - b'A')),
                _ => self.obey(code),
            }
        }
    }

    pub(super) fn print_test(&mut self) {
        (0..COLUMNS).for_each(|_| self.strike(b'E'));
        self.feed(PrintOp::NewLine);
    }

    pub(super) fn feed_to_fold(&mut self) {
        (self.paper_line..FORM_LINES).for_each(|_| self.feed(PrintOp::Feed));
    }

    pub(super) fn end_job(&mut self) {
        if self.spacing.is_some() {
            self.end_record();
        }
        if mem::take(&mut self.is_in_job) {
            self.print_ops.push(PrintOp::EndOfJob);
        }
    }

    /// The last line of a block may have come without its RS.
    fn begin_line(&mut self, code: u8) {
        if self.spacing.is_some() {
            self.end_record();
        }
        self.spacing = Some(Spacing::from_code(code).unwrap_or(Spacing::Single));
    }

    fn end_record(&mut self) {
        let unasked = if self.is_line_ended { Spacing::None } else { Spacing::Single };
        let spacing = self.spacing.take().unwrap_or(unasked);
        match spacing {
            Spacing::None => {}
            Spacing::Single => self.feed(PrintOp::NewLine),
            Spacing::Double => (0..2).for_each(|_| self.feed(PrintOp::NewLine)),
            Spacing::Triple => (0..3).for_each(|_| self.feed(PrintOp::NewLine)),
            Spacing::Channel(channel) => self.skip_to_channel(channel.into()),
        }
        if mem::take(&mut self.column) > 0 {
            self.print_ops.push(PrintOp::MoveTo(0));
        }
        self.is_line_ended = false;
    }

    fn obey(&mut self, code: u8) {
        match code {
            RS if self.is_2770 || self.ends_records => self.end_record(),
            // What the code page lacks keeps its column.
            _ if self.is_2770 && (Alphabet::Latin1.has(code) || code == SUB) => self.strike(code),
            CR | mark::NEW_LINE => self.feed(PrintOp::NewLine),
            LF => self.feed(PrintOp::Feed),
            HT | mark::TAB_STOP => self.tab(),
            FF => self.skip_to_channel(0),
            VT => self.skip_to_channel(1),
            // The brackets print nothing (Sycor Code Set).
            mark::OPEN | mark::CLOSE => {}
            _ if code.is_ascii_control() => {}
            _ => self.strike(code),
        }
    }

    /// A full line goes on in the next (inferred).
    fn strike(&mut self, code: u8) {
        if self.column == COLUMNS {
            self.feed(PrintOp::NewLine);
        }
        let is_itself = self.is_2770 && Alphabet::Latin1.has(code);
        let glyph = if is_itself { char::from(code) } else { capital(code) };
        self.print_ops.push(PrintOp::Glyph(glyph));
        self.column += 1;
        self.is_line_ended = false;
        self.is_in_job |= glyph != ' ';
    }

    fn feed(&mut self, op: PrintOp) {
        self.print_ops.push(op);
        self.is_line_ended = true;
        self.line = (self.line + 1) % self.format.lines;
        self.paper_line = (self.paper_line + 1) % FORM_LINES;
        if op == PrintOp::NewLine {
            self.column = 0;
        }
    }

    /// Past the last stop it does nothing (inferred).
    fn tab(&mut self) {
        if let Some(&stop) = self.tab_stops.iter().find(|&&stop| stop > self.column) {
            self.print_ops.push(PrintOp::MoveTo(stop));
            self.column = stop;
        }
    }

    /// A channel that is not set feeds one line (inferred).
    fn skip_to_channel(&mut self, channel: usize) {
        let target = self.format.channels.get(channel).copied().flatten();
        let start = self.print_ops.len();
        self.feed(PrintOp::Feed);
        while target.is_some_and(|line| line != self.line) {
            self.feed(PrintOp::Feed);
        }
        let is_one_form = self.paper_line == 0 && self.print_ops.len() - start <= FORM_LINES;
        if self.marks_forms && channel == 0 && is_one_form {
            self.print_ops.truncate(start);
            self.print_ops.extend([PrintOp::FormFeed, PrintOp::MoveTo(self.column)]);
        }
        // The rest of the last job's form is no part of the next, whose pages it would shift.
        if channel == 0 && !self.is_in_job {
            self.print_ops.push(PrintOp::EndOfJob);
        }
    }

    fn load_tab_stops(&mut self, record: &[u8]) {
        let is_stop = |code: u8| code.eq_ignore_ascii_case(&b'X') || self.is_2770 && code == HT;
        let stops = (0..COLUMNS).zip(record).filter(|&(_, &code)| is_stop(code));
        self.tab_stops = stops.map(|(column, _)| column).collect();
        self.is_line_ended = self.column == 0;
    }

    /// The present line becomes the first of the form (inferred).
    fn load_format(&mut self, record: &[u8]) {
        if let Some(format) = VerticalFormat::parse(record).filter(|_| self.has_vertical_format) {
            self.format = format;
            self.line = 0;
        }
        self.is_line_ended = self.column == 0;
    }
}

/// Takes what precedes RS off the front of a block, which may hold more records to print.
fn take_record<'a>(block: &mut &'a [u8]) -> &'a [u8] {
    let record;
    (record, *block) = block.split_at(block.iter().take_while(|&&code| code != RS).count());
    record
}
