//! An S/370 program that holds a dialogue through a 2703.

use super::dialogue::{Dialogue, ENQ, Exchange};
use crate::support::hercules::{INPUT, INPUT_SIZE, Program};

const WRITE: u8 = 0x01;
const READ: u8 = 0x02;
const ENABLE: u8 = 0x27;

const UNIT_STATUS: u16 = 0x44;
const UNIT_CHECK: u8 = 0x02;
const IF_EQUAL: u8 = 8;
const IF_ONES: u8 = 1;
const ALWAYS: u8 = 15;

pub(super) fn assemble(dialogue: &Dialogue) -> Program {
    let mut program = Program::default();
    let enable = program.channel_program(&[(ENABLE, INPUT, 1)]);
    let read = program.channel_program(&[(READ, INPUT, INPUT_SIZE)]);
    program.run_channel(enable);
    for Exchange { written, awaited } in &dialogue.0 {
        let again = program.here();
        if !written.is_empty() {
            let text = program.constant(written);
            let write = program.channel_program(&[(WRITE, text, written.len() as u16)]);
            program.run_channel(write);
        }
        if awaited.is_empty() {
            continue;
        }
        // A read that times out is tried again. ENQ draws the last reply, and all else is passed
        // over, so that a wrong block is never acknowledged.
        let listen = program.here();
        program.run_channel(read);
        program.emit([0x91, UNIT_CHECK], UNIT_STATUS); // TM
        program.branch(IF_ONES, listen);
        if awaited != ENQ {
            program.emit([0x95, ENQ[0]], INPUT); // CLI
            program.branch(IF_EQUAL, again);
        }
        let wanted = program.constant(awaited);
        program.emit([0xD5, awaited.len() as u8 - 1], INPUT); // CLC
        program.code.extend(wanted.to_be_bytes());
        program.branch(ALWAYS - IF_EQUAL, listen);
    }
    program
}
