//! Glasshouse turns a console into a display terminal of 1969-78.
//!
//! The product is the `glasshouse` command; see the README. This library has one
//! public item, its entry point.

#![cfg_attr(
    all(test, not(target_os = "linux")),
    allow(dead_code, unused_imports, reason = "the tests that need Linux are left out")
)]

mod cli;
mod config;
mod engine;
#[cfg(fuzzing)]
pub mod fuzz;
mod history;
mod host;
mod line;
#[cfg(test)]
mod manual;
mod media;
mod models;
mod platform;
mod protocol;
mod run;
mod script;
#[cfg(test)]
mod seeded;
mod terminal;
mod ui;

/// Runs the `glasshouse` command with this process's arguments.
pub fn main() -> std::process::ExitCode {
    cli::main()
}
