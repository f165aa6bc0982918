//! What scripts cannot see, and what must hold whatever happens.

use std::time::Duration;

use fastrand::Rng;

use super::keys::Key;
use crate::engine::Clocked;
use crate::protocol::mode4::{
    Code, Control, DeviceAddress, Frame, Mode, Sequence, SiteAddress, WriteKind,
};
use crate::run::simulation::Simulation;
use crate::terminal::{Fit, Keystroke, Station, Style, ascii};

const CLUSTER: &str = "cdc65190 scroll=on slaves=143:144:non-impact,145";

fn message(device: &str, control: Control, data: &[u8]) -> Vec<u8> {
    let device = DeviceAddress::parse(device).unwrap();
    let data = data.to_vec();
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
    let mut sim = Simulation::fast("cdc65190");
    let mut lit = Vec::new();
    for _ in 0..6 {
        sim.feed(&message("140", Control::Poll, &[]));
        sim.wait(milliseconds(60));
        lit.push(sim.is_lit(0, "connect"));
    }
    assert_eq!(lit, [true, false, false, false, true, false]);
    assert_eq!(sim.deadline(), None);
}

#[test]
fn the_alarm_repeats_until_it_is_silenced() {
    let mut sim = Simulation::fast("cdc65190");
    sim.feed(&message("141", Control::Alert, &[]));
    sim.wait(milliseconds(2500));
    assert_eq!(sim.recorders.counts.alarms, 3);
    sim.press(0, "alert");
    sim.wait(milliseconds(2500));
    assert_eq!(sim.recorders.counts.alarms, 3);
    assert_eq!(sim.deadline(), None);
}

#[test]
fn a_display_wants_attention_from_an_alert_or_a_write_until_any_key() {
    let mut sim = Simulation::fast(CLUSTER);
    let wanting =
        |sim: &Simulation| [0, 1, 2].map(|it| sim.engine.terminal().wants_attention(Station(it)));
    sim.feed(&message("143", Control::Alert, &[]));
    sim.feed(&message("145", Control::Write(WriteKind::Plain), b"NEWS"));
    sim.wait(milliseconds(1));
    assert_eq!(wanting(&sim), [false, true, true]);
    sim.press(1, "home");
    assert_eq!(wanting(&sim), [false, false, true]);
}

#[test]
fn a_refused_key_names_the_key_that_helps() {
    let mut sim = Simulation::fast("cdc65190");
    let model = sim.engine.setup().model;
    let cure = |sim: &mut Simulation, key| {
        model.keys[sim.try_press(0, key).unwrap_err().cure.unwrap().0].name
    };
    sim.press(0, "enable-protect");
    assert_eq!(cure(&mut sim, "insert-line"), "enable-protect");
    assert_eq!(cure(&mut sim, "self-test"), "restart");
    sim.press(0, "send");
    assert_eq!(cure(&mut sim, "home"), "unlock");
}

#[test]
fn a_switch_error_names_the_switch_to_move() {
    for (terminal, switch) in [
        ("cdc65191 station-address=140", "station-address"),
        ("cdc65190 printer-address=141", "printer-address"),
        ("cdc65190 expanded-memory=off", "expanded-memory"),
    ] {
        let reason = Simulation::fast(terminal).try_press(0, "home").unwrap_err().reason;
        assert!(reason.contains(switch), "{reason}");
    }
}

#[test]
fn traffic_split_anywhere_has_the_same_result() {
    let mut rng = Rng::with_seed(65190);
    let traffic = random_messages(&mut rng).concat();
    let outcome = |most: usize| {
        let mut sim = Simulation::fast(CLUSTER);
        for piece in traffic.chunks(most) {
            sim.feed(piece);
            sim.wait(Duration::ZERO);
        }
        ([0, 1, 2].map(|it| sim.screen(it)), [0, 1].map(|it| sim.printed(it)), sim.take_sent())
    };
    let whole = outcome(traffic.len());
    assert!(whole.2.len() > 60 * 11, "every message should be answered");
    [1, 2, 7, 100].into_iter().for_each(|most| assert_eq!(outcome(most), whole));
}

fn assert_cursor_is_legal(sim: &Simulation, station: usize) {
    let screen = sim.screen(station);
    let cursor = screen.cursor.unwrap();
    let is_inverse = |row| screen.row(row).iter().all(|cell| cell.style == Style::Inverse);
    if screen.row(cursor.row)[cursor.column].style == Style::Inverse
        && sim.is_lit(station, "protect")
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
        let mut sim = Simulation::new(&format!("{CLUSTER} lines={lines}"));
        sim.abuse(seed, 300, &samples, |sim| (0..3).for_each(|it| assert_cursor_is_legal(sim, it)));

        (0..3).for_each(|station| sim.press(station, "restart"));
        sim.wait(Duration::from_secs(600));
        (0..3).for_each(|station| sim.press(station, "restart"));
        sim.take_sent();
        let data = Code::spell(Code::from_text("SANE"), Mode::C);
        sim.feed(&message("143", Control::Write(WriteKind::Clear), &data));
        sim.wait(Duration::from_secs(1));
        assert_eq!(sim.take_sent(), message("143", Control::Acknowledge, &[]));
        assert_eq!(sim.screen(1).row_text(0), "SANE");
        assert_eq!(sim.deadline(), None);
    }
}

/// Types as a paste does, and gives what was typed.
fn paste<'a>(sim: &mut Simulation, text: &'a str) -> &'a str {
    for (index, character) in text.char_indices() {
        let keystroke = match character {
            '\n' => Keystroke::Key(Key::Return.id()),
            '\t' => Keystroke::Key(Key::Tab.id()),
            _ => Keystroke::Character(character),
        };
        let fit = sim.engine.terminal().fit(Station(0), keystroke);
        match character {
            _ if fit == Fit::Full => return &text[..index],
            '\n' => sim.press(0, "return"),
            '\t' => sim.press(0, "tab"),
            _ => sim.type_text(0, &text[index..=index]),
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
        let mut sim = Simulation::fast(&format!("cdc65190 {switches}"));
        sim.press(0, "clear");
        let page = lines(rows).trim_end().to_owned();
        assert_eq!(paste(&mut sim, &lines(100)), page, "{switches}");
        assert_eq!(sim.text(0), page.replace('\n', "¬\n") + "\n", "{switches}");

        sim.press(0, "clear");
        assert_eq!(paste(&mut sim, &unbroken), &unbroken[..cells], "{switches}");
        assert_eq!(sim.text(0).replace('\n', ""), unbroken[..cells], "{switches}");
    }
}

#[test]
fn a_paste_stops_at_the_last_field_of_a_form() {
    for (text, typed, shown) in [
        ("1\t2\t3\t4\t5", "1\t2\t3", "►◄1  ►◄2  ►◄3  ►"),
        ("123456789abc", "123456789", "►◄123►◄456►◄789►"),
        ("1\t2\n3\n4", "1\t2", "►◄1  ►◄2  ►◄   ►"),
    ] {
        let mut sim = Simulation::fast("cdc65190 scroll=on");
        for _ in 0..3 {
            sim.press(0, "start-inverse");
            sim.press(0, "end-inverse");
            sim.type_text(0, "   ");
        }
        sim.press(0, "start-inverse");
        sim.press(0, "enable-protect");
        assert_eq!(paste(&mut sim, text), typed);
        assert_eq!(sim.screen(0).row_text(0), shown);
    }
}

#[test]
fn a_paste_stops_at_a_tab_that_would_go_home() {
    assert_eq!(paste(&mut Simulation::fast("cdc65190"), "one\ttwo"), "one");
}
