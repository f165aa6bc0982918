//! Tape blocks as lines of text, and back. `docs/cassettes.md` has the notation.

use crate::media::keyed_text::{self, FromLines, Holder};
use crate::terminal::ascii::RS;
use crate::terminal::{Alphabet, BLOCK_SIZE, Block, FILE_MARK};

/// The codes that fill the screen, RS included.
const MAX_RECORD: usize = 2 * BLOCK_SIZE;

const FILE_MARK_LINE: &str = "␜";

/// Ends a line to which RS is not to be added.
const NO_RS: char = '↩';

impl FromLines for Vec<Block> {
    const LINE_SUFFIX: Option<char> = Some(NO_RS);

    fn with_room(_: usize) -> Self {
        Self::new()
    }

    fn add(&mut self, line: &str) -> Result<(), Holder> {
        if line == FILE_MARK_LINE {
            self.push(FILE_MARK.to_vec());
            return Ok(());
        }
        let (text, ending) = line.strip_suffix(NO_RS).map_or((line, &[RS][..]), |text| (text, &[]));
        let holder = Holder { name: "record", length: MAX_RECORD - ending.len() };
        let mut codes = keyed_text::to_codes(text, holder)?;
        codes.extend(ending);
        self.extend(codes.chunks(BLOCK_SIZE).map(<[u8]>::to_vec));
        Ok(())
    }
}

/// Writes blocks as text as they come. File marks at the very end are left out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Transcriber {
    /// Whether the last block was the first half of a record.
    in_mid_line: bool,
    /// File marks that no record has followed yet.
    file_marks: usize,
    is_foreign: bool,
}

impl Transcriber {
    /// For another machine's tape, where each block is a whole record and RS means nothing.
    pub(crate) fn foreign() -> Self {
        Self { is_foreign: true, ..Self::default() }
    }

    /// The text that this block adds.
    pub(crate) fn add(&mut self, block: &[u8]) -> String {
        if block == FILE_MARK {
            self.file_marks += 1;
            return self.end_line();
        }
        let mut text = format!("{FILE_MARK_LINE}\n").repeat(std::mem::take(&mut self.file_marks));
        if self.is_foreign {
            keyed_text::push_codes(&mut text, block, Alphabet::Ascii);
            return text + "\n";
        }
        let is_first_half = !std::mem::replace(&mut self.in_mid_line, true);
        match block.strip_suffix(&[RS]) {
            // A record of just FS must not look like a file mark.
            Some(codes) if codes != FILE_MARK => {
                keyed_text::push_codes(&mut text, codes, Alphabet::Latin1);
                text.push('\n');
                self.in_mid_line = false;
            }
            _ => {
                keyed_text::push_codes(&mut text, block, Alphabet::Latin1);
                if !(is_first_half && block.len() == BLOCK_SIZE) {
                    text += &self.end_line();
                }
            }
        }
        text
    }

    /// The text that ends a line whose record has no RS.
    pub(crate) fn end_line(&mut self) -> String {
        if std::mem::take(&mut self.in_mid_line) { format!("{NO_RS}\n") } else { String::new() }
    }
}
