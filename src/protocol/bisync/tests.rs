//! Properties of the framing, in every dialect.

use proptest::prelude::*;

use super::decoder::{Decoder, LineByte};
use super::message::Defect;
use super::*;
use crate::protocol::ebcdic;
use crate::seeded::seeded;
use crate::terminal::ascii::{self, ETB, RS, SOH, STX, US};

const ASCII: Dialect = Dialect {
    is_ebcdic: false,
    is_bare: false,
    compresses: true,
    is_multipoint: false,
    is_rje: false,
    rje_page: RjePage::Mixed,
};
const EBCDIC: Dialect = Dialect { is_ebcdic: true, ..ASCII };

fn receive(dialect: Dialect, line_bytes: impl IntoIterator<Item = LineByte>) -> Vec<Received> {
    let mut decoder = Decoder::new(dialect);
    line_bytes.into_iter().filter_map(|line_byte| decoder.push(line_byte)).collect()
}

fn decode(dialect: Dialect, line: &[u8]) -> Vec<Received> {
    receive(dialect, line.iter().copied().map(LineByte::Good))
}

fn dialects() -> impl Strategy<Value = Dialect> {
    any::<[bool; 4]>().prop_map(|[is_ebcdic, is_bare, compresses, is_rje]| Dialect {
        is_ebcdic,
        is_bare,
        compresses,
        is_multipoint: false,
        is_rje,
        ..ASCII
    })
}

fn texts() -> impl Strategy<Value = Message> {
    let piece = prop_oneof![
        4 => (b' '..=ascii::DEL).prop_map(|code| vec![code]),
        1 => prop::sample::select(&[RS, ascii::FS, ascii::CR, ascii::HT, ascii::ESC, ascii::NUL])
            .prop_map(|code| vec![code]),
        1 => (1..80_usize).prop_map(|count| vec![b' '; count]),
    ];
    let part = prop::collection::vec(piece, 1..20).prop_map(|pieces| pieces.concat());
    (prop::collection::vec(part, 1..3), any::<bool>()).prop_map(|(mut parts, is_last)| {
        parts.iter_mut().for_each(|part| part.truncate(128));
        Message::Text(Text { parts, ..Text::data(Vec::new(), is_last) })
    })
}

fn messages() -> impl Strategy<Value = Message> {
    use Message::*;
    let controls = vec![Enq, Ack(super::Ack::Even), Ack(super::Ack::Odd), Wack, Nak, Ttd, Eot];
    prop_oneof![prop::sample::select(controls), Just(Disconnect), texts()]
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn messages_survive_a_round_trip(
        dialect in dialects(),
        messages in prop::collection::vec(messages(), 1..6),
    ) {
        let line: Vec<u8> = messages.iter().flat_map(|message| encode(dialect, message)).collect();
        prop_assert_eq!(decode(dialect, &line), messages.into_iter().map(Ok).collect::<Vec<_>>());
    }

    #[test]
    fn a_block_with_one_flipped_bit_is_never_accepted(text in texts(), is_ebcdic: bool) {
        let dialect = if is_ebcdic { EBCDIC } else { ASCII };
        let line = encode(dialect, &text);
        // From the STX through the check.
        for (place, bit) in (8..line.len() - 1).flat_map(|place| (0..8).map(move |bit| (place, bit))) {
            let line_bytes = line.iter().enumerate().map(|(index, &byte)| match index == place {
                false => LineByte::Good(byte),
                true if is_ebcdic => LineByte::Good(byte ^ (1 << bit)),
                true => LineByte::BadParity((byte ^ (1 << bit)) & 0x7F),
            });
            for received in receive(dialect, line_bytes) {
                prop_assert!(!matches!(received, Ok(Message::Text(_))), "bit {bit} of byte {place}");
            }
        }
    }
}

#[test]
fn every_ascii_code_has_its_own_ebcdic_byte() {
    for page in [&ebcdic::SYCOR, RjePage::Ascii.page(), RjePage::Mixed.page()] {
        (0..128).for_each(|code| assert_eq!(page.code(page.byte(code)), code));
    }
}

#[test]
fn the_checks_are_lrc_and_crc_16() {
    let text = Message::Text(Text::data(b"HI\x1E".to_vec(), false));
    assert_eq!(encode(ASCII, &text)[8..], [STX, b'H', b'I', RS, ETB, 0x08, 0x7F]);
    assert_eq!(encode(EBCDIC, &text)[8..], [0x02, 0xC8, 0xC9, 0x1E, 0x26, 0x66, 0x24, 0xFF]);
}

#[test]
fn the_check_of_a_headless_block_is_not_taken_for_eot() {
    assert_eq!(decode(ASCII, b"LOT B8\x1E\x17\x04\x7F"), [Err(Damage::Headless)]);
}

#[test]
fn an_stx_after_a_heading_or_itb_is_checked_but_not_kept() {
    let line = [SOH, b'H', STX, b'A', US, b'H' ^ STX ^ b'A' ^ US, STX, b'B', ETB, STX ^ b'B' ^ ETB];
    let parts = vec![b"HA".to_vec(), b"B".to_vec()];
    let text = Text { opening: Opening::Soh, parts, ending: Ending::Etb };
    assert_eq!(decode(ASCII, &line), [Ok(Message::Text(text))]);
}

#[test]
fn a_block_with_no_end_is_refused_when_one_comes() {
    let line = [&[STX][..], &[b'X'; 100_000], &[ETB, 0]].concat();
    let defect = Defect::TooLong { length: 100_000, limit: 256 };
    assert_eq!(decode(ASCII, &line), [Err(Damage::Block(Opening::Stx, defect))]);
}

#[test]
fn a_call_is_recognized_only_on_a_multipoint_line() {
    let call = Selector::ToCassette2.call(b'K');
    let multipoint = Dialect { is_multipoint: true, ..EBCDIC };
    let line = encode(multipoint, &call);
    assert_eq!(decode(multipoint, &line), [Ok(Message::Eot), Ok(call)]);
    assert_eq!(decode(EBCDIC, &line), [Ok(Message::Eot), Ok(Message::Enq)]);
}

#[test]
fn a_transparent_block_is_checked_without_its_added_dles_and_cut_into_cards() {
    let dialect = Dialect { is_rje: true, ..EBCDIC };
    let cards = [&[0xC1; 80][..], &[0x10, 0x26, 0xC2]].concat();
    let check = dialect.check(&[&cards[..], &[0x03]].concat()).to_le_bytes();
    let line =
        [&[0x10, 0x02], &cards[..80], &[0x10, 0x32, 0x10], &cards[80..], &[0x10, 0x03], &check];
    let block = [&[ascii::DC2][..], &[b'A'; 80], b"\x1E\x1A\x1AB\x1E"].concat();
    assert_eq!(decode(dialect, &line.concat()), [Ok(Message::Text(Text::data(block, true)))]);
}
