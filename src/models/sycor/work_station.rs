//! The keys, jobs and lamps with which a Sycor that has `rje=on` submits a deck.

use super::keys::Key;
use super::status::Lamp;
use super::switches::{
    self, AUTO_OPERATION, PAPER, PRINTER, RECORDER_1, RECORDER_2, RJE, RJE_PAGE, SECOND_CASSETTE,
    TAPE_CAPACITY, TAPE_FLAW,
};
use crate::models::WorkStation;
use crate::protocol::bisync::RjePage;
use crate::terminal::{LampId, Settings, SwitchError, SwitchSpec};

const POSITIONS: &[(SwitchSpec, &str)] = &[
    (RJE.spec, "on"),
    (AUTO_OPERATION.spec, "off"),
    (PRINTER.spec, "on"),
    (PAPER.spec, "loaded"),
    (SECOND_CASSETTE.spec, "on"),
    (RECORDER_1.spec, "operate"),
    (RECORDER_2.spec, "operate"),
    (TAPE_CAPACITY.spec, "10000000"),
    (TAPE_FLAW.spec, "0"),
];

pub(super) const WORK_STATION: WorkStation = WorkStation {
    prepare,
    alphabet: |settings| switches::dialect(settings).alphabet(),
    suit_deck,
    select_key: Key::JobSelect.id(),
    start_key: Key::Enter.id(),
    send_job: "B1L",
    deck_drive: 0,
    receive_job: "BLP2",
    punch_drive: 1,
    sent_lamp: Lamp::EndOfFile.id(),
    broken_lamp: Lamp::Incomplete.id(),
    unwritten_lamp: Lamp::Write.id(),
    full_lamp: Lamp::EndOfTape.id(),
    busy_lamps: &[Lamp::Data.id(), Lamp::LineError.id(), Lamp::Waiting.id()],
};

fn prepare(settings: &mut Settings) -> Result<(), SwitchError> {
    POSITIONS
        .iter()
        .try_for_each(|(switch, position)| settings.set(switch.name, position).map(drop))
}

/// A page that the user has chosen stays.
fn suit_deck(settings: &mut Settings, cards: &[String]) -> Result<(), SwitchError> {
    if settings.get(&RJE_PAGE) == RjePage::Mixed {
        settings.set(RJE_PAGE.spec.name, RjePage::position_for(cards))?;
    }
    Ok(())
}

impl Lamp {
    const fn id(self) -> LampId {
        LampId(self as usize)
    }
}
