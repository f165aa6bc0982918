//! What a terminal tells of its screen's history, for the scrollback, the log and scripts.

use std::ops::Range;

use super::ascii::{BS, CAN, CR, HT, LF, VT};

/// What comes between runs of text on a scrolling terminal. Each is kept as a control code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Movement {
    /// The end of a host's line, however many rows it took.
    NewLine = LF,
    /// The same, unless the line is empty.
    FreshLine = VT,
    Return = CR,
    Left = BS,
    Right = HT,
    /// Rubs out the rest of the line.
    Erase = CAN,
}

impl Movement {
    pub(crate) fn of(code: u8) -> Option<Self> {
        let all =
            [Self::NewLine, Self::Return, Self::Left, Self::Right, Self::FreshLine, Self::Erase];
        all.into_iter().find(|&movement| movement as u8 == code)
    }
}

/// How a host has written to a block-mode display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PageWrite {
    /// It cleared the screen first, so all that is there is new.
    Whole,
    Part,
}

/// What a built-in host knows of the page that it is about to write, and the screen does not show.
/// Rows count from 0, below any that are the terminal's own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Announcement {
    /// The rows that are news. Those above repeat an earlier page, or are the operator's, as are
    /// those below.
    pub(crate) new_rows: Range<usize>,
    /// Whether the page goes on from the last, and is not a fresh start.
    pub(crate) continues: bool,
    pub(crate) secret: Secret,
    /// Whether the reply to the last page has proved to be a secret, though it was not asked as one.
    pub(crate) follows_secret: bool,
}

impl Announcement {
    /// For a write that is only the host's own business, such as locking the keyboard.
    pub(crate) fn nothing_new(secret: Secret) -> Self {
        Self { new_rows: 0..0, continues: true, secret, ..Self::default() }
    }

    pub(crate) fn is_nothing_new(&self) -> bool {
        self.continues && self.new_rows.is_empty()
    }
}

/// What must stay out of the log, the scrollback and the line monitor.
///
/// It holds from its announcement until the host [clears the screen](PageWrite::Whole) for a page
/// that is announced without it. On a scrolling terminal it holds until the next announcement,
/// and nothing is kept that is shown between the first key and then.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Secret {
    /// All that the operator sends, such as the answer to `Password:`.
    pub(crate) is_whole_reply: bool,
    /// Places on the screen, each as its row and its columns.
    pub(crate) fields: Vec<(usize, Range<usize>)>,
}

impl Secret {
    pub(crate) fn whole_reply_if(is_whole_reply: bool) -> Self {
        Self { is_whole_reply, fields: Vec::new() }
    }

    pub(crate) fn is_any(&self) -> bool {
        self.is_whole_reply || !self.fields.is_empty()
    }

    pub(crate) fn covers(&self, row: usize, column: usize) -> bool {
        self.fields.iter().any(|(own, columns)| *own == row && columns.contains(&column))
    }

    pub(crate) fn include(&mut self, other: &Self) {
        self.is_whole_reply |= other.is_whole_reply;
        for field in &other.fields {
            if !self.fields.contains(field) {
                self.fields.push(field.clone());
            }
        }
    }
}
