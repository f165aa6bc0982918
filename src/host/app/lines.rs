//! Cutting what a program writes into lines, in bounded memory.

#[derive(Debug)]
pub(super) struct Lines {
    longest: usize,
    open: Line,
}

#[derive(Debug, Default)]
pub(super) struct Line {
    pub(super) bytes: Vec<u8>,
    /// Whether it went on past the longest that is kept.
    pub(super) is_cut: bool,
}

impl Lines {
    pub(super) fn new(longest: usize) -> Self {
        Self { longest, open: Line::default() }
    }

    /// The lines that these bytes finish, less the blank ones. One that is too long is given as
    /// soon as that is known, since its end may never come.
    pub(super) fn add(&mut self, bytes: &[u8]) -> Vec<Line> {
        let mut finished = Vec::new();
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let text = piece.strip_suffix(b"\n").unwrap_or(piece);
            if !self.open.is_cut {
                let room = self.longest - self.open.bytes.len();
                self.open.bytes.extend(&text[..text.len().min(room)]);
                if text.len() > room {
                    self.open.is_cut = true;
                    let bytes = std::mem::take(&mut self.open.bytes);
                    finished.push(Line { bytes, is_cut: true });
                }
            }
            if text.len() < piece.len() {
                finished.extend(self.finish());
            }
        }
        finished
    }

    /// Ends the open line, and gives it unless it is blank.
    pub(super) fn finish(&mut self) -> Option<Line> {
        Some(std::mem::take(&mut self.open)).filter(|line| !line.bytes.trim_ascii().is_empty())
    }
}
