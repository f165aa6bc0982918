//! What a printer does to paper, after its model has interpreted the codes.

/// One action of the print head or the platen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PrintOp {
    /// Strikes a glyph, or a space, and steps right.
    Glyph(char),
    /// Strikes this capital in a smaller size, and steps right.
    SmallCapital(char),
    /// Moves the head to a column, counted from 0.
    MoveTo(usize),
    /// Feeds one line; the head stays in its column.
    Feed,
    /// Feeds one line and returns the head.
    NewLine,
    /// Ends a started line, feeds to the next form and returns the head.
    FormFeed,
    /// What has been printed since the last of these is one job. It moves nothing.
    EndOfJob,
}

/// How the text recording shows characters struck in one place. A PDF draws them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overprint {
    /// As [`Overstrike`](super::Overstrike) reads them, with U+0332 for an underline.
    Compose,
    /// The last that is not a space.
    LastWins,
}

/// A printer's name and paper.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PrinterSpec {
    /// Tells the printers of a cluster apart, on screen and in file names, such as `142`.
    pub(crate) name: String,
    /// What a visitor is told that it is, such as "Impact printer 142".
    pub(crate) title: String,
    /// The width of the carriage. Wrapping is the model's part.
    pub(crate) columns: usize,
    /// Lines on a form, at six to the inch.
    pub(crate) form_lines: usize,
    pub(crate) overprint: Overprint,
}
