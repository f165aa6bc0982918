//! A machine's screen for the picker: its own demo, worked for a moment on a simulated clock.

use std::time::Duration;

use crate::config::{Command, Profile};
use crate::engine::cable::{Flawless, Pair};
use crate::engine::{Clocked, Incoming, Input, LineEnd, Setup};
use crate::host::Service;
use crate::models::Introduction;
use crate::run::Recorded;
use crate::terminal::{Keystroke, Pace, ScratchCassette, Screen, Station};

/// Long enough for a host to answer, when nothing is paced.
const PAUSE: Duration = Duration::from_secs(1);

pub(super) fn screen(introduction: &Introduction) -> anyhow::Result<Screen> {
    let Profile { model, settings, .. } = Profile::built_in(introduction.profile)?;
    let setup = Setup { model, settings, pace: Pace::Fast };
    let mut recorded = Recorded::power_on(setup.clone())?;
    let mut host = setup.host(Service::Demo, recorded.now())?;
    for drive in 0..recorded.engine.terminal().drives().len() {
        let blocks = if drive == 0 { (model.demo_cassette)(&setup.settings) } else { Vec::new() };
        let cassette = ScratchCassette { blocks, write_protected: false };
        recorded.handle(Input::Mount(drive, Some(Box::new(cassette))))?;
    }
    recorded.accept(Incoming::Connected);
    host.accept(Incoming::Connected);

    let station = Station(0);
    // Every other part is between braces, and the last is not.
    for (index, part) in introduction.preview_keys.split(['{', '}']).enumerate() {
        if index % 2 == 0 {
            let until = recorded.now() + PAUSE;
            Pair { terminal: &mut recorded, host: &mut host, cable: &mut Flawless }.advance(until);
            let mut keys = part.chars().map(Keystroke::Character);
            keys.try_for_each(|key| recorded.handle(Input::Key(station, key)))?;
            continue;
        }
        match Command::named(model, &setup.settings, part)? {
            Command::Key(key) => recorded.handle(Input::Key(station, Keystroke::Key(key)))?,
            Command::Switch(switch) => recorded.handle(Input::Switch(station, switch, "on"))?,
            Command::Action(_) | Command::Macro(_) => {}
        }
    }
    Ok(recorded.engine.terminal().screen(station))
}
