use std::time::Duration;

use fastrand::Rng;

use super::enter;
use super::ledger::{Ledger, host, receipt};
use crate::protocol::poll_select::Procedure;
use crate::run::simulation::Simulation;
use crate::terminal::{Effect, Io, LineEvent, Pace, Peer, Time};

/// What an operator must do where no poll comes to repeat a message or make up for a lost EOT.
fn stand_in_for_polls(sim: &mut Simulation, station: usize, receipt: &str) {
    if sim.is_lit(station, "retransmit") {
        _ = sim.try_press(station, "send");
    } else if sim.text(station).contains(receipt) {
        let is_free = |sim: &mut Simulation| !sim.is_lit(station, "keyboard-lock");
        if !sim.wait_until(Duration::from_secs(30), is_free) {
            sim.press(station, "keyboard");
        }
    }
}

/// Has each operator send `count` entries, each once the last is answered.
fn exchange_entries(terminal: &str, procedure: Procedure, count: usize) {
    let sim = Simulation::new(terminal);
    let ledger = Ledger::default();
    let monitors = sim.engine.terminal().station_count();
    let mut sim = sim.hosted_by(host(procedure, monitors as u8, &ledger));
    let mut rng = Rng::with_seed(4);
    let mut typed = vec![Vec::new(); monitors];
    sim.set_noise(9353, 10);

    let mut is_done = vec![false; monitors];
    for _ in 0..count * 100 {
        sim.wait(Duration::from_millis(500));
        for (station, typed) in typed.iter_mut().enumerate() {
            if sim.is_lit(station, "keyboard-lock") {
                if procedure != Procedure::Multipoint {
                    stand_in_for_polls(&mut sim, station, &receipt(typed));
                }
            } else if sim.is_lit(station, "receive-alarm") {
                sim.press(station, "receive");
            } else if sim.text(station).contains("GOT") {
                assert!(sim.text(station).contains(&receipt(typed)), "{}", sim.text(station));
                is_done[station] = typed.len() == count;
                if !is_done[station] {
                    // Few enough choices that an entry is often the same as the last.
                    typed.push(format!("${station}-{}", rng.u8(..4)));
                    enter(&mut sim, station, typed.last().unwrap());
                }
            }
        }
        if !is_done.contains(&false) {
            break;
        }
    }
    for (account, typed) in ledger.0.borrow().iter().zip(&typed) {
        assert_eq!((&account.entries, typed.len()), (typed, count), "{}", sim.text(0));
    }
    assert!(sim.messages_spoilt() > count * monitors / 4, "only {} faults", sim.messages_spoilt());
}

#[test]
fn a_thousand_transactions_on_four_monitors_each_arrive_once() {
    exchange_entries("b9353-four-monitors", Procedure::Multipoint, 250);
}

#[test]
fn on_a_point_to_point_line_a_repeated_send_is_not_a_duplicate() {
    exchange_entries("b9353-point-to-point", Procedure::PointToPoint, 100);
}

#[test]
fn an_addressed_line_keeps_its_monitors_apart() {
    exchange_entries("b9353-four-monitors procedure=addressed", Procedure::Addressed, 25);
}

#[test]
fn a_reply_that_never_ends_does_not_stop_the_polling() {
    let mut host = host(Procedure::Multipoint, 1, &Ledger::default());
    let mut io = Io::new(Time::START, Pace::Fast);
    host.handle_line(&mut io, LineEvent::Connected);
    host.handle_line(&mut io, LineEvent::Drained);
    io.drain_effects().for_each(drop);
    for code in std::iter::once(2).chain([b'A'; 5000]) {
        io.advance(io.now() + Duration::from_millis(1));
        host.handle_line(&mut io, LineEvent::Received(code));
        host.handle_timeout(&mut io);
    }
    assert!(io.drain_effects().any(|effect| effect == Effect::Send(vec![0x15])));
}
