mod s3270;
pub(super) mod streams;

use proptest::prelude::*;

use super::address::CELLS;
use super::*;
use crate::seeded::seeded;

/// `NAME` and a field of four cells that holds `AB`, with the cursor in it.
const FORM: &[u8] = b"\xF5\xC3\x1D\x60\xD5\xC1\xD4\xC5\x1D\x40\x13\xC1\xC2\0\0\x1D\x60";

fn showing(record: &[u8]) -> Display {
    let mut display = Display::new(CodePage::Ibm1047);
    display.receive(record);
    display
}

#[test]
fn only_changed_fields_go_back_and_without_their_nulls() {
    let mut display = showing(FORM);
    assert_eq!(display.press(Aid::ENTER), b"\x7D\x40\xC6");
    assert!(!display.buffer.key_in(2, 0xE7) && !display.buffer.key_in(5, 0xE7));
    assert!(display.buffer.key_in(9, 0xE7));
    assert_eq!(display.press(Aid::ENTER), b"\x7D\x40\xC6\x11\x40\xC6\xC1\xC2\xE7");
    assert_eq!(display.press(Aid::program_attention(1).unwrap()), b"\x6C");
}

#[test]
fn a_key_locks_the_keyboard_until_a_write_restores_it() {
    let mut display = showing(FORM);
    display.press(Aid::ENTER);
    let outcome = display.receive(b"\xF1\xC4");
    assert!(outcome.sounds_alarm && outcome.has_written && display.is_locked());
    assert!(!display.receive(b"\xF1\xC2").sounds_alarm && !display.is_locked());
}

#[test]
fn a_field_wraps_from_the_last_cell_to_the_first() {
    let mut display = showing(b"\xF5\xC3\x11\x5D\x7E\x1D\x40\xC1\xC2\x1D\x60");
    let open = display.buffer.fields()[1];
    assert_eq!(Vec::from_iter(open.addresses()), [CELLS - 1, 0]);
    display.buffer.key_in(0, 0xC3);
    assert_eq!(display.press(Aid::ENTER), b"\x7D\x40\x40\x11\x5D\x7F\xC1\xC3");
}

#[test]
fn a_query_is_told_the_size_and_the_code_page() {
    let reply = |query: &[u8]| Display::new(CodePage::Ibm037).receive(query).reply.unwrap();
    let all = reply(b"\xF3\0\x05\x01\xFF\x02");
    let has = |part: &[u8]| all.windows(part.len()).any(|window| window == part);
    assert!(all.starts_with(b"\x88\0\x09\x81\x80\x80\x81\x85\x88\xA6"));
    assert!(has(b"\0\x17\x81\x81\x01\0\0\x50\0\x18") && has(b"\x02\xB9\0\x25"));
    assert_eq!(reply(b"\xF3\0\x07\x01\xFF\x03\0\x88"), b"\x88\0\x05\x81\x88\0");
    assert_eq!(reply(b"\xF3\0\x07\x01\xFF\x03\0\x86"), b"\x88\0\x04\x81\xFF");
}

#[test]
fn a_write_stops_at_a_broken_order_and_still_frees_the_keyboard() {
    for broken in [&b"\x11\x7F\x7F\xC2"[..], b"\x11\x40", b"\x3C\x40\x50", b"\x29\x02\xC0\x60"] {
        let mut display = showing(&[]);
        display.press(Aid::ENTER);
        display.receive(&[b"\xF1\xC2\xC1", broken].concat());
        assert_eq!(display.receive(b"\xF6").reply.unwrap(), b"\x60\x40\x40\xC1");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_record_leaves_a_screen_of_whole_fields(seed: u64, noise: Vec<u8>) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut display = showing(&streams::record(&mut random));
        let mut record = streams::record(&mut random);
        record.truncate(random.usize(..=record.len()));
        display.receive(&[record, noise].concat());
        let mark = usize::from(display.buffer.is_formatted());
        let cells: usize = display.buffer.fields().iter().map(|it| it.width + mark).sum();
        prop_assert_eq!(cells, CELLS);
        prop_assert!(display.buffer.cursor() < CELLS);
    }

    #[test]
    fn records_come_out_of_their_frames_whole(
        records in prop::collection::vec(prop::collection::vec(0xEE_u8.., 0..9), 0..4),
    ) {
        let mut deframer = Deframer::default();
        let stream = records.iter().flat_map(|record| frame(record));
        prop_assert_eq!(Vec::from_iter(stream.filter_map(|byte| deframer.push(byte))), records);
    }
}
