//! What scripts cannot see, and what must hold whatever happens.

use std::time::Duration;

use fastrand::Rng;

use super::keys::Key;
use crate::protocol::mode4::{
    Code, Control, DeviceAddress, Frame, Mode, Sequence, SiteAddress, WriteKind,
};
use crate::run::Clocked;
use crate::run::rig::Rig;
use crate::terminal::{Fit, Keystroke, Station, Style, ascii};

const CLUSTER: &str = "cdc65190 scroll=on slaves=143:144:non-impact,145";

fn message(device: &str, control: Control, data: &[u8]) -> Vec<u8> {
    let (device, data) = (DeviceAddress::parse(device).unwrap(), data.to_vec());
    Frame { site: SiteAddress(0o160), device, sequence: Sequence::Zero, control, data }.encode()
}

fn milliseconds(count: u64) -> Duration {
    Duration::from_millis(count)
}

/// Good messages to every device, whose data is mostly functions.
fn random_messages(rng: &mut Rng) -> Vec<Vec<u8>> {
    let kinds = [WriteKind::Plain, WriteKind::Reset, WriteKind::Clear, WriteKind::Diagnostic];
    let others = [Control::Poll, Control::Alert, Control::Status(Mode::C), Control::Configuration];
    let controls = [kinds.map(Control::Write), kinds.map(Control::Write), others].concat();
    let mut one = || {
        let mut data = Vec::new();
        for _ in 0..rng.u8(..40) {
            match rng.u8(..8) {
                0 => data.push(rng.u8(ascii::BS..=ascii::CR)),
                1 | 2 => data.push(rng.u8(ascii::SP..=ascii::DEL)),
                _ => data.extend([ascii::ESC, rng.u8(0o040..0o140)]),
            }
        }
        let device = format!("14{}", rng.u8(..7));
        message(&device, *rng.choice(&controls).unwrap(), &data)
    };
    (0..60).map(|_| one()).collect()
}

#[test]
fn the_connect_lamp_blinks_for_a_poll_and_then_stays_dark_as_long() {
    let mut rig = Rig::fast("cdc65190");
    let mut lit = Vec::new();
    for _ in 0..6 {
        rig.feed(&message("140", Control::Poll, &[]));
        rig.wait(milliseconds(60));
        lit.push(rig.is_lit(0, "connect"));
    }
    assert_eq!(lit, [true, false, false, false, true, false]);
    assert_eq!(rig.deadline(), None);
}

#[test]
fn the_alarm_repeats_until_it_is_silenced() {
    let mut rig = Rig::fast("cdc65190");
    rig.feed(&message("141", Control::Alert, &[]));
    rig.wait(milliseconds(2500));
    assert_eq!(rig.session.counts().alarms, 3);
    rig.press(0, "alert");
    rig.wait(milliseconds(2500));
    assert_eq!(rig.session.counts().alarms, 3);
    assert_eq!(rig.deadline(), None);
}

#[test]
fn a_display_wants_attention_from_an_alert_or_a_write_until_any_key() {
    let mut rig = Rig::fast(CLUSTER);
    let wanting =
        |rig: &Rig| [0, 1, 2].map(|it| rig.session.terminal().wants_attention(Station(it)));
    rig.feed(&message("143", Control::Alert, &[]));
    rig.feed(&message("145", Control::Write(WriteKind::Plain), b"NEWS"));
    rig.wait(milliseconds(1));
    assert_eq!(wanting(&rig), [false, true, true]);
    rig.press(1, "home");
    assert_eq!(wanting(&rig), [false, false, true]);
}

#[test]
fn a_refused_key_names_the_key_that_helps() {
    let mut rig = Rig::fast("cdc65190");
    let model = rig.session.setup().model;
    let cure =
        |rig: &mut Rig, key| model.keys[rig.try_press(0, key).unwrap_err().cure.unwrap().0].name;
    rig.press(0, "enable-protect");
    assert_eq!(cure(&mut rig, "insert-line"), "enable-protect");
    assert_eq!(cure(&mut rig, "self-test"), "restart");
    rig.press(0, "send");
    assert_eq!(cure(&mut rig, "home"), "unlock");
}

#[test]
fn a_switch_error_names_the_switch_to_move() {
    for (terminal, switch) in [
        ("cdc65191 station-address=140", "station-address"),
        ("cdc65190 printer-address=141", "printer-address"),
        ("cdc65190 expanded-memory=off", "expanded-memory"),
    ] {
        let reason = Rig::fast(terminal).try_press(0, "home").unwrap_err().reason;
        assert!(reason.contains(switch), "{reason}");
    }
}

#[test]
fn traffic_split_anywhere_has_the_same_result() {
    let mut rng = Rng::with_seed(65190);
    let traffic = random_messages(&mut rng).concat();
    let outcome = |most: usize| {
        let mut rig = Rig::fast(CLUSTER);
        for piece in traffic.chunks(most) {
            rig.feed(piece);
            rig.wait(Duration::ZERO);
        }
        ([0, 1, 2].map(|it| rig.screen(it)), [0, 1].map(|it| rig.printed(it)), rig.take_sent())
    };
    let whole = outcome(traffic.len());
    assert!(whole.2.len() > 60 * 11, "every message should be answered");
    [1, 2, 7, 100].into_iter().for_each(|most| assert_eq!(outcome(most), whole));
}

fn assert_cursor_is_legal(rig: &Rig, station: usize) {
    let screen = rig.screen(station);
    let cursor = screen.cursor.unwrap();
    let is_inverse = |row| screen.row(row).iter().all(|cell| cell.style == Style::Inverse);
    if screen.row(cursor.row)[cursor.column].style == Style::Inverse
        && rig.is_lit(station, "protect")
    {
        assert!((0..screen.rows()).all(is_inverse), "on a protected cell:\n{}", screen.text());
        assert_eq!((cursor.row, cursor.column), (0, 0));
    }
}

#[test]
fn random_abuse_leaves_a_cluster_sane_and_a_restart_brings_it_back() {
    for seed in 0..8 {
        let messages = random_messages(&mut Rng::with_seed(seed));
        let samples: Vec<&[u8]> = messages.iter().map(Vec::as_slice).collect();
        let lines = if seed % 2 == 0 { 24 } else { 16 };
        let mut rig = Rig::new(&format!("{CLUSTER} lines={lines}"));
        rig.abuse(seed, 300, &samples, |rig| (0..3).for_each(|it| assert_cursor_is_legal(rig, it)));

        (0..3).for_each(|station| rig.press(station, "restart"));
        rig.wait(Duration::from_secs(600));
        (0..3).for_each(|station| rig.press(station, "restart"));
        rig.take_sent();
        let data = Code::spell(Code::from_text("SANE"), Mode::C);
        rig.feed(&message("143", Control::Write(WriteKind::Clear), &data));
        rig.wait(Duration::from_secs(1));
        assert_eq!(rig.take_sent(), message("143", Control::Acknowledge, &[]));
        assert_eq!(rig.screen(1).row_text(0), "SANE");
        assert_eq!(rig.deadline(), None);
    }
}

/// Types as a paste does, and gives what was typed.
fn paste<'a>(rig: &mut Rig, text: &'a str) -> &'a str {
    for (index, character) in text.char_indices() {
        let keystroke = match character {
            '\n' => Keystroke::Key(Key::Return.id()),
            '\t' => Keystroke::Key(Key::Tab.id()),
            _ => Keystroke::Character(character),
        };
        let fit = rig.session.terminal().fit(Station(0), keystroke);
        match character {
            _ if fit == Fit::Full => return &text[..index],
            '\n' => rig.press(0, "return"),
            '\t' => rig.press(0, "tab"),
            _ => rig.type_text(0, &text[index..=index]),
        }
        if fit == Fit::Last {
            return &text[..=index];
        }
    }
    text
}

#[test]
fn a_paste_fills_the_page_and_stops() {
    let lines = |count| (0..count).map(|row| format!("line {row}\n")).collect::<String>();
    let unbroken: String = (0..1000).map(|number| format!("{number:04}")).collect();
    for (switches, rows, cells) in [
        ("lines=24", 24, 1920),
        ("lines=16", 16, 1280),
        ("lines=24 scroll=on", 24, 1919),
        ("lines=16 scroll=on", 16, 1280),
    ] {
        let mut rig = Rig::fast(&format!("cdc65190 {switches}"));
        assert_eq!(paste(&mut rig, &lines(100)), lines(rows), "{switches}");
        assert_eq!(rig.text(0), lines(rows).replace('\n', "¬\n"), "{switches}");

        rig.press(0, "clear");
        assert_eq!(paste(&mut rig, &unbroken), &unbroken[..cells], "{switches}");
        assert_eq!(rig.text(0).replace('\n', ""), unbroken[..cells], "{switches}");
    }
}

#[test]
fn a_paste_stops_at_the_last_field_of_a_form() {
    for (text, typed, shown) in [
        ("1\t2\t3\t4\t5", "1\t2\t3", "►◄1  ►◄2  ►◄3  ►"),
        ("123456789abc", "123456789", "►◄123►◄456►◄789►"),
        ("1\t2\n3\n4", "1\t2\n", "►◄1  ►◄2¬ ►◄   ►"),
    ] {
        let mut rig = Rig::fast("cdc65190 scroll=on");
        for _ in 0..3 {
            rig.press(0, "start-inverse");
            rig.press(0, "end-inverse");
            rig.type_text(0, "   ");
        }
        rig.press(0, "start-inverse");
        rig.press(0, "enable-protect");
        assert_eq!(paste(&mut rig, text), typed);
        assert_eq!(rig.screen(0).row_text(0), shown);
    }
}

#[test]
fn a_paste_stops_at_a_tab_that_would_go_home() {
    assert_eq!(paste(&mut Rig::fast("cdc65190"), "one\ttwo"), "one");
}
