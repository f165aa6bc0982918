//! Random ill-treatment of a terminal and its host.

use std::time::Duration;

use fastrand::Rng;

use super::Simulation;
use crate::engine::Incoming;
use crate::history::LastLook;
use crate::terminal::{ALL_ROWS, KeyId, Keystroke, Screen, Station, Values};

impl Simulation {
    /// Inflicts `steps` random keys, switches, bytes, line errors and waits on both ends, calling
    /// `check` after each. Afterwards the line is connected and the switches are as they were.
    ///
    /// Pieces of `samples`, which should be good messages, take the bytes past the framing.
    pub(crate) fn abuse(
        &mut self,
        seed: u64,
        steps: usize,
        samples: &[&[u8]],
        mut check: impl FnMut(&mut Self),
    ) {
        let mut rng = Rng::with_seed(seed);
        let before = self.settings().clone();
        let stations = self.engine.terminal().station_count();
        let mut viewers = Vec::from_iter((0..stations).map(|_| Default::default()));
        for _ in 0..steps {
            self.abuse_once(&mut rng, samples);
            let station = rng.usize(..stations);
            self.check_changes(station, &mut viewers[station]);
            check(self);
        }
        for (spec, value) in before.iter().filter(|(spec, _)| spec.is_operators) {
            for station in 0..stations {
                self.move_switch(station, spec.name, value);
            }
        }
        self.set_connected(true);
    }

    /// Checks that a screen differs from what a viewer last saw only where the outputs said, and
    /// that drawing those rows again brings it up to date.
    fn check_changes(&self, station: usize, (last_look, seen): &mut (LastLook, Screen)) {
        let screen = self.screen(station);
        let changed = self.recorders.changes.look(Station(station), last_look);
        assert!(changed.is_some() || screen.cursor == seen.cursor);
        for row in
            (0..screen.rows()).filter(|row| !changed.as_ref().is_some_and(|it| it.contains(row)))
        {
            assert_eq!(screen.row(row), seen.row(row), "row {row} is not in {changed:?}");
        }
        match changed {
            Some(ALL_ROWS) => seen.clone_from(&screen),
            Some(rows) => self.engine.terminal().redraw(Station(station), rows, seen),
            None => {}
        }
        assert_eq!(*seen, screen);
    }

    fn abuse_once(&mut self, rng: &mut Rng, samples: &[&[u8]]) {
        let model = self.engine.setup().model;
        let station = rng.usize(..self.engine.terminal().station_count());
        match rng.u8(..32) {
            0..8 => _ = self.strike(station, Keystroke::Key(KeyId(rng.usize(..model.keys.len())))),
            8..14 => (0..rng.u8(1..40)).for_each(|_| {
                _ = self.strike(station, Keystroke::Character(rng.u8(..128).into()));
            }),
            14..22 => {
                let sample = rng.choice(samples).copied().unwrap_or_default();
                let length = if rng.bool() { sample.len() } else { rng.usize(..=sample.len()) };
                self.feed(&sample[..length]);
            }
            22..24 => self.feed(&random_bytes(rng)),
            24 => self.tell_both(Incoming::Data(&random_bytes(rng))),
            25 => self.tell_both(Incoming::Break),
            26 => self.set_connected(rng.u8(..4) > 0),
            27 => {
                let movable: Vec<_> = model.switches.iter().filter(|s| s.is_operators).collect();
                if let Some(spec) = rng.choice(movable)
                    && let Values::OneOf(values) = spec.values
                {
                    let value = rng.choice(values).unwrap();
                    self.move_switch(station, spec.name, value);
                }
            }
            28..31 => self.wait(Duration::from_millis(rng.u64(..300))),
            _ => self.wait(Duration::from_millis(rng.u64(..5000))),
        }
    }
}

fn random_bytes(rng: &mut Rng) -> Vec<u8> {
    (0..rng.u8(1..40)).map(|_| if rng.bool() { rng.u8(..32) } else { rng.u8(..) }).collect()
}
