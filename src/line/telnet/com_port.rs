//! RFC 2217: setting up a server's serial port, and hearing about its lines.
//!
//! The server's acknowledgements are ignored. ser2net leaves some out and gets others wrong.

use super::options::COM_PORT;
use super::parser::write_subnegotiation;
use crate::line::device::{Heard, ModemLines, Signal};

const SET_BAUDRATE: u8 = 1;
const SET_DATASIZE: u8 = 2;
const SET_PARITY: u8 = 3;
const SET_STOPSIZE: u8 = 4;
const SET_CONTROL: u8 = 5;
const SET_LINESTATE_MASK: u8 = 10;
const SET_MODEMSTATE_MASK: u8 = 11;

const NOTIFY_LINESTATE: u8 = 106;
const NOTIFY_MODEMSTATE: u8 = 107;
const FLOWCONTROL_SUSPEND: u8 = 108;
const FLOWCONTROL_RESUME: u8 = 109;

const DATA_BITS: u8 = 8;
const NO_PARITY: u8 = 1;
const NO_FLOW_CONTROL: u8 = 1;

const BREAK_DETECTED: u8 = 0x10;

const CARRIER: u8 = 0x80;
const CLEAR_TO_SEND: u8 = 0x10;
const CARRIER_CHANGED: u8 = 0x08;
const CLEAR_TO_SEND_CHANGED: u8 = 0x01;

#[derive(Debug)]
pub(super) struct ComPort {
    baud: u32,
    stop_bits: u8,
    /// The level that RTS should have, which may be set before the server has agreed to listen.
    rts: bool,
    modem_lines: Option<ModemLines>,
    is_suspended: bool,
}

impl ComPort {
    pub(super) fn new(baud: u32, stop_bits: u8, rts: bool) -> Self {
        Self { baud, stop_bits, rts, modem_lines: None, is_suspended: false }
    }

    pub(super) fn modem_lines(&self) -> Option<ModemLines> {
        self.modem_lines
    }

    pub(super) fn is_suspended(&self) -> bool {
        self.is_suspended
    }

    pub(super) fn set_up(&self, wire: &mut Vec<u8>) {
        // A server reports only what leaves a bit set, so a line's fall needs its change bit.
        let modem_mask = CARRIER | CLEAR_TO_SEND | CARRIER_CHANGED | CLEAR_TO_SEND_CHANGED;
        write_subnegotiation(COM_PORT, SET_BAUDRATE, &self.baud.to_be_bytes(), wire);
        for (command, value) in [
            (SET_DATASIZE, DATA_BITS),
            (SET_PARITY, NO_PARITY),
            (SET_STOPSIZE, self.stop_bits),
            (SET_CONTROL, NO_FLOW_CONTROL),
            (SET_CONTROL, control_value(Signal::Dtr(true))),
            (SET_CONTROL, control_value(Signal::Rts(self.rts))),
            (SET_LINESTATE_MASK, BREAK_DETECTED),
            (SET_MODEMSTATE_MASK, modem_mask),
        ] {
            write_subnegotiation(COM_PORT, command, &[value], wire);
        }
    }

    /// Notes a signal, whether or not the server can be told yet.
    pub(super) fn note(&mut self, signal: Signal) {
        if let Signal::Rts(level) = signal {
            self.rts = level;
        }
    }

    /// Takes a message from the server.
    pub(super) fn hear(&mut self, message: &[u8]) -> Option<Heard<'static>> {
        match *message {
            [NOTIFY_LINESTATE, state] if state & BREAK_DETECTED != 0 => return Some(Heard::Break),
            [NOTIFY_MODEMSTATE, state] => {
                let carrier = state & CARRIER != 0;
                let clear_to_send = state & CLEAR_TO_SEND != 0;
                self.modem_lines = Some(ModemLines { carrier, clear_to_send });
                return Some(Heard::Carrier(carrier));
            }
            [FLOWCONTROL_SUSPEND, ..] => self.is_suspended = true,
            [FLOWCONTROL_RESUME, ..] => self.is_suspended = false,
            _ => {}
        }
        None
    }
}

pub(super) fn write_signal(signal: Signal, wire: &mut Vec<u8>) {
    write_subnegotiation(COM_PORT, SET_CONTROL, &[control_value(signal)], wire);
}

fn control_value(signal: Signal) -> u8 {
    match signal {
        Signal::Break(true) => 5,
        Signal::Break(false) => 6,
        Signal::Dtr(true) => 8,
        Signal::Dtr(false) => 9,
        Signal::Rts(true) => 11,
        Signal::Rts(false) => 12,
    }
}
