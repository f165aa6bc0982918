//! A host's half of a bare EBCDIC line, written down beforehand. It shares no code with the program.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::support::PATIENCE;

pub(super) const ENQ: &[u8] = &[0x2D];
pub(super) const EOT: &[u8] = &[0x37];
pub(super) const ACK0: &[u8] = &[0x10, 0x70];
pub(super) const ACK1: &[u8] = &[0x10, 0x61];
pub(super) const ETB: u8 = 0x26;
pub(super) const ETX: u8 = 0x03;
const STX: u8 = 0x02;

/// `text` has ESC as 1B, and a number of compressed blanks as itself.
pub(super) fn block(text: &str, ending: u8) -> Vec<u8> {
    let ebcdic = |code| match code {
        b'A'..=b'I' => code - b'A' + 0xC1,
        b'J'..=b'R' => code - b'J' + 0xD1,
        b'S'..=b'Z' => code - b'S' + 0xE2,
        b'0'..=b'9' => code - b'0' + 0xF0,
        b' ' => 0x40,
        b'.' => 0x4B,
        b'$' => 0x5B,
        b'*' => 0x5C,
        b'-' => 0x60,
        b'/' => 0x61,
        b'=' => 0x7E,
        b',' => 0x6B,
        b'(' => 0x4D,
        b')' => 0x5D,
        b'\'' => 0x7D,
        b';' => 0x5E,
        0xA2 => 0x4A,
        0xAC => 0x5F,
        0x1B => 0x27,
        1..=9 => 0x40 + code,
        0x11 | 0x12 | 0x1D | 0x1E => code,
        _ => panic!("no EBCDIC here for {code:02X}"),
    };
    [STX].into_iter().chain(text.chars().map(|it| ebcdic(it as u8))).chain([ending]).collect()
}

/// What the host writes, and what it must then read. Either may be nothing.
pub(super) struct Exchange {
    pub(super) written: Vec<u8>,
    pub(super) awaited: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Dialogue(pub(super) Vec<Exchange>);

impl Dialogue {
    pub(super) fn exchange(mut self, written: &[u8], awaited: &[u8]) -> Self {
        self.0.push(Exchange { written: written.to_vec(), awaited: awaited.to_vec() });
        self
    }

    /// A transmission from the terminal, of these cards.
    pub(super) fn takes(self, deck: &str) -> Self {
        let cards = deck.lines().map(|card| block(&format!("{card}\x1E"), ETB));
        let messages = cards.chain([block("", ETX), EOT.to_vec()]);
        let replies = [ACK0, ACK1].into_iter().cycle();
        replies
            .zip(messages)
            .fold(self.exchange(&[], ENQ), |all, (ack, next)| all.exchange(ack, &next))
    }

    /// A transmission to the terminal, of these blocks.
    pub(super) fn sends(mut self, texts: &[&str]) -> Self {
        self = self.exchange(ENQ, ACK0);
        for (text, number) in texts.iter().zip(1..) {
            let ending = if number == texts.len() { ETX } else { ETB };
            self = self.exchange(&block(text, ending), [ACK0, ACK1][number % 2]);
        }
        self.exchange(EOT, &[])
    }

    /// Plays the host on a socket, and hangs up.
    pub(super) fn play(&self, mut socket: TcpStream) {
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        for Exchange { written, awaited } in &self.0 {
            socket.write_all(written).unwrap();
            let mut got: Vec<u8> = Vec::new();
            while got.len() < awaited.len() {
                let mut byte = [0];
                socket.read_exact(&mut byte).unwrap();
                // A busy machine may keep the host until the terminal asks again.
                got.extend(byte.iter().filter(|_| byte != ENQ || awaited == ENQ));
            }
            assert_eq!(got, *awaited);
        }
    }
}
