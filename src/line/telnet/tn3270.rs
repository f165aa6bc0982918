//! Basic TN3270 (RFC 1576): telnet that carries a 3270's records.
//!
//! A line knows only streams of bytes, so the records keep telnet's own marks on their way to and
//! from the application, as [`ibm3270::frame`] makes them. TN3270E is refused as any other option
//! is, and a host then asks for these.

use std::io;

use super::identity::{Identity, SEND};
use super::options::{BINARY, END_OF_RECORD, Options, SUPPRESS_GO_AHEAD, TERMINAL_TYPE};
use super::parser::{EOR, IAC, Parser, Token, Verb};
use crate::line::device::{Device, Heard, LineError};
use crate::line::socket::Socket;
use crate::line::terminal_type::TerminalType;
use crate::platform::Handle;
use crate::protocol::ibm3270;

const IDENTITY: Identity =
    Identity { terminal_type: TerminalType::new(ibm3270::TERMINAL_TYPE), rows: 0, columns: 0 };

/// How much is kept of what a host says in plain text.
const LONGEST_REMARK: usize = 200;

pub(in crate::line) struct Tn3270 {
    socket: Socket,
    codec: RecordCodec,
}

impl Tn3270 {
    pub(in crate::line) fn new(socket: Socket) -> Self {
        Self { socket, codec: RecordCodec::new() }
    }
}

impl Device for Tn3270 {
    fn handle(&self) -> &Handle {
        self.socket.handle()
    }

    fn explain_end(&self, error: Option<&io::Error>) -> LineError {
        let end = self.socket.explain_end(error);
        match self.codec.remark() {
            Some(remark) => LineError::passing(format!("{}, saying \"{remark}\"", end.cause)),
            None => end,
        }
    }

    fn unacknowledged(&self) -> usize {
        self.socket.unacknowledged()
    }

    fn decode(&mut self, raw: &[u8], wire: &mut Vec<u8>, hear: &mut dyn FnMut(Heard<'_>)) {
        let records = self.codec.decode(raw, wire);
        if !records.is_empty() {
            hear(Heard::Data(&records));
        }
    }
}

/// The pure part. It only ever answers, since a 3270 host has the first word.
#[derive(Debug)]
pub(super) struct RecordCodec {
    parser: Parser,
    ours: Options,
    theirs: Options,
    /// The last of the plain text that has come since any record, such as a refusal.
    remark: Vec<u8>,
}

impl RecordCodec {
    pub(super) fn new() -> Self {
        let mut ours = Options::ours();
        let mut theirs = Options::theirs();
        for option in [BINARY, END_OF_RECORD, SUPPRESS_GO_AHEAD] {
            ours.allow(option);
            theirs.allow(option);
        }
        ours.allow(TERMINAL_TYPE);
        Self { parser: Parser::default(), ours, theirs, remark: Vec::new() }
    }

    /// Returns the part of a read that belongs to records, and adds any answers to `wire`.
    pub(super) fn decode(&mut self, raw: &[u8], wire: &mut Vec<u8>) -> Vec<u8> {
        let Self { parser, ours, theirs, remark } = self;
        let mut records = Vec::new();
        parser.parse(raw, |token| {
            let has_records = theirs.is_on(BINARY) && theirs.is_on(END_OF_RECORD);
            match token {
                Token::Data([IAC]) if has_records => records.extend([IAC, IAC]),
                Token::Data(data) if has_records => records.extend(data),
                Token::Data(text) => {
                    remark.extend(text);
                    remark.drain(..remark.len().saturating_sub(LONGEST_REMARK));
                }
                Token::Command(EOR) if has_records => {
                    records.extend([IAC, EOR]);
                    remark.clear();
                    ours.hear_data();
                    theirs.hear_data();
                }
                Token::Negotiation(Verb::Will, option) => theirs.hear_yes(option, wire),
                Token::Negotiation(Verb::Wont, option) => theirs.hear_no(option, wire),
                Token::Negotiation(Verb::Do, option) => ours.hear_yes(option, wire),
                Token::Negotiation(Verb::Dont, option) => ours.hear_no(option, wire),
                Token::Subnegotiation([TERMINAL_TYPE, SEND]) if ours.is_on(TERMINAL_TYPE) => {
                    IDENTITY.write_type(wire);
                }
                Token::Command(_) | Token::Subnegotiation(_) => {}
            }
        });
        records
    }

    /// The last line of plain text.
    pub(super) fn remark(&self) -> Option<String> {
        let text = String::from_utf8_lossy(&self.remark);
        let mut lines = text.rsplit(char::is_control).map(str::trim);
        lines.find(|line| !line.is_empty()).map(str::to_owned)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OPENING: &[u8] =
        b"\xff\xfd\x18\xff\xfa\x18\x01\xff\xf0\xff\xfd\x19\xff\xfb\x19\xff\xfd\0\xff\xfb\0";

    #[test]
    fn tn3270e_is_declined_and_records_come_however_the_stream_is_cut() {
        let record = b"\xf5\xc3\xff\xff\r\0\xff\xef";
        let stream = [b"\xff\xfd\x28hello\r\n", OPENING, b"\xff\xf1", record].concat();
        let answers = [
            &b"\xff\xfc\x28\xff\xfb\x18\xff\xfa\x18\0IBM-3278-2\xff\xf0"[..],
            b"\xff\xfb\x19\xff\xfd\x19\xff\xfb\0\xff\xfd\0",
        ];
        for size in [1, 2, 3, stream.len()] {
            let mut codec = RecordCodec::new();
            let mut wire = Vec::new();
            let reads = stream.chunks(size);
            assert_eq!(Vec::from_iter(reads.flat_map(|raw| codec.decode(raw, &mut wire))), record);
            assert_eq!((wire, codec.remark()), (answers.concat(), None));
        }
    }

    #[test]
    fn plain_text_is_no_record_but_its_last_line_is_kept() {
        let mut codec = RecordCodec::new();
        assert!(
            codec.decode(b"Welcome\r\n No free device \r\n\xff\xef", &mut Vec::new()).is_empty()
        );
        assert_eq!(codec.remark().unwrap(), "No free device");
    }
}
