//! Giving a block or a record to the job's outputs, the second when the first has done (Data Flow).

use crate::models::sycor::alert::Alert;
use crate::models::sycor::machine::Machine;
use crate::terminal::{Block, Io, Time};

/// How far that has got, so that no output gets the record twice after a stop.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct OutputProgress {
    outputs_served: usize,
}

impl OutputProgress {
    /// Serves every output whose turn has come. Returns when to go on, if any is left.
    pub(super) fn advance(
        &mut self,
        io: &mut Io,
        machine: &mut Machine,
        blocks: &[Block],
    ) -> Result<Option<Time>, Alert> {
        let outputs = machine.selection.outputs();
        let devices = &mut machine.devices;
        while let Some(waiting @ [next, ..]) = outputs.get(self.outputs_served..) {
            if let Some(output) = *next {
                if devices.output_done_at() > io.now() {
                    return Ok(Some(devices.output_done_at()));
                }
                devices.check_all(waiting, blocks)?;
                devices.write(io, output, blocks)?;
            }
            self.outputs_served += 1;
        }
        *self = Self::default();
        Ok(None)
    }
}
