//! The host against the emulated terminal, on the simulated clock.

mod ledger;
mod noise;
mod outages;
mod screenfuls;
mod services;

use std::time::Duration;

use crate::run::rig::Rig;

const PATIENCE: Duration = Duration::from_secs(300);

/// Waits for text and a free keyboard, as an operator who obeys the lamps would.
#[track_caller]
fn await_page(rig: &mut Rig, station: usize, text: &str) {
    let came = rig.wait_until(PATIENCE, |rig| {
        if rig.is_lit(station, "receive-alarm") && !rig.is_lit(station, "keyboard-lock") {
            rig.press(station, "receive");
        }
        !rig.is_lit(station, "keyboard-lock") && rig.text(station).contains(text)
    });
    assert!(came, "no {text:?} on:\n{}", rig.text(station));
}

#[track_caller]
fn enter(rig: &mut Rig, station: usize, text: &str) {
    rig.type_text(station, text);
    rig.press(station, "send");
}
