//! Records in a stream of bytes, marked as telnet marks them (RFC 885).

const ESCAPE: u8 = 0xFF;
const END_OF_RECORD: u8 = 0xEF;

/// Many times what a screen can need. The rest of a longer record is dropped.
const LONGEST: usize = 64 * 1024;

pub(crate) fn frame(record: &[u8]) -> Vec<u8> {
    let mut framed = Vec::with_capacity(record.len() + 2);
    for &byte in record {
        framed.push(byte);
        framed.extend((byte == ESCAPE).then_some(ESCAPE));
    }
    framed.extend([ESCAPE, END_OF_RECORD]);
    framed
}

#[derive(Debug, Default)]
pub(crate) struct Deframer {
    record: Vec<u8>,
    is_escaped: bool,
}

impl Deframer {
    /// Returns the record that this byte completes.
    pub(crate) fn push(&mut self, byte: u8) -> Option<Vec<u8>> {
        match (std::mem::take(&mut self.is_escaped), byte) {
            (false, ESCAPE) => self.is_escaped = true,
            (true, END_OF_RECORD) => return Some(std::mem::take(&mut self.record)),
            _ if self.record.len() < LONGEST => self.record.push(byte),
            _ => {}
        }
        None
    }
}
