use proptest::prelude::*;

use super::codec::{Codec, Role};
use super::com_port::ComPort;
use super::transcript::{Transcript, check_any_split, greeted};
use crate::line::device::{Heard, ModemLines, Signal};
use crate::seeded::seeded;

const BINARY_BOTH_WAYS: &[u8] = b"\xff\xfb\x00\xff\xfd\x00";
const DO_COM_PORT: &[u8] = b"\xff\xfd\x2c";

fn hear(codec: &mut Codec, raw: &[u8]) -> Transcript {
    Transcript::of(codec, [raw])
}

fn encode(codec: &Codec, data: &[u8]) -> Vec<u8> {
    let mut wire = Vec::new();
    codec.encode(data, &mut wire);
    wire
}

fn signal(codec: &mut Codec, signal: Signal) -> Vec<u8> {
    let mut wire = Vec::new();
    codec.signal(signal, &mut wire);
    wire
}

fn to_port() -> Codec {
    greeted(Role::PortClient(ComPort::new(110, 2, true)))
}

fn com_port(message: &[u8]) -> Vec<u8> {
    [b"\xff\xfa\x2c", message, b"\xff\xf0"].concat()
}

#[test]
fn what_simh_offers_leaves_a_transparent_line() {
    let mut codec = greeted(Role::Client);
    let heard = hear(&mut codec, b"\xff\xfb\x22\xff\xfb\x03\xff\xfb\x01\xff\xfb\0\xff\xfd\0\n");
    assert_eq!(heard.answers, b"\xff\xfe\x22\xff\xfd\x01", "no to line mode, yes to echo");
    assert_eq!(heard.data, b"\n");
    assert_eq!(encode(&codec, b"DATE\r"), b"DATE\r");
    assert_eq!(hear(&mut codec, b"\r\0\xff\xff").data, b"\r\0\xff");
}

#[test]
fn nothing_but_binary_mode_is_offered_unasked() {
    let mut greeting = Vec::new();
    Codec::new(Role::Client).greet(&mut greeting);
    assert_eq!(greeting, b"\xff\xfb\0\xff\xfd\0\xff\xfd\x03");
}

#[test]
fn outside_binary_mode_a_cr_is_padded() {
    let mut codec = greeted(Role::Client);
    assert_eq!(encode(&codec, b"A\r\xff"), b"A\r\0\xff\xff");
    assert_eq!(hear(&mut codec, b"A\r\0\0\r\n\0").data, b"A\r\0\r\n\0");
}

#[test]
fn binary_mode_can_be_withdrawn_in_one_direction() {
    let mut codec = greeted(Role::Client);
    hear(&mut codec, BINARY_BOTH_WAYS);
    assert_eq!(hear(&mut codec, b"\xff\xfe\0").answers, b"\xff\xfc\0");
    assert_eq!(encode(&codec, b"\r"), b"\r\0");
    assert_eq!(hear(&mut codec, b"\r\0").data, b"\r\0");
}

#[test]
fn a_repeated_request_is_answered_once() {
    let requests = b"\xff\xfb\x01\xff\xfd\x18\xff\xfc\x05\xff\xfe\x05".repeat(50);
    assert_eq!(hear(&mut greeted(Role::Client), &requests).answers, b"\xff\xfd\x01\xff\xfc\x18");
}

#[test]
fn negotiation_settles_with_a_peer_that_contradicts_every_answer() {
    let mut codec = greeted(Role::Client);
    let mut request = b"\xff\xfb\x01";
    let rounds = (0..1000).position(|_| {
        let answer = hear(&mut codec, request).answers;
        request = if answer == b"\xff\xfd\x01" { b"\xff\xfc\x01" } else { b"\xff\xfb\x01" };
        answer.is_empty()
    });
    assert_eq!(rounds, Some(32));
}

#[test]
fn echo_may_be_turned_on_and_off_for_every_password() {
    let heard = hear(&mut greeted(Role::Client), &b"\xff\xfb\x01PASSWORD:\xff\xfc\x01".repeat(100));
    assert_eq!(heard.answers, b"\xff\xfd\x01\xff\xfe\x01".repeat(100));
}

#[test]
fn break_crosses_both_ways() {
    let mut codec = greeted(Role::Client);
    assert_eq!(hear(&mut codec, b"A\xff\xf3B").signals, [(1, Heard::Break)]);
    assert_eq!(signal(&mut codec, Signal::Break(true)), b"\xff\xf3");
    assert_eq!(signal(&mut codec, Signal::Break(false)), b"");
}

#[test]
fn other_commands_and_subnegotiations_are_not_data() {
    let stream = b"A\xff\xf1B\xff\xfa\x18\x01\xff\xff\xff\xf0C\xff\xfa\x18\xff\xf9D";
    assert_eq!(hear(&mut greeted(Role::Client), stream).data, b"ABCD");
}

#[test]
fn a_subnegotiation_with_no_end_is_abandoned() {
    let stream = [b"\xff\xfa".as_slice(), &[b'x'; 4096], b"HELLO"].concat();
    assert_eq!(hear(&mut greeted(Role::Client), &stream).data, b"HELLO");
}

#[test]
fn the_port_is_set_up_once_the_server_agrees() {
    let mut codec = to_port();
    let settings: [&[u8]; 9] = [
        &[1, 0, 0, 0, 110],
        &[2, 8],
        &[3, 1],
        &[4, 2],
        &[5, 1],
        &[5, 8],
        &[5, 11],
        &[10, 0x10],
        &[11, 0xBB],
    ];
    assert_eq!(hear(&mut codec, DO_COM_PORT).answers, settings.map(com_port).concat());
    assert_eq!(hear(&mut codec, DO_COM_PORT).answers, b"");
    assert_eq!(signal(&mut codec, Signal::Break(true)), com_port(&[5, 5]));
}

#[test]
fn a_rate_that_holds_ff_is_doubled() {
    let mut codec = greeted(Role::PortClient(ComPort::new(255, 1, true)));
    let answers = hear(&mut codec, DO_COM_PORT).answers;
    assert!(answers.starts_with(&com_port(&[1, 0, 0, 0, 0xFF, 0xFF])));
}

#[test]
fn a_silent_port_server_still_gets_data_and_breaks() {
    let mut codec = to_port();
    assert_eq!(encode(&codec, b"\r\xff"), b"\r\xff\xff");
    assert_eq!(signal(&mut codec, Signal::Break(true)), b"\xff\xf3");
}

#[test]
fn the_server_reports_breaks_and_modem_lines() {
    let mut codec = to_port();
    let messages: [&[u8]; 4] = [&[106, 0x60], &[106, 0x70], &[105, 5], &[107, 0x88]];
    let heard = hear(&mut codec, &messages.map(com_port).concat());
    assert_eq!(heard.signals, [(0, Heard::Break), (0, Heard::Carrier(true))]);
    let lines = codec.port().unwrap().modem_lines();
    assert_eq!(lines, Some(ModemLines { carrier: true, clear_to_send: false }));
}

#[test]
fn a_rate_that_the_server_could_not_set_is_warned_of() {
    let mut codec = to_port();
    hear(&mut codec, DO_COM_PORT);
    let mut warning_after = |rate: u32| {
        hear(&mut codec, &com_port(&[&[101], &rate.to_be_bytes()[..]].concat()));
        codec.port().unwrap().warning()
    };
    assert!(warning_after(300).unwrap().contains("runs at 300 baud, not 110"));
    assert_eq!([warning_after(109), warning_after(0)], [None, None]);
}

#[test]
fn a_server_asks_for_each_key_at_once_and_takes_no_other_option() {
    let (mut codec, mut greeting) = (Codec::new(Role::Server), Vec::new());
    codec.greet(&mut greeting);
    assert_eq!(greeting, b"\xff\xfb\0\xff\xfd\0\xff\xfd\x03\xff\xfb\x03\xff\xfb\x01");
    let agreement = b"\xff\xfd\0\xff\xfb\0\xff\xfb\x03\xff\xfd\x03\xff\xfd\x01";
    assert_eq!(hear(&mut codec, agreement), Transcript::default());
    let heard = hear(&mut codec, b"\xff\xfb\x01\xff\xfb\x22\xff\xfb\x2cA\r\0");
    assert_eq!(heard.answers, b"\xff\xfe\x01\xff\xfe\x22\xff\xfe\x2c", "echo, line mode, a port");
    assert_eq!(heard.data, b"A\r\0");
}

#[test]
fn a_server_pads_a_cr_only_once_the_caller_has_refused_binary_mode() {
    let mut codec = greeted(Role::Server);
    assert_eq!(encode(&codec, b"\r"), b"\r");
    assert_eq!(hear(&mut codec, b"\xff\xfe\0\xff\xfc\0A\r\0").data, b"A\r");
    assert_eq!(encode(&codec, b"\r"), b"\r\0");
}

/// Bytes that are mostly telnet's own.
fn stream() -> impl Strategy<Value = Vec<u8>> {
    let notable = prop::sample::select(&[0, 1, 13, 44, 106, 107, 240, 243][..]);
    prop::collection::vec(prop_oneof![Just(255), 250..=254_u8, notable, any::<u8>()], 0..200)
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_stream_means_the_same_however_it_is_split(stream in stream()) {
        check_any_split(&stream);
    }

    #[test]
    fn every_byte_survives_in_either_mode(data in stream(), is_binary: bool) {
        let mut codec = greeted(Role::Client);
        hear(&mut codec, if is_binary { BINARY_BOTH_WAYS } else { b"" });
        let wire = encode(&codec, &data);
        prop_assert_eq!(hear(&mut codec, &wire).data, data);
    }
}
