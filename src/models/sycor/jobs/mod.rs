//! The jobs that JOB SELECT chooses between (Operational Modes).

mod block_reader;
mod copy;
mod formatted;
mod job;
mod job_output;
mod output_progress;
mod receive;
mod reception;
mod search;
mod send;
mod transmission;
mod unattended;

use super::alert::Alert;
use super::device_codes::Device;
use super::format::Accumulators;
use super::machine::Machine;
use super::selection::{Mode, Role};
pub(super) use formatted::Formatted;
pub(super) use job::{Job, KeyboardState, NO_RECEIVING_JOB, decline};

/// The job that the selection names, with the machine made ready for it.
pub(super) fn prepare(machine: &mut Machine) -> Result<Box<dyn Job>, Alert> {
    let selection = machine.selection;
    let is_line = |role| selection.device(role) == Some(Device::Line);
    let input = selection.input(Role::Input).ok_or(Alert::Mode);
    let mode = selection.mode.ok_or(Alert::Mode)?;
    let job: Box<dyn Job> = match mode {
        Mode::Formatted => Box::new(Formatted::default()),
        Mode::Batch if is_line(Role::Input) => Box::new(receive::ReceiveJob::default()),
        Mode::Batch if is_line(Role::FirstOutput) => Box::new(send::SendJob::new(input?)),
        Mode::Batch => Box::new(copy::CopyJob::new(input?)),
        Mode::Search => Box::new(search::Search::new(input?)),
        Mode::Unattended => Box::new(unattended::Unattended::default()),
    };
    // A new job starts its sums afresh, and only job F keeps the screen (inferred).
    machine.accumulators = Accumulators::default();
    machine.display.move_to(0);
    if mode != Mode::Formatted {
        machine.display.clear();
    }
    Ok(job)
}
