//! Framing against known messages, and its properties.

use proptest::prelude::*;

use super::receiver::MOST_DATA;
use super::*;
use crate::seeded::seeded;
use crate::terminal::LineEvent;
use crate::terminal::ascii::{DC1, DEL, ESC, ETX, SOH, SYN};

const SITE: SiteAddress = SiteAddress(0o160);

fn poll(site: SiteAddress) -> Frame {
    let device = DeviceAddress::CONTROLLER;
    let sequence = Sequence::Zero;
    Frame { site, device, sequence, control: Control::Poll, data: Vec::new() }
}

/// What a receiver makes of these events, and of the silence after them.
fn arrivals(events: impl IntoIterator<Item = LineEvent>) -> Vec<Arrival> {
    let mut receiver = Receiver::new(SITE);
    let events = events.into_iter().chain([LineEvent::Disconnected]);
    events.filter_map(|event| receiver.handle(event)).collect()
}

fn received(codes: &[u8]) -> Vec<LineEvent> {
    codes.iter().copied().map(LineEvent::Received).collect()
}

#[test]
fn a_poll_has_the_known_check() {
    assert_eq!(poll(SITE).encode(), [SYN, SYN, SYN, SYN, SOH, 0o160, 0o140, 5, ETX, 0o150, DEL]);
}

#[test]
fn every_arrival_is_named_with_its_damage() {
    let mut wrong = poll(SITE).encode();
    wrong[9] = 0o035;
    let cut_off = vec![SYN, SYN, SOH, 0o160, 0o161, DC1];
    let line = [poll(SITE).encode(), poll(SiteAddress(0o161)).encode(), wrong, cut_off].concat();
    let names: Vec<_> = arrivals(received(&line)).iter().map(Arrival::to_string).collect();
    let expected = [
        "poll 160/140",
        "poll 161/140: another site",
        "poll 160/140: bad check: got 035, want 150",
        "write 160/161: cut off before its end",
    ];
    assert_eq!(names, expected);
}

#[test]
fn an_unfinished_message_for_another_site_hides_nothing() {
    let line = [vec![SYN, SYN, SOH, 0o171, 0o141, DC1, b'A'], poll(SITE).encode()].concat();
    assert_eq!(arrivals(received(&line)), [Arrival::Good(poll(SITE))]);
}

#[test]
fn an_endless_message_is_not_kept() {
    let frame = Frame { data: vec![b'A'; 10 * MOST_DATA], ..poll(SITE) };
    let [Arrival::Damaged(damaged)] = &arrivals(received(&frame.encode()))[..] else {
        panic!("it should arrive damaged");
    };
    assert_eq!(damaged.data.len(), MOST_DATA);
    assert!(!damaged.is_whole());
}

fn data() -> impl Strategy<Value = Vec<u8>> {
    let code = (0..=DEL).prop_filter("framing", |code| ![SYN, ETX].contains(code));
    prop::collection::vec(code, 0..24)
}

fn frames() -> impl Strategy<Value = Frame> {
    (0o140..=0o177u8, prop::sample::select(&Control::ALL[..]), data()).prop_map(
        |(address, control, data)| {
            let (device, sequence) = DeviceAddress::from_line(address).unwrap();
            Frame { site: SITE, device, sequence, control, data }
        },
    )
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn frames_survive_a_round_trip_with_fill_anywhere(frame in frames(), place: prop::sample::Index) {
        let mut line = frame.encode();
        let through_etx = line.len() - 2;
        line.insert(place.index(through_etx), SYN);
        prop_assert_eq!(arrivals(received(&line)), [Arrival::Good(frame)]);
    }

    /// One flipped bit of the eight always spoils the character's parity.
    #[test]
    fn one_flipped_bit_is_never_accepted(frame in frames()) {
        let line = frame.encode();
        for (place, &code) in line.iter().enumerate().take(line.len() - 1).skip(4) {
            for bit in 0..8 {
                let mut events = received(&line);
                events[place] = LineEvent::ParityError((code ^ 1 << bit) & DEL);
                prop_assert!(!arrivals(events).iter().any(|one| matches!(one, Arrival::Good(_))));
            }
        }
    }

    /// Only a character that turns into ETX needs parity to give it away.
    #[test]
    fn the_check_alone_finds_a_flipped_bit(frame in frames()) {
        let line = frame.encode();
        for place in 4..line.len() - 1 {
            for bit in (0..7).filter(|bit| line[place] ^ 1 << bit != ETX) {
                let mut line = line.clone();
                line[place] ^= 1 << bit;
                let found = arrivals(received(&line));
                prop_assert!(!found.iter().any(|one| matches!(one, Arrival::Good(_))));
            }
        }
    }

    #[test]
    fn codes_mean_the_same_in_either_mode(data in data(), escapes in 0..6usize) {
        let data: Vec<u8> = data.chunks(escapes + 1).flat_map(|run| [&[ESC], run].concat()).collect();
        let codes: Vec<Code> = Codes::new(&data).collect();
        for mode in [Mode::B, Mode::C] {
            let spelt = Code::spell(codes.iter().copied(), mode);
            prop_assert_eq!(&Codes::new(&spelt).collect::<Vec<_>>(), &codes);
        }
    }
}
