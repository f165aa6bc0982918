//! The host against the emulated terminal, on the simulated clock.

mod ledger;
mod noise;
mod outages;
mod screenfuls;
mod services;

use std::time::Duration;

use crate::run::simulation::Simulation;

const PATIENCE: Duration = Duration::from_secs(300);

/// Waits for text and a free keyboard, as an operator who obeys the lamps would.
#[track_caller]
fn await_page(sim: &mut Simulation, station: usize, text: &str) {
    let came = sim.wait_until(PATIENCE, |sim| {
        if sim.is_lit(station, "receive-alarm") && !sim.is_lit(station, "keyboard-lock") {
            sim.press(station, "receive");
        }
        !sim.is_lit(station, "keyboard-lock") && sim.text(station).contains(text)
    });
    assert!(came, "no {text:?} on:\n{}", sim.text(station));
}

#[track_caller]
fn enter(sim: &mut Simulation, station: usize, text: &str) {
    sim.type_text(station, text);
    sim.press(station, "send");
}
