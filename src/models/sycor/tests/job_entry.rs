//! The terminal as a work station, with the built-in host's stand-in for JES2.

use super::*;
use crate::models::sycor::demo;

fn deck(name: &str, output: &str, data: &[&str]) -> Vec<String> {
    let jcl = format!("//{name} JOB\n//GO EXEC PGM=IEBGENER\n//SYSUT2 DD {output}\n//SYSUT1 DD *");
    jcl.lines().chain(data.iter().copied()).map(str::to_owned).collect()
}

fn send(sim: &mut Simulation, cards: &[String]) {
    load(sim, 0, &file(&cards.iter().map(String::as_str).collect::<Vec<_>>()));
    select(sim, "B1L");
    assert!(sim.wait_until(30 * MINUTE, |sim| sim.is_lit(0, "eof")), "{}", sim.text(0));
}

#[track_caller]
fn expect_listings(sim: &mut Simulation, count: usize) {
    sim.wait(30 * MINUTE);
    assert_eq!(sim.printed(0).matches("****A   END").count(), count, "{}", sim.text(0));
    assert!(!sim.is_lit(0, "inc"));
}

#[test]
fn the_demo_s_job_is_run() {
    let mut sim = Simulation::new("sycor340-jes2").serving(Service::Demo);
    let blocks = demo::cassette(sim.settings());
    load(&mut sim, 0, &blocks);
    select(&mut sim, "B1L");
    expect_lamp(&mut sim, "eof");
    select(&mut sim, "BLP");
    expect_listings(&mut sim, 1);
    assert_eq!(sim.printed(0).lines().nth(66), Some("HELLO FROM THE SYCOR 340"));
}

#[test]
fn listings_and_cards_come_whole_over_a_noisy_line() {
    let data: Vec<_> = (0..150).map(|n| format!("{n:<0$}|[x]^\\!", n % 70)).collect();
    let data: Vec<_> = data.iter().map(String::as_str).collect();
    for (seed, terminal) in (1..).zip(["sycor340 rje=on", "sycor340-ebcdic rje=on"]) {
        let mut sim = Simulation::new(terminal).serving(Service::Demo);
        sim.set_noise(seed, 25);
        send(&mut sim, &[deck("ONE", "SYSOUT=A", &data), deck("TWO", "SYSOUT=B", &data)].concat());
        select(&mut sim, "BLP2");
        expect_listings(&mut sim, 2);
        assert!(sim.printed(0).contains(&data.join("\n")) && sim.messages_spoilt() > 20);
        assert_eq!(tape(&mut sim, 1), file(&data));
    }
}

#[test]
fn a_listing_on_cassette_prints_as_it_would_have_from_the_line() {
    let printed_by = |jobs: &[&str]| {
        let mut sim = Simulation::fast("sycor340-jes2").serving(Service::Demo);
        send(&mut sim, &deck("ASA", "SYSOUT=A,DCB=RECFM=FA", &["1A", "+_", "0B", "-C", "1D"]));
        for job in jobs {
            select(&mut sim, "F");
            press_slowly(&mut sim, &["tape-2", "rewind"]);
            select(&mut sim, job);
            sim.wait(MINUTE);
        }
        sim.printed(0)
    };
    let direct = printed_by(&["BLP"]);
    assert!(direct.contains("\nA\u{332}\n\nB\n\n\nC\n"), "{direct}");
    assert_eq!(direct.lines().nth(2 * 66), Some("D"));
    assert_eq!(printed_by(&["BL2", "B2P"]), direct);
}

#[test]
fn a_deck_that_breaks_off_is_not_run() {
    let mut sim = Simulation::new("sycor340-jes2").serving(Service::Demo);
    load(&mut sim, 0, &file(&["//HALF JOB", "//GO EXEC PGM=IEFBR14"])[..2]);
    select(&mut sim, "B1L");
    expect_lamp(&mut sim, "eot");
    select(&mut sim, "BLP");
    expect_listings(&mut sim, 0);
    assert!(sim.printed(0).starts_with("$HASP119 THE DECK IS DELETED"));
}

#[test]
fn files_move_each_way_with_the_batch_host() {
    let up = file(&["UP", ""]);
    let down = file(&["DOWN", "TOO"]);
    let received = ReceivedFile::default();
    let mut sim = Simulation::fast("sycor340-jes2").serving(received.service(Some(down.clone())));
    load(&mut sim, 0, &up);
    select(&mut sim, "B1L");
    expect_lamp(&mut sim, "eof");
    select(&mut sim, "BL2");
    assert!(outcome(&mut sim).is_ok());
    assert_eq!((received.blocks(), tape(&mut sim, 1)), (up, down));
}
