use proptest::prelude::*;

use super::codec::{Codec, Role};
use super::com_port::ComPort;
use super::decoding::{CLIENT, Decoding, check_any_split, greeted};
use crate::line::device::{Heard, ModemLines, Signal};
use crate::line::terminal_type::TerminalType;
use crate::seeded::seeded;

const BINARY_BOTH_WAYS: &[u8] = b"\xff\xfb\x00\xff\xfd\x00";
const OUR_REQUESTS: &[u8] = b"\xff\xfb\0\xff\xfd\0\xff\xfd\x03";
const DO_TYPE: &[u8] = b"\xff\xfd\x18";
const SEND_TYPE: &[u8] = b"\xff\xfa\x18\x01\xff\xf0";
const DO_COM_PORT: &[u8] = b"\xff\xfd\x2c";

fn hear(codec: &mut Codec, raw: &[u8]) -> Decoding {
    Decoding::of(codec, [raw])
}

/// A client whose host has left the first word to it.
fn client() -> Codec {
    let mut codec = greeted(CLIENT);
    codec.stop_awaiting_answer(&mut Vec::new());
    codec
}

/// A client that has been through a Hercules console's opening.
fn at_a_console() -> Codec {
    let mut codec = greeted(CLIENT);
    hear(&mut codec, &[DO_TYPE, SEND_TYPE, b"HELLO"].concat());
    codec
}

/// Sends a byte at a time, as pacing does, and then falls silent.
fn encode(codec: &mut Codec, data: &[u8]) -> Vec<u8> {
    let mut wire = Vec::new();
    data.chunks(1).for_each(|byte| codec.encode(byte, &mut wire));
    codec.pad(&mut wire);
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
    let mut codec = greeted(CLIENT);
    let heard = hear(&mut codec, b"\xff\xfb\x22\xff\xfb\x03\xff\xfb\x01\xff\xfb\0\xff\xfd\0\n");
    let answers = b"\xff\xfe\x22\xff\xfd\x03\xff\xfb\0\xff\xfd\0\xff\xfd\x01";
    assert_eq!(heard.answers, answers, "no to line mode, and yes to the rest");
    assert_eq!(heard.data, b"\n");
    assert_eq!(encode(&mut codec, b"DATE\r"), b"DATE\r");
    assert_eq!(hear(&mut codec, b"\r\0\xff\xff").data, b"\r\0\xff");
}

#[test]
fn a_host_that_does_not_negotiate_is_asked_for_a_transparent_line() {
    let mut codec = Codec::new(CLIENT);
    let mut wire = Vec::new();
    codec.greet(&mut wire);
    assert!(wire.is_empty() && codec.awaits_answer());
    codec.stop_awaiting_answer(&mut wire);
    assert!(wire == OUR_REQUESTS && !codec.awaits_answer());
    assert_eq!(hear(&mut greeted(CLIENT), b"LOGIN:").answers, OUR_REQUESTS);
}

#[test]
fn a_host_that_echoes_is_asked_only_for_what_it_has_not_spoken_of() {
    let mut codec = greeted(CLIENT);
    let heard = hear(&mut codec, &[DO_TYPE, b"\xff\xfe\0\xff\xfb\x01"].concat());
    assert_eq!(heard.answers, b"\xff\xfb\x18\xff\xfd\x01\xff\xfd\0\xff\xfd\x03");
    assert!(!codec.awaits_answer());
    assert_eq!(encode(&mut codec, b"\r"), b"\r\0");
}

#[test]
fn a_console_gets_its_answers_and_nothing_else() {
    let mut codec = greeted(CLIENT);
    assert_eq!(hear(&mut codec, SEND_TYPE).answers, b"", "it has not been agreed");
    assert_eq!(hear(&mut codec, DO_TYPE).answers, b"\xff\xfb\x18");
    for _ in 0..2 {
        assert_eq!(hear(&mut codec, SEND_TYPE).answers, b"\xff\xfa\x18\0dumb\xff\xf0");
    }
    assert!(codec.awaits_answer());
    assert_eq!(hear(&mut codec, b"HELLO").answers, b"");
    assert!(!codec.awaits_answer());
}

#[test]
fn a_console_gets_one_cr_lf_for_any_line_end() {
    let wire = encode(&mut at_a_console(), b"A\rB\nC\r\n\r\nD\x7f\xff");
    assert_eq!(wire, b"A\r\nB\r\nC\r\n\r\nD\xff\xf7\xff\xff");
}

#[test]
fn a_console_may_hide_a_password_and_later_turn_to_characters() {
    let mut codec = at_a_console();
    assert_eq!(hear(&mut codec, b"\xff\xfb\x01").answers, b"\xff\xfd\x01");
    assert_eq!(encode(&mut codec, b"\r"), b"\r\n");
    assert_eq!(hear(&mut codec, b"\xff\xfb\x03").answers, b"\xff\xfd\x03\xff\xfb\0\xff\xfd\0");
    assert_eq!(encode(&mut codec, b"\r"), b"\r\0");
}

#[test]
fn the_size_is_told_each_time_that_it_is_agreed() {
    let told = b"\xff\xfb\x1f\xff\xfa\x1f\0\xff\xff\0\x18\xff\xf0";
    let mut codec = greeted(CLIENT);
    assert_eq!(hear(&mut codec, b"\xff\xfd\x1f\xff\xfd\x1f").answers, told);
    assert_eq!(hear(&mut codec, b"\xff\xfe\x1f").answers, b"\xff\xfc\x1f");
    assert_eq!(hear(&mut codec, b"\xff\xfd\x1f").answers, told);
}

#[test]
fn a_terminal_type_is_one_short_word() {
    for good in ["IBM-3278-2", "dumb@0009", &"x".repeat(40)] {
        assert_eq!(TerminalType::check(good), Ok(()));
    }
    for bad in ["", "a b", "\u{ff}", "a\x1b", &"x".repeat(41)] {
        assert!(TerminalType::check(bad).is_err(), "{bad}");
    }
}

#[test]
fn outside_binary_mode_a_cr_is_padded_unless_lf_follows() {
    let mut codec = client();
    assert_eq!(encode(&mut codec, b"A\r\xff\r\n\r\r"), b"A\r\0\xff\xff\r\n\r\0\r\0");
    assert_eq!(hear(&mut codec, b"A\r\0\0\r\n\0").data, b"A\r\0\r\n\0");
}

#[test]
fn no_command_comes_between_a_cr_and_its_padding() {
    let mut codec = client();
    codec.encode(b"\r", &mut Vec::new());
    assert_eq!(signal(&mut codec, Signal::Break(true)), b"\0\xff\xf3");
    codec.encode(b"\r", &mut Vec::new());
    assert_eq!(hear(&mut codec, b"\xff\xfb\x01").answers, b"\0\xff\xfd\x01");
}

#[test]
fn binary_mode_can_be_withdrawn_in_one_direction() {
    let mut codec = client();
    hear(&mut codec, BINARY_BOTH_WAYS);
    assert_eq!(hear(&mut codec, b"\xff\xfe\0").answers, b"\xff\xfc\0");
    assert_eq!(encode(&mut codec, b"\r"), b"\r\0");
    assert_eq!(hear(&mut codec, b"\r\0").data, b"\r\0");
}

#[test]
fn each_request_for_a_change_is_answered_and_nothing_else() {
    let requests = b"\xff\xfb\x01\xff\xfd\x28\xff\xfc\x05\xff\xfe\x05".repeat(50);
    let answers = [b"\xff\xfd\x01".to_vec(), b"\xff\xfc\x28".repeat(50)].concat();
    assert_eq!(hear(&mut client(), &requests).answers, answers);
}

#[test]
fn a_peer_that_takes_no_refusal_is_ignored_until_it_sends_data() {
    let mut codec = client();
    assert_eq!(hear(&mut codec, &b"\xff\xfd\x28".repeat(1000)).answers.len(), 64 * 3);
    assert_eq!(hear(&mut codec, b".\xff\xfd\x28").answers, b"\xff\xfc\x28");
}

#[test]
fn negotiation_settles_with_a_peer_that_contradicts_every_answer() {
    let mut codec = client();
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
    let heard = hear(&mut client(), &b"\xff\xfb\x01PASSWORD:\xff\xfc\x01".repeat(100));
    assert_eq!(heard.answers, b"\xff\xfd\x01\xff\xfe\x01".repeat(100));
}

#[test]
fn break_crosses_both_ways() {
    let mut codec = client();
    assert_eq!(hear(&mut codec, b"A\xff\xf3B").signals, [(1, Heard::Break)]);
    assert_eq!(signal(&mut codec, Signal::Break(true)), b"\xff\xf3");
    assert_eq!(signal(&mut codec, Signal::Break(false)), b"");
}

#[test]
fn other_commands_and_subnegotiations_are_not_data() {
    let stream = b"A\xff\xf1B\xff\xfa\x18\x01\xff\xff\xff\xf0C\xff\xfa\x18\xff\xf9D";
    assert_eq!(hear(&mut client(), stream).data, b"ABCD");
}

#[test]
fn a_subnegotiation_with_no_end_is_abandoned() {
    let stream = [b"\xff\xfa".as_slice(), &[b'x'; 4096], b"HELLO"].concat();
    assert_eq!(hear(&mut client(), &stream).data, b"HELLO");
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
    assert_eq!(encode(&mut codec, b"\r\xff"), b"\r\xff\xff");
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
fn the_end_of_a_break_is_heard_once_if_the_server_reports_it() {
    let messages: [&[u8]; 3] = [&[106, 0x10], &[106, 0x60], &[106, 0x00]];
    let heard = hear(&mut to_port(), &messages.map(com_port).concat());
    assert_eq!(heard.signals, [(0, Heard::Break), (0, Heard::BreakEnded)]);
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
    let mut codec = Codec::new(Role::Server);
    let mut greeting = Vec::new();
    codec.greet(&mut greeting);
    assert_eq!(greeting, b"\xff\xfb\0\xff\xfd\0\xff\xfd\x03\xff\xfb\x03\xff\xfb\x01");
    let agreement = b"\xff\xfd\0\xff\xfb\0\xff\xfb\x03\xff\xfd\x03\xff\xfd\x01";
    assert_eq!(hear(&mut codec, agreement), Decoding::default());
    let heard = hear(&mut codec, b"\xff\xfb\x01\xff\xfb\x22\xff\xfb\x2cA\r\0");
    assert_eq!(heard.answers, b"\xff\xfe\x01\xff\xfe\x22\xff\xfe\x2c", "echo, line mode, a port");
    assert_eq!(heard.data, b"A\r\0");
}

#[test]
fn a_server_pads_a_cr_only_once_the_caller_has_refused_binary_mode() {
    let mut codec = greeted(Role::Server);
    assert_eq!(encode(&mut codec, b"\r"), b"\r");
    assert_eq!(hear(&mut codec, b"\xff\xfe\0\xff\xfc\0A\r\0").data, b"A\r");
    assert_eq!(encode(&mut codec, b"\r"), b"\r\0");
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
        let mut codec = client();
        hear(&mut codec, if is_binary { BINARY_BOTH_WAYS } else { b"" });
        let wire = encode(&mut codec, &data);
        prop_assert_eq!(hear(&mut codec, &wire).data, data);
    }
}
