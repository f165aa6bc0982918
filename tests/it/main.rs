//! Tests of the real binary. They are one crate, so that it is linked once.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    reason = "a test fails by panicking"
)]
#![cfg_attr(
    not(target_os = "linux"),
    allow(dead_code, unused_imports, reason = "the tests that need Linux are left out")
)]

#[cfg(target_os = "linux")]
mod app;
mod burroughs;
mod cdc;
#[cfg(target_os = "linux")]
mod console;
mod control;
#[cfg(target_os = "linux")]
mod faults;
#[cfg(target_os = "linux")]
mod files;
mod forms;
#[cfg(target_os = "linux")]
mod imports;
mod jobs;
#[cfg(target_os = "linux")]
mod kiosk;
#[cfg(target_os = "linux")]
mod line;
mod media;
#[cfg(target_os = "linux")]
mod ports;
mod profiles;
#[cfg(target_os = "linux")]
mod programs;
#[cfg(target_os = "linux")]
mod readers;
mod scripts;
mod sds;
#[cfg(target_os = "linux")]
mod sharing;
mod support;
mod sycor;
mod systems;
#[cfg(target_os = "linux")]
mod telnet;
mod text;
#[cfg(target_os = "linux")]
mod tn3270;
mod tours;
mod trace;
#[cfg(target_os = "linux")]
mod transfer;
mod via;
