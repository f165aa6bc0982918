//! The script language: parsing it, and executing it on the simulated clock or the real one.

mod control;
mod ending;
mod expect;
mod hang_ups;
mod headless;
mod live;
mod live_steps;
mod parse;
mod runner;
mod scripted_host;
mod simulate;
mod step;
mod tour;

pub(crate) use control::Control;
pub(crate) use headless::Headless;
pub(crate) use live::LiveScript;
pub(crate) use parse::{parse_cases, parse_live, parse_macro};
pub(crate) use runner::Failure;
pub(crate) use simulate::simulate;
pub(crate) use step::Script;
pub(crate) use tour::{Move, Task, Tour};
