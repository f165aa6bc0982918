//! An error at a place in a file that a user wrote.

use std::fmt::Display;

use crate::terminal::notation::printable;

/// Shown as `FILE:LINE:COLUMN: MESSAGE`, which editors can jump to.
#[derive(Debug, thiserror::Error)]
#[error("{}:{line}:{column}: {message}", printable(.file))]
pub(crate) struct Located {
    file: String,
    line: usize,
    column: usize,
    message: String,
}

impl Located {
    /// The place is byte `offset` of `text`, whose first line has the number `first_line`.
    pub(crate) fn new(
        file: &str,
        first_line: usize,
        text: &str,
        offset: usize,
        message: impl Display,
    ) -> Self {
        let before = text.get(..offset).unwrap_or(text);
        Self {
            file: file.to_owned(),
            line: first_line + before.matches('\n').count(),
            column: 1 + before.chars().rev().take_while(|&character| character != '\n').count(),
            message: message.to_string(),
        }
    }
}
