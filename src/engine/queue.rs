//! The outputs that wait for the engine's owner.

use std::collections::VecDeque;

use super::Output;
use crate::terminal::{PrintOp, Time};

#[derive(Default)]
pub(super) struct Queue {
    outputs: VecDeque<(Time, Output)>,
    /// How many things have ever been added, those that were joined to others among them.
    pub(super) added: usize,
}

impl Queue {
    pub(super) fn push(&mut self, now: Time, output: Output) {
        self.added += 1;
        self.outputs.push_back((now, output));
    }

    pub(super) fn push_text(&mut self, now: Time, codes: &[u8]) {
        match self.outputs.back_mut() {
            Some((_, Output::Text(earlier))) => earlier.extend_from_slice(codes),
            _ => self.outputs.push_back((now, Output::Text(codes.to_vec()))),
        }
        self.added += 1;
    }

    pub(super) fn push_print(&mut self, now: Time, to: usize, op: PrintOp) {
        match self.outputs.back_mut() {
            Some((_, Output::Print { printer, ops })) if *printer == to => ops.push(op),
            _ => self.outputs.push_back((now, Output::Print { printer: to, ops: vec![op] })),
        }
        self.added += 1;
    }

    pub(super) fn pop(&mut self) -> Option<(Time, Output)> {
        self.outputs.pop_front()
    }
}
