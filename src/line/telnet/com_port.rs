//! RFC 2217: setting up a server's serial port, and hearing about its lines.
//!
//! Of the server's acknowledgements only the rate is read. ser2net leaves some of the others out,
//! and gets one wrong.

use super::options::COM_PORT;
use super::parser::write_subnegotiation;
use crate::line::LineOptions;
use crate::line::adapter::is_close;
use crate::line::device::{Heard, ModemLines, Signal};

const SET_BAUDRATE: u8 = 1;
const SET_DATASIZE: u8 = 2;
const SET_PARITY: u8 = 3;
const SET_STOPSIZE: u8 = 4;
const SET_CONTROL: u8 = 5;
const SET_LINESTATE_MASK: u8 = 10;
const SET_MODEMSTATE_MASK: u8 = 11;

const BAUDRATE_SET: u8 = 101;
const NOTIFY_LINESTATE: u8 = 106;
const NOTIFY_MODEMSTATE: u8 = 107;
const FLOWCONTROL_SUSPEND: u8 = 108;
const FLOWCONTROL_RESUME: u8 = 109;

const DATA_BITS: u8 = 8;
const NO_PARITY: u8 = 1;
const NO_FLOW_CONTROL: u8 = 1;
const HARDWARE_FLOW_CONTROL: u8 = 3;

const BREAK_DETECTED: u8 = 0x10;

const CARRIER: u8 = 0x80;
const DATA_SET_READY: u8 = 0x20;
const CLEAR_TO_SEND: u8 = 0x10;

/// A server reports only a state that leaves a bit of the mask set. So a line's fall needs its
/// change bit, four places lower, or from a server that sets none, another line that stays up.
const WATCHED_LINES: u8 = CARRIER | DATA_SET_READY | CLEAR_TO_SEND;
const MODEM_MASK: u8 = WATCHED_LINES | WATCHED_LINES >> 4;

/// What the server has said to the offer of RFC 2217.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Answer {
    Awaited,
    Overdue,
    Refused,
    Agreed,
}

#[derive(Debug)]
pub(super) struct ComPort {
    answer: Answer,
    baud: u32,
    /// The rate that the server says its port has.
    reported_baud: Option<u32>,
    stop_bits: u8,
    flow_control: u8,
    /// The level that RTS should have, which may be set before the server has agreed to listen.
    rts: bool,
    modem_lines: Option<ModemLines>,
    is_suspended: bool,
    is_in_break: bool,
}

impl ComPort {
    pub(super) fn new(baud: u32, stop_bits: u8, rts: bool) -> Self {
        Self {
            answer: Answer::Awaited,
            baud,
            reported_baud: None,
            stop_bits,
            flow_control: NO_FLOW_CONTROL,
            rts,
            modem_lines: None,
            is_suspended: false,
            is_in_break: false,
        }
    }

    pub(super) fn for_line(options: &LineOptions) -> Self {
        let mut port = Self::new(options.format.baud, options.stop_bits(), !options.keys_modem());
        if options.has_flow_control() {
            port.flow_control = HARDWARE_FLOW_CONTROL;
        }
        port
    }

    pub(super) fn modem_lines(&self) -> Option<ModemLines> {
        self.modem_lines
    }

    pub(super) fn is_suspended(&self) -> bool {
        self.is_suspended
    }

    pub(super) fn awaits_answer(&self) -> bool {
        self.answer == Answer::Awaited
    }

    pub(super) fn stop_awaiting_answer(&mut self) {
        if self.awaits_answer() {
            self.answer = Answer::Overdue;
        }
    }

    pub(super) fn hear_refusal(&mut self) {
        self.answer = Answer::Refused;
    }

    pub(super) fn hear_agreement(&mut self, wire: &mut Vec<u8>) {
        if std::mem::replace(&mut self.answer, Answer::Agreed) != Answer::Agreed {
            self.set_up(wire);
        }
    }

    /// Says so if the server's port is not as it was asked to be.
    pub(super) fn warning(&self) -> Option<String> {
        let baud = self.baud;
        let how = match self.answer {
            Answer::Awaited => return None,
            Answer::Overdue => "does not answer",
            Answer::Refused => "refuses",
            Answer::Agreed => {
                let made = self.reported_baud.filter(|&made| !is_close(baud, made))?;
                return Some(format!(
                    "the RFC 2217 server's port runs at {made} baud, not {baud}; \
                     choose a rate that it can make, or another port"
                ));
            }
        };
        Some(format!(
            "the server {how} RFC 2217, so its port is not set to {baud} baud; \
             turn that on there, or set the port there and use telnet:// or tcp://"
        ))
    }

    fn set_up(&self, wire: &mut Vec<u8>) {
        write_subnegotiation(COM_PORT, SET_BAUDRATE, &self.baud.to_be_bytes(), wire);
        for (command, value) in [
            (SET_DATASIZE, DATA_BITS),
            (SET_PARITY, NO_PARITY),
            (SET_STOPSIZE, self.stop_bits),
            (SET_CONTROL, self.flow_control),
            (SET_CONTROL, control_value(Signal::Dtr(true))),
            (SET_CONTROL, control_value(Signal::Rts(self.rts))),
            (SET_LINESTATE_MASK, BREAK_DETECTED),
            (SET_MODEMSTATE_MASK, MODEM_MASK),
        ] {
            write_subnegotiation(COM_PORT, command, &[value], wire);
        }
    }

    /// Notes a signal, whether or not the server can be told yet.
    pub(super) fn note(&mut self, signal: Signal) {
        if let Signal::Rts(level) = signal {
            self.rts = level;
            // A CTS from before now belongs to the last transmission. ser2net looks once a second.
            self.modem_lines.take_if(|lines| level && lines.clear_to_send);
        }
    }

    /// Takes a message from the server.
    pub(super) fn hear(&mut self, message: &[u8]) -> Option<Heard<'static>> {
        match *message {
            [NOTIFY_LINESTATE, state] if state & BREAK_DETECTED != 0 => {
                self.is_in_break = true;
                return Some(Heard::Break);
            }
            [NOTIFY_LINESTATE, _] if self.is_in_break => {
                self.is_in_break = false;
                return Some(Heard::BreakEnded);
            }
            [NOTIFY_MODEMSTATE, state] => {
                let carrier = state & CARRIER != 0;
                let clear_to_send = state & CLEAR_TO_SEND != 0;
                self.modem_lines = Some(ModemLines { carrier, clear_to_send });
                return Some(Heard::Carrier(carrier));
            }
            [BAUDRATE_SET, a, b, c, d] => {
                self.reported_baud = Some(u32::from_be_bytes([a, b, c, d])).filter(|&it| it > 0);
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
