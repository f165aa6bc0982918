//! Reading all that is on a display, which SEND does not send.
//!
//! A diagnostic write is answered with the screen from home (3.8.2.3.7). It moves the cursor, so
//! a write first locks the keyboard and leaves an error symbol in the cursor's place. The echo ends
//! at a send symbol and skips the row after a new line, so those are lifted and it is asked for
//! again. In protect mode it is short, but says only how many free cells there are. If that is not
//! as it should be, the operator has moved the marks, and the whole screen is read in access mode.

use super::screenful::{Layout, Shown, free_cells, is_blank, is_mark, is_text, next_row};
use super::writes::move_to;
use crate::protocol::mode4::{COLUMNS, Code, Codes};

/// So many empty rows below the cursor end a reply. To read on would take a second or more.
pub(super) const EMPTY_ROWS_AFTER_REPLY: usize = 2;

/// A screen that needs more than this is given up.
const MOST_ECHOES: usize = 24;

/// What a survey has found.
#[derive(Debug)]
pub(super) struct Found {
    /// As the operator left them. A send symbol stands where a mark has covered a cell,
    /// and an error symbol where a character is lost.
    pub(super) cells: Vec<Code>,
    pub(super) cursor: usize,
    /// As the survey has left them.
    pub(super) memory: Vec<Code>,
    /// Whether SEND was pressed just before an unasked survey, whose first write ended that read.
    pub(super) has_missed_send: bool,
}

#[derive(Debug)]
pub(super) enum Progress {
    Unfinished,
    Done(Found),
    GivenUp,
}

/// How the cursor's place was marked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Marker {
    OverSend,
    /// In a cell that was opened for it. `memory` allows for that once the cell is known.
    Inserted {
        is_placed: bool,
    },
}

#[derive(Debug)]
pub(super) struct Survey {
    /// What must be written before the next echo.
    pub(super) write: Option<Vec<Code>>,
    /// What the cells are taken to hold now.
    memory: Vec<Code>,
    marker: Marker,
    /// Whether it reads in access mode.
    is_thorough: bool,
    /// The marks that protect a page's own text, to keep that out of the echo.
    shade: Option<(usize, usize)>,
    /// A send symbol of the host's, to keep the empty rows below a reply out of it.
    stop: Option<usize>,
    lifted: Vec<(usize, Code)>,
    /// The last cell but one, once the last has been moved there to be read.
    before_last: Option<Code>,
    echoes: usize,
}

impl Survey {
    /// Follows a read, so the cursor is on its send symbol.
    pub(super) fn after_read(shown: &Shown, read: &[Code]) -> Self {
        let mut survey = Self::new(shown, Marker::OverSend);
        let mut codes = vec![Code::ERROR];
        match shown.screenful.layout {
            Layout::Page { index } if read.first() == Some(&Code::START_INDEX) => {
                codes.extend(survey.narrow_to_reply(index, read));
            }
            Layout::Page { .. } => survey.is_thorough = true,
            // Marks are read only outside protect mode, where anything may have been changed.
            _ => survey.is_thorough = read.contains(&Code::START_MARK),
        }
        survey.write_first(codes);
        survey
    }

    /// Interrupts an operator who may be typing.
    pub(super) fn unasked(shown: &Shown) -> Self {
        let mut survey = Self::new(shown, Marker::Inserted { is_placed: false });
        survey.is_thorough = matches!(shown.screenful.layout, Layout::Page { .. });
        survey.write_first(vec![Code::ACCESS, Code::INSERT, Code::ERROR]);
        survey
    }

    fn new(shown: &Shown, marker: Marker) -> Self {
        Self {
            write: None,
            memory: shown.cells.clone(),
            marker,
            is_thorough: false,
            shade: None,
            stop: None,
            lifted: Vec::new(),
            before_last: None,
            echoes: 0,
        }
    }

    fn write_first(&mut self, mut codes: Vec<Code>) {
        codes.extend([Code::ACCESS, Code::LOCK]);
        codes.extend((!self.is_thorough).then_some(Code::END_ACCESS));
        self.write = Some(codes);
    }

    fn narrow_to_reply(&mut self, index: usize, read: &[Code]) -> Vec<Code> {
        let mut codes = vec![Code::ACCESS];
        let mut last_columns = (COLUMNS - 1..index.saturating_sub(COLUMNS)).step_by(COLUMNS);
        if let Some(start) = last_columns.find(|&cell| self.memory[cell] == Code::BLANK) {
            codes.extend([Code::BACKSPACE, Code::TO_START_INDEX, Code::END_MARK]);
            codes.extend(self.store(start, Code::START_MARK));
            self.memory[index] = Code::END_MARK;
            self.shade = Some((start, index));
        }
        let step = |cell, &code| if code == Code::NEW_LINE { next_row(cell) } else { cell + 1 };
        let stop = next_row(read.iter().fold(index, step)) + EMPTY_ROWS_AFTER_REPLY * COLUMNS - 1;
        if stop < self.last() && is_blank(&self.memory[index + 1..]) {
            codes.extend(self.store(stop, Code::SEND));
            self.stop = Some(stop);
        }
        codes
    }

    fn store(&mut self, cell: usize, code: Code) -> impl Iterator<Item = Code> + use<> {
        self.memory[cell] = code;
        move_to(cell).into_iter().chain([code])
    }

    /// The cell that no echo holds.
    fn last(&self) -> usize {
        self.memory.len() - 1
    }

    pub(super) fn take_echo(&mut self, shown: &Shown, data: &[u8]) -> Progress {
        self.echoes += 1;
        if self.echoes > MOST_ECHOES {
            return Progress::GivenUp;
        }
        let echo = Vec::from_iter(Codes::new(data).take_while(|&code| code != Code::SEND));
        self.allow_for_insertion(shown, &echo);
        let (cells, end) = self.place(&echo);
        let is_as_expected = cells.len() == echo.len() && end == self.stop.unwrap_or(self.last());
        if !self.is_thorough && !is_as_expected {
            return self.be_thorough(Vec::new());
        }
        for &(cell, code) in &cells {
            self.memory[cell] = code;
        }

        let is_read = self.cells_read();
        let hides_cells = |&(cell, code): &(usize, Code)| {
            code == Code::NEW_LINE && is_read[cell + 1..next_row(cell)].contains(&true)
        };
        let mut obstacles = Vec::from_iter(cells.into_iter().filter(hides_cells));
        obstacles.extend((self.is_thorough && end < self.last()).then_some((end, Code::SEND)));
        if !obstacles.is_empty() {
            let mut codes = vec![Code::ACCESS];
            codes.extend(obstacles.iter().flat_map(|&(cell, _)| self.store(cell, Code::BLANK)));
            self.lifted.extend(obstacles);
            self.write_first(codes);
            return Progress::Unfinished;
        }
        self.finish(shown)
    }

    fn cells_read(&self) -> Vec<bool> {
        if self.is_thorough { vec![true; self.memory.len()] } else { free_cells(&self.memory) }
    }

    /// The cell of each code in an echo, and the cell at which it ends.
    fn place(&self, echo: &[Code]) -> (Vec<(usize, Code)>, usize) {
        let is_read = self.cells_read();
        let mut cells = Vec::new();
        let mut resume = 0;
        for cell in (0..self.last()).filter(|&cell| is_read[cell]) {
            if cell < resume {
                continue;
            }
            let Some(&code) = echo.get(cells.len()) else { return (cells, cell) };
            cells.push((cell, code));
            if code == Code::NEW_LINE {
                resume = next_row(cell);
            }
        }
        (cells, self.last())
    }

    /// The cell that was opened has moved the marks in its row.
    fn allow_for_insertion(&mut self, shown: &Shown, echo: &[Code]) {
        if self.marker == (Marker::Inserted { is_placed: false })
            && let Some(cell) = find_marker(shown, self.place(echo).0)
        {
            self.memory[cell..next_row(cell)].rotate_right(1);
            self.memory[cell] = Code::ERROR;
            self.marker = Marker::Inserted { is_placed: true };
        }
    }

    fn be_thorough(&mut self, mut codes: Vec<Code>) -> Progress {
        if !std::mem::replace(&mut self.is_thorough, true)
            && let Some(stop) = self.stop
        {
            codes.push(Code::ACCESS);
            codes.extend(self.store(stop, Code::BLANK));
        }
        self.write_first(codes);
        Progress::Unfinished
    }

    /// Follows an echo in which nothing was hidden.
    fn finish(&mut self, shown: &Shown) -> Progress {
        let last = self.last();
        let mut cells = self.as_typed();
        let marker = find_marker(shown, cells.iter().copied().enumerate());
        let may_be_last = self.stop.is_none() && self.cells_read()[last];
        let goes_on = self.stop.is_some_and(|stop| {
            !is_blank(&cells[stop + 1 - EMPTY_ROWS_AFTER_REPLY * COLUMNS..stop])
        });
        if !self.is_thorough && (goes_on || marker.is_none() && !may_be_last) {
            return self.be_thorough(Vec::new());
        }
        if marker.is_some() && self.before_last.is_none() && may_have_typed_last(shown, &cells) {
            self.before_last = Some(cells[last - 1]);
            self.lifted.retain(|&(cell, _)| cell != last - 1);
            self.memory[last] = Code::BLANK;
            let codes = [&[Code::ACCESS][..], &move_to(last - 1), &[Code::DELETE]].concat();
            return self.be_thorough(codes);
        }

        let cursor = marker.unwrap_or(last);
        if marker.is_none() {
            self.memory[last] = Code::ERROR;
        }
        let mut spoilt = self.stop;
        if self.marker == Marker::OverSend || cursor + 1 == next_row(cursor) {
            cells[cursor] = Code::SEND;
        } else {
            cells[cursor..next_row(cursor)].rotate_left(1);
            spoilt = Some(next_row(cursor) - 1);
        }
        if let Some(cell) = spoilt.filter(|&cell| cell != cursor) {
            let is_typed = |cell: usize| is_text(cells[cell]) && cells[cell] != shown.cells[cell];
            cells[cell] =
                if (cell - 2..cell).any(is_typed) { Code::ERROR } else { shown.cells[cell] };
        }
        if let Some((start, index)) = self.shade {
            cells[start] = Code::SEND;
            // The operator may have sent from a start index of their own.
            let mut places = [index].into_iter().chain((0..cursor).rev());
            if let Some(cell) = places.find(|&cell| cells[cell] == Code::END_MARK) {
                cells[cell] = Code::START_INDEX;
            }
        }
        let has_missed_send = self.marker != Marker::OverSend
            && cells[cursor] == Code::SEND
            && cursor + 1 < next_row(cursor);
        let memory = std::mem::take(&mut self.memory);
        Progress::Done(Found { cells, cursor, memory, has_missed_send })
    }

    /// The memory with what was lifted put back, and blanks for codes that have no symbol.
    fn as_typed(&self) -> Vec<Code> {
        let symbols = [Code::SEND, Code::ERROR, Code::NEW_LINE, Code::START_INDEX];
        let shows = |code: Code| is_text(code) || is_mark(code) || symbols.contains(&code);
        let mut cells =
            Vec::from_iter(self.memory.iter().map(|&it| if shows(it) { it } else { Code::BLANK }));
        for &(cell, code) in &self.lifted {
            if cells[cell] == Code::BLANK {
                cells[cell] = code;
            }
        }
        if let (Some(code), [.., before_last, last]) = (self.before_last, &mut cells[..]) {
            *last = std::mem::replace(before_last, code);
        }
        cells
    }
}

/// The error symbol that marks the cursor, for choice one that was not there before.
fn find_marker(shown: &Shown, cells: impl IntoIterator<Item = (usize, Code)>) -> Option<usize> {
    let symbols = cells.into_iter().filter(|&(_, code)| code == Code::ERROR);
    symbols.map(|(cell, _)| cell).min_by_key(|&cell| shown.cells[cell] == Code::ERROR)
}

/// Whether the last cell is worth the two further echoes that it may take.
fn may_have_typed_last(shown: &Shown, cells: &[Code]) -> bool {
    let last = cells.len() - 1;
    let is_in_field = shown.screenful.field_cells();
    let follows_typing = cells[last - 2..last] != shown.cells[last - 2..last];
    match shown.screenful.layout {
        _ if shown.cells[last] == Code::ERROR => true,
        Layout::Page { .. } => follows_typing,
        _ => is_in_field[last] && (follows_typing || !is_in_field[last - 1]),
    }
}
