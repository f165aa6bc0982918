//! A text that comes a screenful at a time, cut wherever the screen happened to be full.

#[derive(Default)]
pub(super) struct LongText {
    /// The start of a line whose rest is on the next screenful, as it is to be sent.
    unfinished: String,
    lines: usize,
    /// The first line with a bar, for which a keyboard of capitals has the same key as for `!`,
    /// and which of the two was sent.
    first_bar: Option<(usize, char)>,
    /// The first line whose capitals were sent as small letters.
    first_folded: Option<usize>,
}

impl LongText {
    /// Notes how the next screenful differs from what is sent for it.
    pub(super) fn note_changes(&mut self, typed: &str, sent: &str, has_one_key_for_bar: bool) {
        let mut line = self.lines + 1;
        for (typed, sent) in typed.chars().zip(sent.chars()) {
            match typed {
                '\n' => line += 1,
                '|' if has_one_key_for_bar => _ = self.first_bar.get_or_insert((line, sent)),
                _ if typed != sent => _ = self.first_folded.get_or_insert(line),
                _ => {}
            }
        }
    }

    /// Takes a screenful, and gives the lines that it completes.
    pub(super) fn add(&mut self, screenful: &str) -> Vec<String> {
        self.unfinished.push_str(screenful);
        let whole = self.unfinished.rfind('\n').map_or(0, |at| at + 1);
        let lines = self.unfinished[..whole].lines();
        let lines: Vec<_> = lines.map(|line| line.trim_end_matches(' ').to_owned()).collect();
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
        let is_cut = if self.unfinished.is_empty() { "" } else { " goes on" };
        format!("(Line {}{is_cut}. Send nothing to end.)", self.lines + 1)
    }

    /// The rows that tell what was sent.
    pub(super) fn summary(&self) -> impl Iterator<Item = String> + use<> {
        // The display has one glyph for both, so they are named in words.
        let bar = self.first_bar.map(|(line, sent)| match sent {
            '|' => format!("(Any exclamation mark went as a bar, from line {line}.)"),
            _ => format!("(Any bar went as an exclamation mark, from line {line}.)"),
        });
        let folded = self
            .first_folded
            .map(|line| format!("(Capitals went as small letters, from line {line}.)"));
        [Some(format!("(Lines in the text: {}.)", self.lines)), bar, folded].into_iter().flatten()
    }
}
