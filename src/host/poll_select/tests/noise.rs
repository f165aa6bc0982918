use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use fastrand::Rng;

use super::enter;
use crate::host::application::{Application, DisplayLimits, Entry, Output, Part};
use crate::host::poll_select::PollSelectHost;
use crate::protocol::poll_select::{Address, LineRules, Procedure};
use crate::protocol::poll_select::{Area, Equipment};
use crate::run::rig::Rig;
use crate::terminal::{Effect, Io, LineEvent, Pace, Peer, Station, Time};

/// What one monitor has sent, and whether it is owed an answer.
#[derive(Clone, Default)]
struct Account {
    entries: Vec<String>,
    is_owed: bool,
}

/// Records each entry, and answers with its number and text, on pages and forms by turns.
#[derive(Clone, Default)]
struct Ledger(Rc<RefCell<[Account; 4]>>);

fn receipt(entries: &[String]) -> String {
    format!("{} GOT {}.", entries.len(), entries.last().map_or("NOTHING", String::as_str))
}

impl Application for Ledger {
    fn attach(&mut self, _now: Time, display: Station, _room: DisplayLimits) {
        self.0.borrow_mut()[display.0].is_owed = true;
    }

    fn submit(&mut self, _now: Time, display: Station, entry: Entry) {
        let account = &mut self.0.borrow_mut()[display.0];
        account.is_owed = true;
        account.entries.push(match entry {
            Entry::Text(text) => text,
            Entry::Fields(fields) => fields.concat(),
        });
    }

    fn poll_output(&mut self, _now: Time, display: Station) -> Option<Output> {
        let account = &mut self.0.borrow_mut()[display.0];
        std::mem::take(&mut account.is_owed).then(|| {
            let (receipt, value) = (receipt(&account.entries), String::new());
            match account.entries.len() % 2 {
                0 => Output::Page(vec![receipt]),
                _ => {
                    Output::Form(vec![vec![Part::Label(receipt), Part::Field { width: 9, value }]])
                }
            }
        })
    }
}

fn host(procedure: Procedure, monitors: u8, ledger: &Ledger) -> PollSelectHost {
    let rules = LineRules {
        procedure,
        unit: Address(*b"00"),
        is_synchronous: false,
        has_identification: true,
        has_block_check: true,
        character_time: Duration::from_secs(10) / 1200,
    };
    let equipment = Equipment {
        rules,
        monitors: (0..monitors).map(|screen| Area { screen, capacity: 250 }).collect(),
        printer_buffer: None,
        has_printer: false,
        has_forms: true,
        has_paging: false,
        has_reposition: true,
        can_be_seized: procedure == Procedure::Multipoint,
    };
    PollSelectHost::new(&equipment, Box::new(ledger.clone()))
}

/// What an operator must do where no poll comes to repeat a message or make up for a lost EOT.
fn stand_in_for_polls(rig: &mut Rig, station: usize, receipt: &str) {
    if rig.is_lit(station, "retransmit") {
        _ = rig.try_press(station, "send");
    } else if rig.text(station).contains(receipt) {
        let is_free = |rig: &mut Rig| !rig.is_lit(station, "keyboard-lock");
        if !rig.wait_until(Duration::from_secs(30), is_free) {
            rig.press(station, "keyboard");
        }
    }
}

/// Has each operator send `count` entries, each once the last is answered, and checks the books.
fn trade(terminal: &str, procedure: Procedure, count: usize) {
    let (rig, ledger) = (Rig::new(terminal), Ledger::default());
    let monitors = rig.session.terminal().station_count();
    let mut rig = rig.hosted_by(Box::new(host(procedure, monitors as u8, &ledger)));
    let (mut rng, mut typed) = (Rng::with_seed(4), vec![Vec::new(); monitors]);
    rig.set_noise(9353, 10);

    let mut is_done = vec![false; monitors];
    for _ in 0..count * 100 {
        rig.wait(Duration::from_millis(500));
        for (station, typed) in typed.iter_mut().enumerate() {
            if rig.is_lit(station, "keyboard-lock") {
                if procedure != Procedure::Multipoint {
                    stand_in_for_polls(&mut rig, station, &receipt(typed));
                }
            } else if rig.is_lit(station, "receive-alarm") {
                rig.press(station, "receive");
            } else if rig.text(station).contains("GOT") {
                assert!(rig.text(station).contains(&receipt(typed)), "{}", rig.text(station));
                is_done[station] = typed.len() == count;
                if !is_done[station] {
                    // Few enough choices that an entry is often the same as the last.
                    typed.push(format!("${station}-{}", rng.u8(..4)));
                    enter(&mut rig, station, typed.last().unwrap());
                }
            }
        }
        if !is_done.contains(&false) {
            break;
        }
    }
    for (account, typed) in ledger.0.borrow().iter().zip(&typed) {
        assert_eq!((&account.entries, typed.len()), (typed, count), "{}", rig.text(0));
    }
    assert!(rig.faults() > count * monitors / 4, "only {} faults", rig.faults());
}

#[test]
fn a_thousand_transactions_on_four_monitors_each_arrive_once() {
    trade("b9353-four-monitors", Procedure::Multipoint, 250);
}

#[test]
fn on_a_point_to_point_line_a_repeated_send_is_not_a_duplicate() {
    trade("b9353-point-to-point", Procedure::PointToPoint, 100);
}

#[test]
fn an_addressed_line_keeps_its_monitors_apart() {
    trade("b9353-four-monitors procedure=addressed", Procedure::Addressed, 25);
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
