//! Positions of the switches that cannot work together.

use super::device_codes::RecorderId;
use super::switches::{
    self, ADDRESS, BAUD, CONVERSATIONAL, PAPER, PARITY, PRINTER, Paper, RECORD_LINES, RJE,
    RecorderMode, SECOND_CASSETTE, TAPE_CAPACITY, TAPE_FLAW, UNATTENDED,
};
use crate::terminal::{BLOCK_OVERHEAD, Parity, Settings, SwitchError};

/// Below this rate a bid and its reply, with their SYNs, outlast the second that is allowed.
const SLOWEST_FULL_FRAMING: u32 = 75;

/// Refuses what leaves the terminal with no use for its line.
pub(super) fn check(settings: &Settings) -> Result<(), SwitchError> {
    let dialect = switches::dialect(settings);
    if dialect.is_rje && dialect.is_multipoint {
        let problem = "a work station is not polled; set network=point-to-point, or rje=off";
        return Err(settings.conflict(&RJE.spec, problem));
    }
    Ok(())
}

/// What to tell the user of the rest, with which the terminal is still of some use.
pub(super) fn warnings(settings: &Settings) -> Vec<&'static str> {
    let dialect = switches::dialect(settings);
    let has_job_a = settings.get(&UNATTENDED) && !dialect.is_rje;
    let has_printer = settings.get(&PRINTER);
    let most_blocks = settings.get(&TAPE_CAPACITY) as usize / (1 + BLOCK_OVERHEAD);
    let conflicts = [
        (
            dialect.is_multipoint && !has_job_a,
            "only job A answers a poll, so network=multipoint needs unattended=on",
        ),
        (
            settings.position(&ADDRESS.spec) != ADDRESS.spec.default && !has_job_a,
            "only job A has an address, and it needs unattended=on and rje=off",
        ),
        (
            dialect.is_ebcdic && settings.get(&PARITY).is_some_and(|it| it != Parity::None),
            "EBCDIC has no bit to spare for parity; set parity=auto, or code=ascii",
        ),
        (
            settings.get(&BAUD) < SLOWEST_FULL_FRAMING && !dialect.is_bare,
            "at this rate a bid's reply comes too late; set baud=75 or more",
        ),
        (most_blocks == 0, "no block fits on a cassette; set tape-capacity=34 or more"),
        (
            settings.get(&TAPE_FLAW) as usize > most_blocks,
            "tape-flaw names a block past the end of a cassette; lower it, or raise tape-capacity",
        ),
        (
            !settings.get(&SECOND_CASSETTE)
                && RecorderMode::read(settings, RecorderId::Two) != RecorderMode::Operate,
            "recorder-2 does nothing without second-cassette=on",
        ),
        (
            !has_printer && settings.get(&PAPER) == Paper::Out,
            "paper=out does nothing without printer=on",
        ),
        (
            !has_printer && settings.get(&RECORD_LINES),
            "record-lines does nothing without printer=on",
        ),
    ];
    conflicts.into_iter().filter_map(|(holds, warning)| holds.then_some(warning)).collect()
}

/// The switch, and its position, that keeps job A from using the screen.
pub(super) fn bar_to_conversation(settings: &Settings) -> Option<(&'static str, &'static str)> {
    let needed = [(&RJE, false), (&UNATTENDED, true), (&CONVERSATIONAL, true)];
    let (switch, wanted) = needed.into_iter().find(|&(it, wanted)| settings.get(it) != wanted)?;
    Some((switch.spec.name, if wanted { "off" } else { "on" }))
}
