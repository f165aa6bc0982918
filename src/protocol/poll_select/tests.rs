use std::time::Duration;

use proptest::prelude::*;

use super::*;
use crate::seeded::seeded;
use crate::terminal::Time;
use crate::terminal::ascii::{EOT, ETB, ETX, SOH, STX, SYN};

const RULES: LineRules = LineRules {
    procedure: Procedure::Multipoint,
    unit: Address(*b"00"),
    identity: Address(*b"00"),
    is_synchronous: false,
    has_identification: true,
    has_block_check: true,
    character_time: Duration::from_millis(10),
};

fn tokens(codes: &[u8]) -> Vec<Token> {
    let mut deframer = Deframer::new(true);
    codes.iter().filter_map(|&code| deframer.push(code)).collect()
}

fn is_accepted(tokens: &[Token]) -> bool {
    tokens.contains(&Token::BlockEnd(Ok(())))
}

fn is_framing(code: u8) -> bool {
    matches!(code, SOH | STX | ETX | ETB | EOT | SYN)
}

fn text() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec((0..128_u8).prop_filter("text", |&code| !is_framing(code)), 0..40)
}

fn address() -> impl Strategy<Value = Address> {
    [b'!'..=b'~', b'!'..=b'~'].prop_map(Address)
}

#[test]
fn the_check_starts_after_the_first_soh_or_stx() {
    assert_eq!(Frame::Block(Some(RULES.unit), b"BANK").codes(&RULES), b"\x0100\x02BANK\x03\x07");
    assert_eq!(Frame::Block(None, b"BANK").codes(&RULES), b"\x02BANK\x03\x05");
}

#[test]
fn a_bad_check_is_named_with_both_values() {
    let Some(Token::BlockEnd(Err(error))) = tokens(b"\x02BANK\x03\x35").pop() else { panic!() };
    assert_eq!(error.to_string(), "bad check: got 35, want 05");
}

#[test]
fn the_low_bits_of_an_address_name_a_screen_and_the_printer() {
    let address = Address(*b"K?");
    assert_eq!((address.screen(), address.asks_to_print()), (3, true));
    assert_eq!(address.of_screen(1), Address(*b"K9"));
    assert!(address.is_in_unit(Address(*b"K8")) && !address.is_in_unit(Address(*b"K0")));
}

#[test]
fn an_unpaced_end_allows_for_the_time_that_its_frame_takes() {
    let mut timer = ReplyTimer::new(Time::START, &RULES, 500, Duration::from_secs(3));
    assert_eq!(timer.due(), None);
    timer.start(Time::START);
    assert_eq!(timer.due(), Some(Time::START + Duration::from_secs(8)));
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_block_survives_a_round_trip(
        identification in prop::option::of(address()),
        text in text(),
        is_synchronous: bool,
    ) {
        let rules = LineRules { is_synchronous, ..RULES };
        let codes = Frame::Block(identification, &text).codes(&rules);
        let mut expected = Vec::new();
        if let Some(Address(header)) = identification {
            expected.push(Token::HeaderStart);
            expected.extend(header.map(Token::Header));
        }
        expected.push(Token::TextStart);
        expected.extend(text.into_iter().map(Token::Text));
        expected.push(Token::BlockEnd(Ok(())));
        prop_assert_eq!(tokens(&codes), expected);
    }

    #[test]
    fn a_call_survives_a_round_trip(address in address()) {
        let calls = |frame: Frame, procedure| {
            let mut reader = CallReader::default();
            let codes = frame.codes(&LineRules { procedure, ..RULES });
            let after_eot = codes.strip_prefix(&[EOT]).unwrap_or(&codes);
            after_eot.iter().filter_map(|&code| reader.push(procedure, code)).collect::<Vec<_>>()
        };
        let select = Call::Select(address);
        let polled = Procedure::Multipoint;
        prop_assert_eq!(calls(Frame::Poll(address), polled), [Call::Poll(address)]);
        prop_assert_eq!(calls(Frame::Select(address), polled), [select]);
        let forced = calls(Frame::ForcedSelect(address), polled);
        prop_assert_eq!(forced, [Call::Listed(address), select]);
        prop_assert_eq!(calls(Frame::Select(address), Procedure::Addressed), [select]);
        prop_assert_eq!(calls(Frame::Select(address), Procedure::PointToPoint), [Call::Enquiry]);
    }

    /// Any one flipped bit shows as bad parity. Where it hides SOH, a text may still pass,
    /// but only the very text that was sent.
    #[test]
    fn with_parity_a_flipped_bit_never_passes_for_other_text(
        identification in prop::option::of(address()),
        text in text(),
    ) {
        let codes = Frame::Block(identification, &text).codes(&RULES);
        for damaged in 0..codes.len() {
            let mut deframer = Deframer::new(true);
            let push = |(index, &code)| match index == damaged {
                true => Some(deframer.push_damaged()),
                false => deframer.push(code),
            };
            let got: Vec<Token> = codes.iter().enumerate().filter_map(push).collect();
            if is_accepted(&got) {
                prop_assert_eq!(codes[damaged], SOH);
                let is_text = |token: &&Token| matches!(token, Token::Text(_));
                prop_assert!(got.iter().filter(is_text).eq(tokens(&codes).iter().filter(is_text)));
            }
        }
    }

    /// A bit that turns text into ETX or ETB is beyond the check alone.
    #[test]
    fn without_parity_the_check_catches_a_flipped_bit(text in text()) {
        let codes = Frame::Block(None, &text).codes(&RULES);
        for (index, bit) in (0..codes.len()).flat_map(|index| (0..7).map(move |bit| (index, bit))) {
            let mut damaged = codes.clone();
            damaged[index] ^= 1 << bit;
            if !matches!(damaged[index], ETX | ETB) && damaged[0] != SOH {
                prop_assert!(!is_accepted(&tokens(&damaged)), "{damaged:?}");
            }
        }
    }
}
