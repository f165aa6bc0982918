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
fn mount_on_disk(rig: &mut Rig) -> Rc<Cell<bool>> {
    let cassette = OnDisk::default();
    let is_full = Rc::clone(&cassette.is_full);
    rig.session.mount(0, Some(Box::new(cassette)));
    is_full
}

#[test]
fn an_empty_drive_is_released_and_a_read_only_cassette_protected() {
    let mut rig = Rig::new("sycor340");
    let cassette = ScratchCassette { blocks: file(&["KEEP"]), write_protected: true };
    rig.session.mount(0, Some(Box::new(cassette)));
    rig.session.mount(1, None);
    press_slowly(&mut rig, &["advance-record"]);
    rig.expect_text(0, "KEEP■");
    assert!(rig.try_press(0, "insert").is_err() && rig.is_lit(0, "tp1"));
    press_slowly(&mut rig, &["error-reset", "tape-2"]);
    assert!(rig.try_press(0, "rewind").is_err() && rig.is_lit(0, "tp2"));
    assert_eq!(tape(&mut rig, 0), file(&["KEEP"]));
}

#[test]
fn a_full_disk_keeps_the_keyed_record_on_the_screen() {
    let mut rig = Rig::new("sycor340 program-control=on");
    let is_full = mount_on_disk(&mut rig);
    load(&mut rig, 1, &file(&["[M]    "]));
    select(&mut rig, "F2 1");
    rig.expect_text(0, "[M]");
    rig.type_text(0, "SAFE");
    is_full.set(true);
    assert!(rig.try_press(0, "enter").is_err());
    rig.wait(MINUTE);
    assert!(rig.is_lit(0, "wrt") && rig.text(0).contains("[M]SAFE■"));
    is_full.set(false);
    press_slowly(&mut rig, &["error-reset", "enter", "fs"]);
    assert_eq!(tape(&mut rig, 0), file(&["SAFE"]));
}

#[test]
fn an_insert_that_fails_leaves_the_head_where_it_was() {
    let mut rig = Rig::new("sycor340");
    let is_full = mount_on_disk(&mut rig);
    load(&mut rig, 0, &file(&["ONE", "TOO"]));
    press_slowly(&mut rig, &["advance-record", "advance-record"]);
    rig.type_text(0, "TW");
    is_full.set(true);
    assert!(rig.try_press(0, "insert").is_err());
    is_full.set(false);
    press_slowly(&mut rig, &["error-reset", "insert"]);
    assert_eq!(tape(&mut rig, 0), file(&["ONE", "TWO"]));
}

#[test]
fn a_block_that_a_full_disk_refuses_is_not_acknowledged_and_comes_again() {
    let blocks = file(&["ONE", "TWO", "THREE", "FOUR"]);
    let mut rig = Rig::new("sycor340").serving(sending(&blocks));
    let is_full = mount_on_disk(&mut rig);
    select(&mut rig, "BL1");
    assert!(rig.wait_until(MINUTE, |rig| tape(rig, 0).len() == 2));
    is_full.set(true);
    expect_lamp(&mut rig, "wrt");
    rig.wait(MINUTE);
    assert_eq!((tape(&mut rig, 0).len(), &rig.outcome), (2, &None));
    is_full.set(false);
    rig.press(0, "error-reset");
    assert!(outcome(&mut rig).is_ok());
    assert_eq!(tape(&mut rig, 0), blocks);
}

#[test]
fn a_copy_goes_on_with_a_new_cassette_when_the_first_is_full() {
    let blocks = file(&["ONE", "TWO", "THREE"]);
    let mut rig = Rig::new("sycor340 tape-capacity=80");
    load(&mut rig, 0, &blocks);
    select(&mut rig, "B12");
    expect_lamp(&mut rig, "eot");
    let first = tape(&mut rig, 1);
    rig.session.mount(1, Some(Box::new(ScratchCassette::default())));
    press_slowly(&mut rig, &["error-reset", "enter"]);
    expect_lamp(&mut rig, "eof");
    assert_eq!([first, tape(&mut rig, 1)].concat(), blocks);
}

#[test]
fn a_drive_shows_its_motion_and_then_needs_no_timer() {
    let mut rig = Rig::new("sycor340");
    let seen = |rig: &Rig| rig.session.terminal().drives().remove(0);
    let keys = [
        ("fs", Motion::Writing, 1),
        ("back-record", Motion::Backing, 0),
        ("fs", Motion::Writing, 1),
        ("rewind", Motion::Rewinding, 0),
        ("advance-record", Motion::Reading, 1),
    ];
    for (key, motion, position) in keys {
        rig.press(0, key);
        assert_eq!((seen(&rig).motion, seen(&rig).position), (motion, position));
        rig.wait(MINUTE);
        assert_eq!((seen(&rig).motion, rig.session.terminal().deadline()), (Motion::Still, None));
    }
}

#[test]
fn bytes_that_ascii_lacks_show_blank_and_cross_the_line_as_sub() {
    for terminal in ["sycor340", "sycor340-ebcdic"] {
        let received = ReceivedFile::default();
        let mut rig = Rig::new(terminal).serving(received.service(None));
        // Without their top bits, the first two would be ETX and EOT.
        load(&mut rig, 0, &[b"A\x83\x84\xE9B\x1E".to_vec(), FILE_MARK.to_vec()]);
        select(&mut rig, "B1LP");
        rig.expect_text(0, "A   B■");
        assert!(outcome(&mut rig).is_ok());
        assert_eq!(received.blocks(), file(&["A\x1A\x1A\x1AB"]));
        assert_eq!(rig.printed(0), "A   B");
    }
}
