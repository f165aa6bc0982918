//! An IBM 3278 model 2 with no keyboard or tube: its buffer, and the 3270 data stream.
//!
//! It has no colour, highlighting or second character set, and takes the orders for them without
//! effect. Where a stream breaks the rules, it does what x3270 does, which the tests hold it to.

mod address;
mod aid;
mod buffer;
mod code_page;
mod command;
mod display;
mod records;
mod structured;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use aid::Aid;
pub(crate) use buffer::{Buffer, Cell};
pub(crate) use code_page::CodePage;
pub(crate) use display::Display;
pub(crate) use records::{Deframer, frame};
#[cfg(test)]
pub(crate) use tests::streams::record as random_record;

/// What a host is told that the terminal is (RFC 1576).
pub(crate) const TERMINAL_TYPE: &str = "IBM-3278-2";
