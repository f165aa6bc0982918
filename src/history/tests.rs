use std::time::Duration;

use super::LastLook;
use crate::engine::Input;
use crate::host::Service;
use crate::protocol::mode4::{
    Code, Control, DeviceAddress, Frame, Mode, Sequence, SiteAddress, WriteKind,
};
use crate::run::simulation::Simulation;
use crate::terminal::ascii::{EOT, SYN};
use crate::terminal::{ALL_ROWS, Announcement, Secret, Station};

#[test]
fn a_secret_field_is_left_out_and_the_rest_of_its_form_is_kept() {
    for terminal in ["cdc65190", "b9353"] {
        let mut sim = Simulation::fast(terminal).serving(Service::Demo);
        sim.wait(Duration::from_secs(2));
        sim.type_text(0, "NEW");
        sim.press(0, "send");
        sim.wait(Duration::from_secs(2));
        let first = sim.screen(0).cursor.unwrap();
        let fields = vec![(first.row, first.column..first.column + 3)];
        let secret = Secret { fields, ..Secret::default() };
        let announcement = Announcement { secret, new_rows: 0..24, ..Announcement::default() };
        sim.handle(Input::Announce(Station(0), announcement)).unwrap();
        sim.type_text(0, "QZXJW");
        sim.press(0, "send");
        let kept = sim.kept(0);
        assert!(!kept.contains("QZX") && kept.contains("JW"), "{terminal}: {kept}");
    }
}

/// Writes to a CDC as an outside host does, which announces nothing.
fn write_to(sim: &mut Simulation, kind: WriteKind, codes: impl IntoIterator<Item = Code>) {
    let site = SiteAddress(0o160);
    let device = DeviceAddress::parse("141").unwrap();
    let control = Control::Write(kind);
    let data = Code::spell(codes, Mode::B);
    sim.feed(&Frame { site, device, sequence: Sequence::Zero, control, data }.encode());
    sim.wait(Duration::from_secs(1));
}

fn row(text: &str) -> impl Iterator<Item = Code> {
    Code::from_text(text).chain([Code::NEW_LINE])
}

fn count_kept(sim: &Simulation, text: &str) -> usize {
    sim.recorders.shown.lines(Station(0)).filter(|line| line.starts_with(text)).count()
}

#[test]
fn an_outside_host_s_equal_pages_are_all_kept() {
    let mut sim = Simulation::fast("cdc65190");
    for _ in 0..5 {
        write_to(&mut sim, WriteKind::Clear, (0..10).flat_map(|_| row("SAME")));
        write_to(&mut sim, WriteKind::Plain, [Code::LOCK]);
    }
    assert_eq!((count_kept(&sim, "SAME"), count_kept(&sim, "--- page ---")), (50, 5));
}

#[test]
fn rows_that_it_adds_are_kept_once_while_the_screen_fills_and_at_least_once_after() {
    let mut sim = Simulation::fast("cdc65190");
    write_to(&mut sim, WriteKind::Clear, []);
    for added in 1..=50 {
        let before = count_kept(&sim, "SAME");
        write_to(&mut sim, WriteKind::Plain, row("SAME"));
        let kept = count_kept(&sim, "SAME");
        assert!(
            if added < 20 { kept == added } else { kept > before },
            "{added}: {}\n{}",
            sim.kept(0),
            sim.text(0)
        );
    }
}

#[test]
fn an_echo_changes_one_row_and_a_key_that_is_only_sent_changes_none() {
    let mut sim = Simulation::fast("sds7555-tty");
    let mut prompt = LastLook::default();
    let mut late = LastLook::default();
    let look = |sim: &Simulation, last: &mut _| sim.recorders.changes.look(Station(0), last);
    sim.feed(b"ONE\r\nTWO\r\n$ ");
    assert_eq!(look(&sim, &mut prompt), Some(ALL_ROWS));
    look(&sim, &mut late);
    for key in ["l", "s"] {
        sim.type_text(0, key);
        assert_eq!(look(&sim, &mut prompt), None);
        sim.feed(key.as_bytes());
        assert_eq!(look(&sim, &mut prompt), Some(2..3));
    }
    sim.feed(b"\r\n");
    assert_eq!(look(&sim, &mut prompt), Some(2..4));
    assert_eq!(look(&sim, &mut late), Some(ALL_ROWS));
}

#[test]
fn an_idle_poll_changes_no_row() {
    for name in ["cdc65190-cluster", "b9353"] {
        let mut sim = Simulation::new(name).serving(Service::Demo);
        let mut last = LastLook::default();
        sim.wait(Duration::from_secs(30));
        sim.recorders.changes.look(Station(0), &mut last);
        let heard = sim.recorders.monitor.received.count;
        sim.wait(Duration::from_secs(5));
        assert!(sim.recorders.monitor.received.count > heard, "{name} was not polled");
        assert_eq!(sim.recorders.changes.look(Station(0), &mut last), None, "{name}");
    }
}

#[test]
fn a_sycor_that_is_only_listening_changes_no_row() {
    let mut sim = Simulation::new("sycor340");
    let mut last = LastLook::default();
    sim.wait(Duration::from_secs(1));
    sim.recorders.changes.look(Station(0), &mut last);
    sim.feed(&[SYN, SYN, EOT]);
    assert_eq!(sim.recorders.changes.look(Station(0), &mut last), None);
}
