//! Tests of the real binary. They are one crate, so that it is linked once.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]

mod burroughs;
mod cdc;
mod console;
mod control;
mod files;
mod imports;
mod jobs;
mod kiosk;
mod line;
mod media;
mod ports;
mod profiles;
mod scripts;
mod sds;
mod sharing;
mod support;
mod sycor;
mod text;
mod trace;
mod via;
