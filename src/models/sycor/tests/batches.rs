//! Files to and from the batch host.

use fastrand::Rng;

use super::*;
use crate::terminal::{BLOCK_OVERHEAD, BLOCK_SIZE, CASSETTE_CAPACITY};

/// As many blocks as fit, of all lengths, with runs of spaces, and now and then two alike.
fn full_cassette(seed: u64) -> Vec<Block> {
    let mut rng = Rng::with_seed(seed);
    let mut blocks: Vec<Block> = Vec::new();
    let mut space_left = CASSETTE_CAPACITY - (1 + BLOCK_OVERHEAD);
    while space_left > BLOCK_OVERHEAD {
        let length = rng.usize(1..=BLOCK_SIZE).min(space_left - BLOCK_OVERHEAD);
        let mut block = Vec::new();
        while block.len() < length {
            let (code, count) = if rng.u8(..20) == 0 { (b' ', 70) } else { (rng.u8(32..127), 1) };
            block.resize(block.len() + rng.usize(1..=count), code);
        }
        block.truncate(length - 1);
        block.push(RS);
        let twin = blocks.last().filter(|last| last.len() <= length && rng.u8(..50) == 0);
        let block = twin.cloned().unwrap_or(block);
        space_left -= block.len() + BLOCK_OVERHEAD;
        blocks.push(block);
    }
    blocks.push(FILE_MARK.to_vec());
    blocks
}

/// Runs until the host has finished. After INC the operator does as the manual says.
fn attend(rig: &mut Rig, keys_after_inc: &[&str]) {
    for _ in 0..1000 {
        rig.wait(Duration::from_secs(30));
        if rig.outcome.is_some() {
            assert!(rig.faults() > 200, "only {} faults", rig.faults());
            return assert!(matches!(rig.outcome, Some(Ok(_))), "{:?}", rig.outcome);
        }
        if rig.is_lit(0, "inc") {
            rig.wait(Duration::from_secs(13));
            keys_after_inc.iter().for_each(|key| rig.press(0, key));
        }
    }
    panic!("the host never finished:\n{}", rig.text(0));
}

fn send_through_noise(terminal: &str, seed: u64) {
    let (blocks, received) = (full_cassette(seed), ReceivedFile::default());
    let mut rig = Rig::new(terminal).serving(received.service(None));
    load(&mut rig, 0, &blocks);
    rig.set_noise(seed, 10);
    select(&mut rig, "B1L");
    attend(&mut rig, &["error-reset", "data", "enter"]);
    assert!(received.blocks() == blocks, "{} of {} blocks", received.blocks().len(), blocks.len());
}

fn receive_through_noise(terminal: &str, seed: u64) {
    let blocks = full_cassette(seed);
    let mut rig = Rig::new(terminal).serving(sending(&blocks));
    rig.set_noise(seed, 10);
    select(&mut rig, "BL2");
    attend(&mut rig, &["error-reset"]);
    let written = tape(&mut rig, 1);
    assert!(written == blocks, "{} of {} blocks", written.len(), blocks.len());
}

/// With this seed, one break falls between two records that are alike.
#[test]
fn a_full_cassette_goes_up_a_noisy_ascii_line() {
    send_through_noise("sycor340", 106);
}

#[test]
fn a_full_cassette_goes_up_a_noisy_ebcdic_line() {
    send_through_noise("sycor340-ebcdic", 2);
}

#[test]
fn a_full_cassette_comes_down_a_noisy_ascii_line() {
    receive_through_noise("sycor340", 3);
}

#[test]
fn a_full_cassette_comes_down_a_noisy_ebcdic_line() {
    receive_through_noise("sycor340-ebcdic", 4);
}

#[test]
fn the_host_waits_for_an_operator_who_is_late_and_takes_the_files_in_either_order() {
    let (up, down) = (file(&["UP", "UP"]), file(&["DOWN"]));
    for jobs in [["B1L", "BL2"], ["BL2", "B1L"]] {
        let received = ReceivedFile::default();
        let mut rig = Rig::new("sycor340-hercules").serving(received.service(Some(down.clone())));
        load(&mut rig, 0, &up);
        for job in jobs {
            rig.wait(10 * MINUTE);
            assert_eq!(rig.outcome, None);
            rig.press(0, "data");
            select(&mut rig, job);
        }
        assert_eq!(outcome(&mut rig), Ok("sent 1 block and received 2 blocks".to_owned()));
        assert_eq!((received.blocks(), tape(&mut rig, 1)), (up.clone(), down.clone()));
    }
}

#[test]
fn a_multipoint_host_polls_cassette_1_and_selects_cassette_2() {
    let (up, down, received) = (file(&["UP"]), file(&["DOWN", "TOO"]), ReceivedFile::default());
    let mut rig = Rig::new("sycor340 network=multipoint address=Z")
        .serving(received.service(Some(down.clone())));
    load(&mut rig, 0, &up);
    rig.wait(MINUTE);
    select(&mut rig, "A");
    assert!(outcome(&mut rig).is_ok());
    assert_eq!((received.blocks(), tape(&mut rig, 1)), (up, down));
}

#[test]
fn a_file_with_one_mark_is_complete_when_auto_oprt_looks_for_a_second_in_vain() {
    let (blocks, received) = (file(&["ONLY"]), ReceivedFile::default());
    let mut rig = Rig::new("sycor340 auto-operation=on").serving(received.service(None));
    load(&mut rig, 0, &blocks);
    select(&mut rig, "B1L");
    expect_lamp(&mut rig, "line-w");
    assert!(rig.is_lit(0, "eot"));
    rig.press(0, "job-select");
    assert!(outcome(&mut rig).is_ok());
    assert_eq!(received.blocks(), blocks);
}

#[test]
fn a_block_whose_acknowledgement_was_lost_with_the_line_is_kept_once() {
    let (blocks, received) = (file(&["ONE", "TWO", "THREE"]), ReceivedFile::default());
    let mut rig = Rig::new("sycor340").serving(received.service(None));
    load(&mut rig, 0, &blocks);
    select(&mut rig, "B1L");
    assert!(rig.wait_until(MINUTE, |_| received.blocks().len() == 2));
    rig.set_connected(false);
    expect_lamp(&mut rig, "inc");
    rig.set_connected(true);
    press_slowly(&mut rig, &["error-reset", "enter"]);
    assert!(outcome(&mut rig).is_ok());
    assert_eq!(received.blocks(), blocks);
}

#[test]
fn a_block_that_the_host_cannot_store_is_not_acknowledged() {
    let received = ReceivedFile { capacity: Some(1), ..ReceivedFile::default() };
    let mut rig = Rig::new("sycor340").serving(received.service(None));
    load(&mut rig, 0, &file(&["ONE", "TWO"]));
    select(&mut rig, "B1L2");
    assert_eq!(outcome(&mut rig), Err("the disk is full".to_owned()));
    expect_lamp(&mut rig, "inc");
    assert_eq!(tape(&mut rig, 1), received.blocks());
}

#[test]
fn the_host_gives_up_on_a_terminal_that_never_takes_a_block() {
    let mut rig = Rig::new("sycor340").serving(sending(&file(&["NO ID RECORD"])));
    select(&mut rig, "A");
    assert!(outcome(&mut rig).unwrap_err().contains("broke off 5 times"));
}
