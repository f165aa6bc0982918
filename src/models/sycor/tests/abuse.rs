//! Random keys, bytes, faults and waits leave the terminal and its host sane.

use fastrand::Rng;

use super::*;
use crate::host::scripted::Scripted;
use crate::models::sycor::{Layout, demo, switches};
use crate::protocol::bisync::{Ack, Dialect, Message, Selector, Text, encode};
use crate::terminal::{BLOCK_SIZE, Keystroke, ScratchCassette, Station};

const TERMINALS: [&str; 5] = [
    "sycor340 program-control=on",
    "sycor340 program-control=on auto-operation=on display-blocks=2 tape-flaw=2",
    "sycor340-ebcdic tape-capacity=2000 tape-flaw=3",
    "sycor340-hercules program-control=on conversational=off",
    "sycor340 network=multipoint program-control=on",
];

const JOBS: [&str; 10] = ["F1 2", "F1C2P", "F12P", "B12P", "BC2", "S12", "B1LP", "BL2P", "BL", "A"];

fn samples(dialect: Dialect) -> Vec<Vec<u8>> {
    let mut messages = vec![Message::Enq, Message::Nak, Message::Wack, Message::Ttd, Message::Eot];
    messages.extend([Message::Ack(Ack::Even), Message::Ack(Ack::Odd), Message::Disconnect]);
    for block in [&b"\x1B\x0BPCPAPB\x1E"[..], b"\x0CA    B\x0D\x1E", FILE_MARK] {
        messages.push(Message::Text(Text::data(block.to_vec(), block == FILE_MARK)));
    }
    for selector in (0..128).filter_map(Selector::from_code) {
        let id = Message::Text(Text::identification(b'A', selector));
        messages.push(if dialect.is_multipoint { selector.call(b'A') } else { id });
    }
    messages.iter().map(|message| encode(dialect, message)).collect()
}

/// A page that is mostly legal, with fields of every kind and width.
fn random_page(rng: &mut Rng) -> Block {
    let mut page = Vec::new();
    for _ in 0..rng.u8(1..12) {
        let routing = rng.choice(*b"   1234567").unwrap();
        page.extend([b'[', routing, rng.choice(*b"MAN456789RDE+&T>S<$C*").unwrap(), b']']);
        page.extend((0..rng.u8(..14)).map(|_| rng.choice(*b"          99-\\^!]").unwrap()));
    }
    page.push(RS);
    page
}

fn assert_sane(sim: &mut Simulation) {
    let screen = sim.screen(0);
    assert_eq!((screen.rows(), screen.columns()), (9, 64));
    assert!(screen.cursor.is_some_and(|cursor| cursor.row < 9 && cursor.column < 64));
    for (index, drive) in sim.engine.terminal().drives().into_iter().enumerate() {
        assert!(drive.position <= drive.blocks);
        let blocks = sim.engine.terminal().cassette(index).unwrap().blocks();
        assert!(blocks.iter().all(|block| (1..=BLOCK_SIZE).contains(&block.len())));
    }
}

/// Abuses each job in turn, since random keys would seldom select one.
fn abuse_every_job(sim: &mut Simulation, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let samples = samples(switches::dialect(sim.settings()));
    let samples: Vec<&[u8]> = samples.iter().map(Vec::as_slice).collect();
    let dialect = switches::dialect(sim.settings());
    for job in JOBS {
        if job.contains('L') && dialect.is_multipoint || job == "A" && dialect.is_rje {
            continue;
        }
        let mut blocks: Vec<_> = (0..4).map(|_| random_page(&mut rng)).collect();
        blocks.extend([vec![b'7'; BLOCK_SIZE], vec![b'7'; BLOCK_SIZE], FILE_MARK.to_vec()]);
        sim.mount(0, ScratchCassette { blocks, write_protected: false });
        sim.load_card(b"12345 ABC");
        sim.press(0, "job-select");
        sim.type_text(0, job);
        _ = sim.try_press(0, "enter");
        for _ in 0..12 {
            _ = sim.try_press(0, "error-reset");
            (0..rng.u8(..6)).for_each(|_| _ = sim.strike(0, Keystroke::Character(rng.digit(10))));
            let keys = ["tab-skip", "enter", "new-line", "back-field", "recall"];
            _ = sim.try_press(0, rng.choice(keys).unwrap());
            sim.abuse(rng.u64(..), 5, &samples, assert_sane);
        }
    }
    sim.press(0, "job-select");
    sim.wait(10 * MINUTE);
    sim.set_connected(true);
    for drive in 0..2 {
        sim.mount(drive, ScratchCassette::default());
    }
}

#[test]
fn whatever_is_keyed_in_a_page_fits_its_layout() {
    let mut rng = Rng::with_seed(7);
    let mut records = 0;
    for _ in 0..200 {
        let page = random_page(&mut rng);
        let Ok(layout) = Layout::read(page[..page.len() - 1].to_vec()) else { continue };
        let mut sim = Simulation::fast("sycor340 program-control=on");
        load(&mut sim, 0, &[page]);
        select(&mut sim, "F1 2");
        for _ in 0..40 {
            sim.wait(Duration::from_millis(1));
            _ = sim.try_press(0, "error-reset");
            for _ in 0..rng.u8(..9) {
                _ = sim.strike(0, Keystroke::Character(rng.choice(*b"0018-A ").unwrap().into()));
            }
            _ = sim.try_press(0, "error-reset");
            _ = sim.try_press(0, rng.choice(["tab-skip", "enter", "back-field"]).unwrap());
        }
        for record in tape(&mut sim, 1) {
            let texts = layout.split(&record[..record.len() - 1]).unwrap();
            assert_eq!(texts.len(), layout.labels().count());
            records += 1;
        }
    }
    assert!(records > 200, "{records}");
}

#[test]
fn a_file_moves_each_way_after_abuse() {
    for (seed, terminal) in (0..10).zip(TERMINALS.iter().cycle()) {
        let mut sim = if seed < 5 { Simulation::new(terminal) } else { Simulation::fast(terminal) };
        abuse_every_job(&mut sim, seed);
        assert_eq!(sim.engine.terminal().deadline(), None);

        let blocks = file(&["SANE"]);
        let received = ReceivedFile::default();
        sim.move_switch(0, "auto-operation", "off");
        load(&mut sim, 0, &blocks);
        sim.take_sent();
        let mut sim = sim.serving(received.service(Some(blocks.clone())));
        let jobs: &[_] = if terminal.contains("multipoint") { &["A"] } else { &["BL2", "B2L"] };
        for job in jobs {
            select(&mut sim, job);
            sim.wait(Duration::from_secs(10));
            _ = sim.try_press(0, "tape-2").and_then(|()| sim.try_press(0, "rewind"));
        }
        assert!(outcome(&mut sim).is_ok(), "{terminal}");
        assert_eq!((received.blocks(), tape(&mut sim, 1)), (blocks.clone(), blocks), "{terminal}");
    }
}

#[test]
fn the_demo_host_survives_abuse() {
    for (seed, terminal) in (20..).zip(&TERMINALS[..4]) {
        let mut sim = Simulation::fast(terminal).serving(Service::Demo);
        abuse_every_job(&mut sim, seed);
        let forms = demo::cassette(sim.settings());
        load(&mut sim, 1, &forms[7..]);
        sim.move_switch(0, "auto-operation", "off");
        for job in ["B2L", "BLP"] {
            select(&mut sim, job);
            sim.wait(MINUTE);
        }
        assert!(sim.printed(0).ends_with("0.00  RECORDS: 1\n\n"), "{terminal}");
    }
}

#[test]
fn a_work_station_and_its_host_survive_abuse() {
    let mut sim = Simulation::fast("sycor340-jes2").serving(Service::Demo);
    abuse_every_job(&mut sim, 40);
    load(&mut sim, 0, &file(&["//SANE JOB", "//GO EXEC PGM=IEFBR14"]));
    sim.move_switch(0, "auto-operation", "off");
    for job in ["BLP", "B1L", "BLP"] {
        select(&mut sim, job);
        sim.wait(MINUTE);
    }
    assert!(sim.printed(0).contains("IEF142I SANE GO"), "{}", sim.text(0));
}

#[test]
fn the_program_host_survives_abuse() {
    for (seed, terminal) in (30..).zip([TERMINALS[0], TERMINALS[2], TERMINALS[4]]) {
        let program = Scripted::default();
        let mut sim = Simulation::fast(terminal).serving(program.service());
        abuse_every_job(&mut sim, seed);
        select(&mut sim, "A");
        sim.wait(MINUTE);
        sim.press(0, "clear-screen");
        sim.type_text(0, "STILL THERE");
        sim.press(0, "enter");
        sim.wait(MINUTE);
        assert_eq!(program.copy(Station(0)).input.last().unwrap(), "still there", "{terminal}");
    }
}

#[test]
fn bytes_split_anywhere_give_the_same_result() {
    let run = |longest_piece: usize| {
        let mut sim = Simulation::fast("sycor340-ebcdic");
        let samples = samples(switches::dialect(sim.settings()));
        let mut rng = Rng::with_seed(5);
        let line: Vec<u8> =
            (0..500).flat_map(|_| rng.choice(&samples[8..]).unwrap().clone()).collect();
        select(&mut sim, "A");
        let mut rest = line.as_slice();
        while !rest.is_empty() {
            let (piece, later) = rest.split_at(rng.usize(1..=longest_piece).min(rest.len()));
            sim.feed(piece);
            rest = later;
        }
        sim.wait(Duration::from_secs(1));
        (sim.take_sent(), sim.text(0), sim.printed(0), tape(&mut sim, 0), tape(&mut sim, 1))
    };
    let singly = run(1);
    assert!(!singly.2.is_empty() && !singly.3.is_empty());
    assert!(run(7) == singly && run(5000) == singly);
}
