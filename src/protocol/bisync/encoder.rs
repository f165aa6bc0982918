//! The bytes of each message (Link Control, Sync Pattern and Pad Characters).

use super::{Dialect, Ending, Message, Opening, Text, compression};
use crate::terminal::ascii::{DLE, ENQ, EOT, ETB, ETX, NAK, SOH, STX, SYN, US};

/// The leading pad, which is a SYN, and seven more.
const SYNC_LENGTH: usize = 8;

/// A whole transmission.
pub(crate) fn encode(dialect: Dialect, message: &Message) -> Vec<u8> {
    let mut line = vec![dialect.byte(SYN); if dialect.is_bare { 0 } else { SYNC_LENGTH }];
    let mut put = |codes: &[u8]| line.extend(codes.iter().map(|&code| dialect.byte(code)));
    match message {
        Message::Enq => put(&[ENQ]),
        Message::Call { address, selector } => put(&[EOT, *address, *selector, ENQ]),
        Message::Nak => put(&[NAK]),
        Message::Ttd => put(&[STX, ENQ]),
        Message::Eot => put(&[EOT]),
        Message::Disconnect => put(&[DLE, EOT]),
        Message::Ack(_) | Message::Wack => {
            put(&[DLE]);
            let reply = dialect.replies().into_iter().find(|(_, reply)| reply == message);
            line.extend(reply.map(|(byte, _)| byte));
        }
        Message::Text(text) => encode_text(dialect, text, &mut line),
    }
    line.extend((!dialect.is_bare).then(|| dialect.pad()));
    line
}

fn encode_text(dialect: Dialect, text: &Text, line: &mut Vec<u8>) {
    line.push(dialect.byte(match text.opening {
        Opening::Stx => STX,
        Opening::Soh => SOH,
    }));
    let (last, earlier) = text.parts.split_last().unzip();
    for part in earlier.unwrap_or_default() {
        encode_part(dialect, part, US, line);
    }
    let ending = match text.ending {
        Ending::Etb => ETB,
        Ending::Etx => ETX,
    };
    encode_part(dialect, last.map_or(&[], Vec::as_slice), ending, line);
}

fn encode_part(dialect: Dialect, part: &[u8], ending: u8, line: &mut Vec<u8>) {
    let mut covered = Vec::with_capacity(part.len() + 1);
    compression::pack(dialect, part, &mut covered);
    covered.push(dialect.byte(ending));
    line.extend(&covered);
    covered.retain(|&byte| byte != dialect.byte(SYN));
    line.extend(dialect.check(&covered).to_le_bytes().into_iter().take(dialect.check_length()));
}
