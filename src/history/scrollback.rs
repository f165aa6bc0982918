//! The latest lines of one display.

use std::collections::VecDeque;

/// Lines are kept end to end in blocks of about this size, so that each costs only its text.
const BLOCK_SIZE: usize = 16 * 1024;

/// A line counts once more for each time that it is this long, which bounds the memory.
const USUAL_LINE: usize = 256;

#[derive(Default)]
struct Block {
    text: String,
    lines: usize,
}

#[derive(Default)]
pub(super) struct Scrollback {
    blocks: VecDeque<Block>,
    lines: usize,
    /// At least this many are kept.
    limit: usize,
}

impl Scrollback {
    pub(super) fn set_limit(&mut self, limit: usize) {
        self.limit = limit;
        while self.drop_oldest().is_some() {}
    }

    pub(super) fn add(&mut self, line: &str) {
        if self.limit == 0 {
            return;
        }
        if self.blocks.back().is_none_or(|last| last.text.len() + line.len() >= BLOCK_SIZE) {
            let mut text = self.drop_oldest().unwrap_or_default();
            while self.drop_oldest().is_some() {}
            text.clear();
            text.shrink_to(BLOCK_SIZE);
            text.reserve_exact(BLOCK_SIZE);
            self.blocks.push_back(Block { text, lines: 0 });
        }
        if let Some(last) = self.blocks.back_mut() {
            last.text.push_str(line);
            last.text.push('\n');
            last.lines += Self::weight(line);
            self.lines += Self::weight(line);
        }
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = &str> {
        self.blocks.iter().flat_map(|block| block.text.lines())
    }

    fn weight(line: &str) -> usize {
        1 + line.len() / USUAL_LINE
    }

    /// Drops the oldest block if it can be spared, and gives its storage.
    fn drop_oldest(&mut self) -> Option<String> {
        self.lines = self
            .lines
            .checked_sub(self.blocks.front()?.lines)
            .filter(|&left| left >= self.limit)?;
        self.blocks.pop_front().map(|block| block.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_latest_lines_and_few_more_than_its_limit() {
        let mut scrollback = Scrollback::default();
        scrollback.set_limit(10_000);
        (0..50_000).for_each(|number| scrollback.add(&format!("{number:80}")));
        let kept: Vec<usize> = scrollback.lines().map(|it| it.trim().parse().unwrap()).collect();
        assert!((10_000..10_500).contains(&kept.len()), "{}", kept.len());
        assert!(kept.iter().copied().eq(50_000 - kept.len()..50_000));
        scrollback.set_limit(0);
        assert_eq!(scrollback.lines().count(), 0);
    }
}
