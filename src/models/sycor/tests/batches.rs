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
fn attend(sim: &mut Simulation, keys_after_inc: &[&str]) {
    for _ in 0..1000 {
        sim.wait(Duration::from_secs(30));
        if sim.outcome.is_some() {
            assert!(sim.messages_spoilt() > 200, "only {} faults", sim.messages_spoilt());
            return assert!(matches!(sim.outcome, Some(Ok(_))), "{:?}", sim.outcome);
        }
        if sim.is_lit(0, "inc") {
            sim.wait(Duration::from_secs(13));
            keys_after_inc.iter().for_each(|key| sim.press(0, key));
        }
    }
    panic!("the host never finished:\n{}", sim.text(0));
}

fn send_through_noise(terminal: &str, seed: u64) {
    let blocks = full_cassette(seed);
    let received = ReceivedFile::default();
    let mut sim = Simulation::new(terminal).serving(received.service(None));
    load(&mut sim, 0, &blocks);
    sim.set_noise(seed, 10);
    select(&mut sim, "B1L");
    attend(&mut sim, &["error-reset", "data", "enter"]);
    assert!(received.blocks() == blocks, "{} of {} blocks", received.blocks().len(), blocks.len());
}

fn receive_through_noise(terminal: &str, seed: u64) {
    let blocks = full_cassette(seed);
    let mut sim = Simulation::new(terminal).serving(sending(&blocks));
    sim.set_noise(seed, 10);
    select(&mut sim, "BL2");
    attend(&mut sim, &["error-reset"]);
    let written = tape(&mut sim, 1);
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
    let up = file(&["UP", "UP"]);
    let down = file(&["DOWN"]);
    for jobs in [["B1L", "BL2"], ["BL2", "B1L"]] {
        let received = ReceivedFile::default();
        let mut sim =
            Simulation::new("sycor340-hercules").serving(received.service(Some(down.clone())));
        load(&mut sim, 0, &up);
        for job in jobs {
            sim.wait(10 * MINUTE);
            assert_eq!(sim.outcome, None);
            sim.press(0, "data");
            select(&mut sim, job);
        }
        assert_eq!(outcome(&mut sim), Ok("sent 1 block and received 2 blocks".to_owned()));
        assert_eq!((received.blocks(), tape(&mut sim, 1)), (up.clone(), down.clone()));
    }
}

#[test]
fn a_multipoint_host_polls_cassette_1_and_selects_cassette_2() {
    let up = file(&["UP"]);
    let down = file(&["DOWN", "TOO"]);
    let received = ReceivedFile::default();
    let mut sim = Simulation::new("sycor340 network=multipoint address=Z")
        .serving(received.service(Some(down.clone())));
    load(&mut sim, 0, &up);
    sim.wait(MINUTE);
    select(&mut sim, "A");
    assert!(outcome(&mut sim).is_ok());
    assert_eq!((received.blocks(), tape(&mut sim, 1)), (up, down));
}

#[test]
fn a_file_with_one_mark_is_complete_when_auto_oprt_looks_for_a_second_in_vain() {
    let blocks = file(&["ONLY"]);
    let received = ReceivedFile::default();
    let mut sim = Simulation::new("sycor340 auto-operation=on").serving(received.service(None));
    load(&mut sim, 0, &blocks);
    select(&mut sim, "B1L");
    expect_lamp(&mut sim, "line-w");
    assert!(sim.is_lit(0, "eot"));
    sim.press(0, "job-select");
    assert!(outcome(&mut sim).is_ok());
    assert_eq!(received.blocks(), blocks);
}

#[test]
fn a_block_whose_acknowledgement_was_lost_with_the_line_is_kept_once() {
    let blocks = file(&["ONE", "TWO", "THREE"]);
    let received = ReceivedFile::default();
    let mut sim = Simulation::new("sycor340").serving(received.service(None));
    load(&mut sim, 0, &blocks);
    select(&mut sim, "B1L");
    assert!(sim.wait_until(MINUTE, |_| received.blocks().len() == 2));
    sim.set_connected(false);
    expect_lamp(&mut sim, "inc");
    sim.set_connected(true);
    press_slowly(&mut sim, &["error-reset", "enter"]);
    assert!(outcome(&mut sim).is_ok());
    assert_eq!(received.blocks(), blocks);
}

#[test]
fn a_block_that_the_host_cannot_store_is_not_acknowledged() {
    let received = ReceivedFile { capacity: Some(1), ..ReceivedFile::default() };
    let mut sim = Simulation::new("sycor340").serving(received.service(None));
    load(&mut sim, 0, &file(&["ONE", "TWO"]));
    select(&mut sim, "B1L2");
    assert_eq!(outcome(&mut sim), Err("the disk is full".to_owned()));
    expect_lamp(&mut sim, "inc");
    assert_eq!(tape(&mut sim, 1), received.blocks());
}

#[test]
fn the_host_gives_up_on_a_terminal_that_never_takes_a_block() {
    let mut sim = Simulation::new("sycor340").serving(sending(&file(&["NO ID RECORD"])));
    select(&mut sim, "A");
    assert!(outcome(&mut sim).unwrap_err().contains("broke off 5 times"));
}
