//! Hercules with no operating system: an S/370 program that holds a dialogue through a 2703.

use std::net::TcpListener;
use std::process::Command;

use super::dialogue::{Dialogue, ENQ, Exchange};
use crate::support::{Running, Sandbox, eventually};

const LINE: u16 = 0x070;

const WRITE: u8 = 0x01;
const READ: u8 = 0x02;
const ENABLE: u8 = 0x27;

/// The places that the machine itself uses.
const RESTART_PSW: usize = 0x00;
const UNIT_STATUS: u16 = 0x44;
const CHANNEL_ADDRESS_WORD: u16 = 0x48;
const INTERRUPT_PSW: usize = 0x78;

/// All of the program lies in the first 4 KiB, and so needs no base register.
const INPUT: u16 = 0x100;
const CODE: u16 = 0x200;
const DATA: u16 = 0x900;
const CORE_SIZE: usize = 0x1000;

/// The address in the wait state with which the program ends.
const DONE: u16 = 0x600D;

const UNIT_CHECK: u8 = 0x02;
const IF_EQUAL: u8 = 8;
const IF_ONES: u8 = 1;
const ALWAYS: u8 = 15;

pub(super) struct Mainframe {
    hercules: Running,
    pub(super) port: u16,
}

impl Mainframe {
    pub(super) fn start(sandbox: &Sandbox, dialogue: &Dialogue) -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let line = format!("{LINE:04X} 2703 lnctl=bsc dial=in lhost=127.0.0.1 lport={port}");
        sandbox.write(
            "host.cnf",
            format!("ARCHMODE S/370\nMAINSIZE 2\nNUMCPU 1\nTODPRIO 0\n{line}\n"),
        );
        sandbox.write("core.bin", assemble(dialogue));
        // The pause ends a copy that its test has left behind.
        sandbox.write("hercules.rc", "loadcore core.bin 0\nrestart\npause 300\nquit\n");
        let mut command = Command::new("hercules");
        command.args(["-d", "-f", "host.cnf"]).current_dir(sandbox.path(""));
        let mainframe = Self { hercules: Running::spawn(command, ""), port };
        mainframe.await_log("Listening on port");
        mainframe
    }

    pub(super) fn await_end_of_dialogue(&self) {
        self.await_log(&format!("00{DONE:04X}\n"));
    }

    #[track_caller]
    fn await_log(&self, text: &str) {
        let log = || self.hercules.stdout() + &self.hercules.stderr();
        eventually(text, || log().contains(text).then_some(()));
    }
}

fn assemble(dialogue: &Dialogue) -> Vec<u8> {
    let mut program = Program::default();
    let enable = program.channel_word(ENABLE, INPUT, 1);
    let read = program.channel_word(READ, INPUT, CODE - INPUT);
    program.run_channel(enable);
    for Exchange { written, awaited } in &dialogue.0 {
        let again = program.here();
        if !written.is_empty() {
            let text = program.constant(written);
            let write = program.channel_word(WRITE, text, written.len() as u16);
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
    program.wait(0, DONE);
    program.into_core()
}

#[derive(Default)]
struct Program {
    code: Vec<u8>,
    data: Vec<u8>,
}

impl Program {
    fn here(&self) -> u16 {
        CODE + self.code.len() as u16
    }

    fn emit(&mut self, operation: [u8; 2], address: u16) {
        self.code.extend(operation.into_iter().chain(address.to_be_bytes()));
    }

    fn branch(&mut self, condition: u8, address: u16) {
        self.emit([0x47, condition << 4], address); // BC
    }

    /// Stores bytes on a doubleword, and returns their address.
    fn constant(&mut self, bytes: &[u8]) -> u16 {
        self.data.resize(self.data.len().next_multiple_of(8), 0);
        self.data.extend(bytes);
        DATA + (self.data.len() - bytes.len()) as u16
    }

    fn channel_word(&mut self, command: u8, address: u16, count: u16) -> u16 {
        const ANY_LENGTH: u8 = 0x20;
        self.constant(
            &[[command, 0], address.to_be_bytes(), [ANY_LENGTH, 0], count.to_be_bytes()].concat(),
        )
    }

    /// Starts a command on the line. Its interrupt returns by register 14.
    fn run_channel(&mut self, word: u16) {
        const CHANNEL_0: u8 = 0x80;
        self.emit([0x41, 0x10], word); // LA 1
        self.emit([0x50, 0x10], CHANNEL_ADDRESS_WORD); // ST 1
        self.emit([0x9C, 0x00], LINE); // SIO
        self.emit([0x41, 0xE0], self.here() + 8); // LA 14
        self.wait(CHANNEL_0, 0);
    }

    fn wait(&mut self, interrupts: u8, address: u16) {
        let state =
            self.constant(&[[interrupts, 0x02], [0; 2], [0; 2], address.to_be_bytes()].concat());
        self.emit([0x82, 0x00], state); // LPSW
    }

    fn into_core(mut self) -> Vec<u8> {
        let on_interrupt = self.here();
        self.code.extend([0x07, 0xFE]); // BR 14
        assert!(self.here() <= DATA);
        let mut core = vec![0; CORE_SIZE];
        let mut put = |at: usize, bytes: &[u8]| core[at..][..bytes.len()].copy_from_slice(bytes);
        put(RESTART_PSW, &u64::from(CODE).to_be_bytes());
        put(INTERRUPT_PSW, &u64::from(on_interrupt).to_be_bytes());
        put(CODE.into(), &self.code);
        put(DATA.into(), &self.data);
        core
    }
}
