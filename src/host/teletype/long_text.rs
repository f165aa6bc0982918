//! A text that comes a screenful at a time, cut wherever the screen happened to be full.

#[derive(Default)]
pub(super) struct LongText {
    /// The start of a line whose rest is on the next screenful.
    unfinished: String,
    lines: usize,
}

impl LongText {
    /// Takes a screenful, and gives the lines that it completes.
    pub(super) fn add(&mut self, screenful: &str) -> Vec<String> {
        self.unfinished.push_str(screenful);
        let whole = self.unfinished.rfind('\n').map_or(0, |at| at + 1);
        let lines: Vec<_> =
            self.unfinished[..whole].lines().map(|line| line.trim_end().to_owned()).collect();
        self.unfinished.drain(..whole);
        self.lines += lines.len();
        lines
    }

    /// Gives the last line, if it had no end.
    pub(super) fn finish(&mut self) -> Vec<String> {
        if self.unfinished.trim().is_empty() { Vec::new() } else { self.add("\n") }
    }

    /// What stands over the place for the next screenful.
    pub(super) fn heading(&self) -> String {
        format!("(Line {}. Send nothing to end.)", self.lines + 1)
    }

    pub(super) fn summary(&self) -> String {
        format!("(Lines in the text: {}.)", self.lines)
    }
}
