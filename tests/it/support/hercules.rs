//! Hercules with no operating system, and an assembler for the S/370 programs that it is given.

use std::net::TcpListener;
use std::process::Command;

use super::{Running, Sandbox, eventually};

/// The address of its one device.
const DEVICE: u16 = 0x070;

/// The places that the machine itself uses.
const RESTART_PSW: usize = 0x00;
const CHANNEL_ADDRESS_WORD: u16 = 0x48;
const INTERRUPT_PSW: usize = 0x78;

/// All of the program lies in the first 4 KiB, and so needs no base register.
pub(crate) const INPUT: u16 = 0x100;
pub(crate) const INPUT_SIZE: u16 = CODE - INPUT;
const CODE: u16 = 0x200;
const DATA: u16 = 0x900;
const CORE_SIZE: usize = 0x1000;

/// The address in the wait state with which the program ends.
const DONE: u16 = 0x600D;

pub(crate) struct Mainframe {
    hercules: Running,
    pub(crate) port: u16,
}

impl Mainframe {
    /// With a bisync line, which answers calls on [`Self::port`].
    pub(crate) fn with_2703(sandbox: &Sandbox, program: Program) -> Self {
        let line =
            |port| format!("{DEVICE:04X} 2703 lnctl=bsc dial=in lhost=127.0.0.1 lport={port}");
        Self::start(sandbox, program, line, &["Listening on port"])
    }

    /// With a console, which a telnet caller on [`Self::port`] is given.
    pub(crate) fn with_3215(sandbox: &Sandbox, program: Program) -> Self {
        let console = |port| format!("CNSLPORT 127.0.0.1:{port}\n{DEVICE:04X} 3215 noprompt");
        Self::start(sandbox, program, console, &["Waiting for console", "Restart key"])
    }

    /// With a display, which a TN3270 caller on [`Self::port`] is given.
    pub(crate) fn with_3270(sandbox: &Sandbox, program: Program) -> Self {
        let display = |port| format!("CNSLPORT 127.0.0.1:{port}\n{DEVICE:04X} 3270");
        Self::start(sandbox, program, display, &["Waiting for console", "Restart key"])
    }

    fn start(
        sandbox: &Sandbox,
        program: Program,
        device: fn(u16) -> String,
        signs_of_readiness: &[&str],
    ) -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let machine = "ARCHMODE S/370\nMAINSIZE 2\nNUMCPU 1\nTODPRIO 0";
        sandbox.write("host.cnf", format!("{machine}\n{}\n", device(port)));
        sandbox.write("core.bin", program.into_core());
        // The pause ends a copy that its test has left behind.
        sandbox.write("hercules.rc", "loadcore core.bin 0\nrestart\npause 300\nquit\n");
        let mut command = Command::new("hercules");
        command.args(["-d", "-f", "host.cnf"]).current_dir(sandbox.path(""));
        let mainframe = Self { hercules: Running::spawn(command, ""), port };
        for sign in signs_of_readiness {
            mainframe.await_log(sign);
        }
        mainframe
    }

    pub(crate) fn await_end_of_program(&self) {
        self.await_log(&format!("00{DONE:04X}\n"));
    }

    #[track_caller]
    fn await_log(&self, text: &str) {
        let log = || self.hercules.stdout() + &self.hercules.stderr();
        eventually(text, || log().contains(text).then_some(()));
    }
}

#[derive(Default)]
pub(crate) struct Program {
    pub(crate) code: Vec<u8>,
    data: Vec<u8>,
}

impl Program {
    pub(crate) fn here(&self) -> u16 {
        CODE + self.code.len() as u16
    }

    pub(crate) fn emit(&mut self, operation: [u8; 2], address: u16) {
        self.code.extend(operation.into_iter().chain(address.to_be_bytes()));
    }

    pub(crate) fn branch(&mut self, condition: u8, address: u16) {
        self.emit([0x47, condition << 4], address); // BC
    }

    /// Stores bytes on a doubleword, and returns their address.
    pub(crate) fn constant(&mut self, bytes: &[u8]) -> u16 {
        self.data.resize(self.data.len().next_multiple_of(8), 0);
        self.data.extend(bytes);
        DATA + (self.data.len() - bytes.len()) as u16
    }

    /// Stores a channel program. Each of its words has a command, an address and a count.
    pub(crate) fn channel_program(&mut self, words: &[(u8, u16, u16)]) -> u16 {
        const CHAINED: u8 = 0x40;
        const ANY_LENGTH: u8 = 0x20;
        let mut bytes = Vec::new();
        for (number, &(command, address, count)) in (1..).zip(words) {
            let flags = if number < words.len() { CHAINED | ANY_LENGTH } else { ANY_LENGTH };
            bytes.extend([[command, 0], address.to_be_bytes(), [flags, 0], count.to_be_bytes()]);
        }
        self.constant(bytes.as_flattened())
    }

    /// Starts a channel program on the device, and waits for its end.
    pub(crate) fn run_channel(&mut self, program: u16) {
        self.emit([0x41, 0x10], program); // LA 1
        self.emit([0x50, 0x10], CHANNEL_ADDRESS_WORD); // ST 1
        self.emit([0x9C, 0x00], DEVICE); // SIO
        self.await_interrupt();
    }

    /// The interrupt returns by register 14.
    pub(crate) fn await_interrupt(&mut self) {
        const CHANNEL_0: u8 = 0x80;
        self.emit([0x41, 0xE0], self.here() + 8); // LA 14
        self.wait(CHANNEL_0, 0);
    }

    fn wait(&mut self, interrupts: u8, address: u16) {
        let state =
            self.constant(&[[interrupts, 0x02], [0; 2], [0; 2], address.to_be_bytes()].concat());
        self.emit([0x82, 0x00], state); // LPSW
    }

    fn into_core(mut self) -> Vec<u8> {
        self.wait(0, DONE);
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
