//! The Burroughs poll/select procedure and its point-to-point forms, as the B9353 has them.
//!
//! Citations are to the manual named in `models::burroughs`.

mod address;
mod calls;
mod deframer;
mod equipment;
mod frames;
mod rules;
pub(crate) mod text;
mod timer;

#[cfg(test)]
mod tests;

pub(crate) use address::Address;
pub(crate) use calls::{Call, CallReader, GROUP_CODES};
pub(crate) use deframer::{BlockError, Deframer, Token};
pub(crate) use equipment::{Area, Equipment};
pub(crate) use frames::Frame;
pub(crate) use rules::{LineRules, Procedure};
pub(crate) use timer::ReplyTimer;
