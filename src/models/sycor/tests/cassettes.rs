//! Empty drives, protected cassettes, and disks that fill.

use std::cell::Cell;
use std::ops::Range;

use super::*;
use crate::terminal::{Cassette, Motion, ScratchCassette};

/// A cassette whose file takes no writing while the disk is full.
#[derive(Default)]
struct OnDisk {
    tape: ScratchCassette,
    is_full: Rc<Cell<bool>>,
}

impl Cassette for OnDisk {
    fn label(&self) -> &str {
        "on disk"
    }

    fn blocks(&self) -> &[Block] {
        self.tape.blocks()
    }

    fn is_write_protected(&self) -> bool {
        false
    }

    fn splice(&mut self, range: Range<usize>, blocks: &[Block]) -> Result<(), WriteError> {
        if self.is_full.get() {
            return Err(WriteError("the disk is full".to_owned()));
        }
        self.tape.splice(range, blocks)
    }
}

/// Mounts such a cassette in the first drive, and returns what fills its disk.
fn mount_on_disk(sim: &mut Simulation) -> Rc<Cell<bool>> {
    let cassette = OnDisk::default();
    let is_full = Rc::clone(&cassette.is_full);
    sim.mount(0, cassette);
    is_full
}

#[test]
fn an_empty_drive_is_released_and_a_read_only_cassette_protected() {
    let mut sim = Simulation::new("sycor340");
    let cassette = ScratchCassette { blocks: file(&["KEEP"]), write_protected: true };
    sim.mount(0, cassette);
    sim.handle(Input::Mount(1, None)).unwrap();
    press_slowly(&mut sim, &["advance-record"]);
    sim.expect_text(0, "KEEP■");
    assert!(sim.try_press(0, "insert").is_err() && sim.is_lit(0, "tp1"));
    press_slowly(&mut sim, &["error-reset", "tape-2"]);
    assert!(sim.try_press(0, "rewind").is_err() && sim.is_lit(0, "tp2"));
    assert_eq!(tape(&mut sim, 0), file(&["KEEP"]));
}

#[test]
fn a_full_disk_keeps_the_keyed_record_on_the_screen() {
    let mut sim = Simulation::new("sycor340 program-control=on");
    let is_full = mount_on_disk(&mut sim);
    load(&mut sim, 1, &file(&["[M]    "]));
    select(&mut sim, "F2 1");
    sim.expect_text(0, "[M]");
    sim.type_text(0, "SAFE");
    is_full.set(true);
    assert!(sim.try_press(0, "enter").is_err());
    sim.wait(MINUTE);
    assert!(sim.is_lit(0, "wrt") && sim.text(0).contains("[M]SAFE■"));
    is_full.set(false);
    press_slowly(&mut sim, &["error-reset", "enter", "fs"]);
    assert_eq!(tape(&mut sim, 0), file(&["SAFE"]));
}

#[test]
fn an_insert_that_fails_leaves_the_head_where_it_was() {
    let mut sim = Simulation::new("sycor340");
    let is_full = mount_on_disk(&mut sim);
    load(&mut sim, 0, &file(&["ONE", "TOO"]));
    press_slowly(&mut sim, &["advance-record", "advance-record"]);
    sim.type_text(0, "TW");
    is_full.set(true);
    assert!(sim.try_press(0, "insert").is_err());
    is_full.set(false);
    press_slowly(&mut sim, &["error-reset", "insert"]);
    assert_eq!(tape(&mut sim, 0), file(&["ONE", "TWO"]));
}

#[test]
fn a_block_that_a_full_disk_refuses_is_not_acknowledged_and_comes_again() {
    let blocks = file(&["ONE", "TWO", "THREE", "FOUR"]);
    let mut sim = Simulation::new("sycor340").serving(sending(&blocks));
    let is_full = mount_on_disk(&mut sim);
    select(&mut sim, "BL1");
    assert!(sim.wait_until(MINUTE, |sim| tape(sim, 0).len() == 2));
    is_full.set(true);
    expect_lamp(&mut sim, "wrt");
    sim.wait(MINUTE);
    assert_eq!((tape(&mut sim, 0).len(), &sim.outcome), (2, &None));
    is_full.set(false);
    sim.press(0, "error-reset");
    assert!(outcome(&mut sim).is_ok());
    assert_eq!(tape(&mut sim, 0), blocks);
}

#[test]
fn a_copy_goes_on_with_a_new_cassette_when_the_first_is_full() {
    let blocks = file(&["ONE", "TWO", "THREE"]);
    let mut sim = Simulation::new("sycor340 tape-capacity=80");
    load(&mut sim, 0, &blocks);
    select(&mut sim, "B12");
    expect_lamp(&mut sim, "eot");
    let first = tape(&mut sim, 1);
    sim.mount(1, ScratchCassette::default());
    press_slowly(&mut sim, &["error-reset", "enter"]);
    expect_lamp(&mut sim, "eof");
    assert_eq!([first, tape(&mut sim, 1)].concat(), blocks);
}

#[test]
fn a_drive_shows_its_motion_and_then_needs_no_timer() {
    let mut sim = Simulation::new("sycor340");
    let seen = |sim: &Simulation| sim.engine.terminal().drives().remove(0);
    let keys = [
        ("fs", Motion::Writing, 1),
        ("back-record", Motion::Backing, 0),
        ("fs", Motion::Writing, 1),
        ("rewind", Motion::Rewinding, 0),
        ("advance-record", Motion::Reading, 1),
    ];
    for (key, motion, position) in keys {
        sim.press(0, key);
        assert_eq!((seen(&sim).motion, seen(&sim).position), (motion, position));
        sim.wait(MINUTE);
        assert_eq!((seen(&sim).motion, sim.engine.terminal().deadline()), (Motion::Still, None));
    }
}

#[test]
fn bytes_that_ascii_lacks_show_blank_and_cross_the_line_as_sub() {
    for terminal in ["sycor340", "sycor340-ebcdic"] {
        let received = ReceivedFile::default();
        let mut sim = Simulation::new(terminal).serving(received.service(None));
        // Without their top bits, the first two would be ETX and EOT.
        load(&mut sim, 0, &[b"A\x83\x84\xE9B\x1E".to_vec(), FILE_MARK.to_vec()]);
        select(&mut sim, "B1LP");
        sim.expect_text(0, "A   B■");
        assert!(outcome(&mut sim).is_ok());
        assert_eq!(received.blocks(), file(&["A\x1A\x1A\x1AB"]));
        assert_eq!(sim.printed(0), "A   B");
    }
}

#[test]
fn a_full_cassette_of_short_blocks_rewinds_in_seventy_seconds() {
    let mut sim = Simulation::new("sycor340");
    load(&mut sim, 0, &file(&["A"; 5900]));
    select(&mut sim, "B1");
    assert!(sim.wait_until(30 * MINUTE, |sim| sim.is_lit(0, "eof")));
    sim.press(0, "error-reset");
    sim.press(0, "rewind");
    sim.wait(Duration::from_secs(69));
    assert!(sim.try_press(0, "tape-1").is_err());
    sim.wait(Duration::from_secs(1));
    sim.press(0, "tape-1");
}
