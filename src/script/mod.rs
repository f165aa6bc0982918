//! The script language: parsing it, executing it, and recording a run in it.

mod expect;
mod parse;
mod record;
mod runner;
mod simulate;
mod step;
mod strings;
mod wire;

pub(crate) use parse::{parse_cases, parse_live};
pub(crate) use record::{Input, Trace, check_trace_file};
pub(crate) use runner::{Failure, Progress, Runner};
pub(crate) use simulate::simulate;
pub(crate) use step::Script;
