//! An outage of 12 s at each point of an exchange, with a clock for each end.

use std::mem::take;
use std::time::Duration;

use super::ledger::{Ledger, host, receipt};
use crate::host::Host;
use crate::protocol::poll_select::Procedure;
use crate::run::simulation::Simulation;
use crate::terminal::{Effect, Io, LineEvent, Pace, Peer, Time};

const TICK: Duration = Duration::from_millis(50);
const OUTAGE_TICKS: usize = 240;
/// Ample for the ends to work through what an outage has left queued.
const RECOVERY_TICKS: usize = 200;
const TICKS_TO_ACT: usize = 5;
const ENTRY: &str = "DRAFT";
/// One on a page and one in a form.
const ENTRIES: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outage {
    UnitStopped,
    HostStopped,
    /// Both clocks run on while nothing crosses, as when both ends wake to find that time passed.
    LineStalled,
    LineCut,
}

/// Types an entry on each page that comes, and obeys the lamps when that costs no typing.
#[derive(Clone, Default)]
struct Typist {
    sent: Vec<String>,
    has_draft: bool,
    ticks_locked_out: usize,
}

impl Typist {
    /// Takes one step, unless the draft has been lost.
    fn act(&mut self, sim: &mut Simulation, station: usize, may_send: bool) -> Result<(), String> {
        let is_locked = sim.is_lit(station, "keyboard-lock");
        let is_answered = |sim: &Simulation| sim.text(station).contains(&receipt(&self.sent));
        if self.has_draft {
            if is_locked || may_send && sim.text(station).matches(ENTRY).count() <= self.sent.len()
            {
                return Err(format!("the draft was taken from:\n{}", sim.text(station)));
            }
            if may_send {
                sim.press(station, "send");
                self.sent.push(ENTRY.to_owned());
                self.has_draft = false;
            }
        } else if is_locked {
            // With no polls, nothing else repeats a message or makes up for a lost EOT.
            if sim.is_lit(station, "retransmit") {
                _ = sim.try_press(station, "send");
            } else if is_answered(sim) {
                self.ticks_locked_out += TICKS_TO_ACT;
                if self.ticks_locked_out > OUTAGE_TICKS + RECOVERY_TICKS {
                    sim.press(station, "keyboard");
                }
            }
        } else if self.sent.len() < ENTRIES && is_answered(sim) {
            sim.type_text(station, ENTRY);
            self.has_draft = true;
            self.ticks_locked_out = 0;
        } else if sim.is_lit(station, "receive-alarm") {
            sim.press(station, "receive");
        }
        Ok(())
    }

    fn is_done(&self, sim: &Simulation, station: usize) -> bool {
        self.sent.len() == ENTRIES && sim.text(station).contains(&receipt(&self.sent))
    }
}

/// A unit and a host, and what is on its way to each.
struct Bench {
    sim: Simulation,
    host: Host,
    io: Io,
    to_unit: Vec<u8>,
    to_host: Vec<u8>,
}

impl Bench {
    fn tick(&mut self, outage: Option<Outage>) {
        if outage == Some(Outage::LineCut) {
            self.to_unit.clear();
            self.to_host.clear();
        }
        let is_carried = outage != Some(Outage::LineStalled);
        let to_unit = is_carried && outage != Some(Outage::UnitStopped);
        let to_unit = if to_unit { take(&mut self.to_unit) } else { Vec::new() };
        if outage != Some(Outage::HostStopped) {
            self.io.advance(self.io.now() + TICK);
            for code in if is_carried { take(&mut self.to_host) } else { Vec::new() } {
                self.host.handle_line(&mut self.io, LineEvent::Received(code));
            }
            self.host.handle_timeout(&mut self.io);
            for effect in self.io.drain_effects() {
                if let Effect::Send(codes) = effect {
                    self.to_unit.extend(codes);
                }
            }
            self.host.handle_line(&mut self.io, LineEvent::Drained);
        }
        if outage != Some(Outage::UnitStopped) {
            self.sim.feed(&to_unit);
            self.sim.wait(TICK);
            self.to_host.extend(self.sim.take_sent());
        }
    }
}

/// Has each typist make the entries, with an outage from tick `start`, and returns the ticks
/// taken. Those who `hold_drafts` send nothing from then until long after it.
fn run(
    sim: Simulation,
    procedure: Procedure,
    (outage, start): (Outage, usize),
    hold_drafts: bool,
) -> Result<usize, String> {
    let ledger = Ledger::default();
    let monitors = sim.engine.terminal().station_count();
    let host = host(procedure, monitors as u8, &ledger);
    let io = Io::new(Time::START, Pace::Real);
    let mut bench = Bench { sim, host, io, to_unit: Vec::new(), to_host: Vec::new() };
    bench.host.handle_line(&mut bench.io, LineEvent::Connected);
    let mut typists = vec![Typist::default(); monitors];
    for tick in 0..start + 10 * OUTAGE_TICKS {
        let is_within = |ticks| (start..start + ticks).contains(&tick);
        let outage = is_within(OUTAGE_TICKS).then_some(outage);
        bench.tick(outage);
        if outage == Some(Outage::UnitStopped) || tick % TICKS_TO_ACT != 0 {
            continue;
        }
        let may_send = !(hold_drafts && is_within(OUTAGE_TICKS + RECOVERY_TICKS));
        for (station, typist) in typists.iter_mut().enumerate() {
            typist.act(&mut bench.sim, station, may_send)?;
        }
        let accounts = ledger.0.borrow();
        let pairs = || typists.iter().zip(accounts.iter());
        if pairs().any(|(typist, account)| !typist.sent.starts_with(&account.entries)) {
            return Err("an entry was doubled or changed".to_owned());
        }
        if typists.iter().enumerate().all(|(station, it)| it.is_done(&bench.sim, station)) {
            return Ok(tick);
        }
    }
    Err(format!("an entry or its answer was lost:\n{}", bench.sim.text(0)))
}

fn sweep(terminal: &str, procedure: Procedure) {
    use Outage::{HostStopped, LineCut, LineStalled, UnitStopped};
    // Unpaced, a frame takes one tick. Paced, the outages also fall inside frames.
    for (sim, step) in [(Simulation::fast as fn(&str) -> Simulation, 1), (Simulation::new, 5)] {
        let length = run(sim(terminal), procedure, (LineCut, 10_000), false).unwrap();
        for outage in [UnitStopped, HostStopped, LineStalled, LineCut] {
            for start in (0..length).step_by(step) {
                // Typists who hold their drafts and those who do not take turns, to save time.
                let outcome = run(sim(terminal), procedure, (outage, start), start % 2 == 0);
                if let Err(problem) = outcome {
                    panic!("{outage:?} from tick {start}, in steps of {step}: {problem}");
                }
            }
        }
    }
}

#[test]
fn a_polled_monitor_keeps_its_draft_and_each_entry_arrives_once() {
    sweep("b9353", Procedure::Multipoint);
}

#[test]
fn so_do_monitors_that_share_a_polled_line() {
    sweep("b9353 memory=250+762", Procedure::Multipoint);
}

#[test]
fn so_does_a_monitor_on_a_point_to_point_line() {
    sweep("b9353-point-to-point", Procedure::PointToPoint);
}

#[test]
fn so_do_monitors_on_an_addressed_line() {
    sweep("b9353 memory=250+762 procedure=addressed", Procedure::Addressed);
}
