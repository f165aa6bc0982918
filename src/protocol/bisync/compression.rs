//! DLE GS and a count stand for a run of spaces (Data Compression). An IBM 2770 has no DLE there.
//!
//! Both functions work on the line's own bytes, since the count is binary in either code.

use super::Dialect;
use crate::terminal::ascii::{DLE, GS, SP};

const SHORTEST_RUN: usize = 4;
const LONGEST_RUN: usize = 63;

/// Added to a count, so that it cannot be taken for a control character.
const COUNT_BASE: u8 = 0x40;

/// Appends ASCII `text` to `line`, translated and, if the dialect says so, compressed.
pub(super) fn pack(dialect: Dialect, text: &[u8], line: &mut Vec<u8>) {
    let runs = text.chunk_by(|&a, &b| a == SP && b == SP).flat_map(|run| run.chunks(LONGEST_RUN));
    for run in runs {
        if dialect.compresses && run.len() >= SHORTEST_RUN {
            line.extend((!dialect.is_rje).then(|| dialect.byte(DLE)));
            line.extend([dialect.byte(GS), COUNT_BASE + run.len() as u8]);
        } else {
            line.extend(run.iter().map(|&code| dialect.byte(code)));
        }
    }
}

/// The ASCII text that `line` stands for.
pub(super) fn unpack(dialect: Dialect, mut line: &[u8]) -> Vec<u8> {
    let dle = dialect.byte(DLE);
    let gs = dialect.byte(GS);
    let mut text = Vec::with_capacity(line.len());
    loop {
        let counted = match *line {
            [first, ref rest @ ..] if dialect.is_rje && first == gs => rest,
            [first, second, ref rest @ ..]
                if dialect.compresses && [first, second] == [dle, gs] =>
            {
                rest
            }
            _ => &[],
        };
        line = match (counted, line) {
            ([count @ COUNT_BASE..=0x7F, rest @ ..], _) => {
                text.resize(text.len() + usize::from(count - COUNT_BASE), SP);
                rest
            }
            (_, [byte, rest @ ..]) => {
                text.push(dialect.code(*byte));
                rest
            }
            (_, []) => return text,
        };
    }
}
