//! The processor (Control Logic), which holds the job and passes it the line's messages and the
//! time.

use super::alert::Alert;
use super::conflicts;
use super::display::Display;
use super::jobs::{self, Formatted, Job};
use super::machine::Machine;
use super::recovery::Recovery;
use super::status::Status;
use super::tape_keys::TapeOperation;
use crate::protocol::bisync::{Damage, Message, PortEvent, Received, Selector};
use crate::terminal::{Io, LineEvent, Peer, PictureSource, Settings, SwitchError, Time, earliest};

pub(super) struct Sycor {
    pub(super) machine: Machine,
    /// `None` while one is being selected.
    pub(super) job: Option<Box<dyn Job>>,
    pub(super) tape_operation: Option<TapeOperation>,
    pub(super) recovery: Recovery,
    pub(super) last_drawn: PictureSource<(Status, Display)>,
    /// What is wrong with the switches, until the user has been told.
    warnings: Vec<&'static str>,
}

impl Sycor {
    pub(super) fn new(settings: &Settings) -> Result<Self, SwitchError> {
        conflicts::check(settings)?;
        let warnings = conflicts::warnings(settings);
        let job = Some(Box::new(Formatted::default()) as Box<dyn Job>);
        Ok(Self {
            machine: Machine::new(settings)?,
            job,
            tape_operation: None,
            recovery: Recovery::None,
            last_drawn: PictureSource::UNKNOWN,
            warnings,
        })
    }

    fn receive(&mut self, io: &mut Io, received: Received) -> Result<(), Alert> {
        let link = &mut self.machine.link;
        let is_eot = matches!(received, Ok(Message::Eot) | Err(Damage::CutShort));
        let is_after_eot = std::mem::replace(&mut link.is_after_eot, is_eot);
        let is_on_line = self.job.as_ref().is_some_and(|job| job.is_on_line());
        let is_monitoring = link.port.is_multipoint() && !is_on_line;
        match (received, &mut self.job) {
            // DLE EOT ends the call at once (Disconnect). That it does so in any job is inferred.
            (Ok(Message::Disconnect), _) if is_after_eot || !is_monitoring => {
                let outcome = self.lose_line(io);
                self.machine.link.hang_up(io);
                return outcome;
            }
            (Ok(Message::Call { address, selector }), _) if is_monitoring && is_after_eot => {
                self.answer_call(io, address, selector);
            }
            (Ok(Message::Eot) | Err(_), _) if is_monitoring => {}
            (Ok(_), _) if is_monitoring => link.port.ignore(io, "this station was not called"),
            (received, Some(job)) => return job.receive(io, &mut self.machine, received),
            (received, None) => {
                jobs::decline(io, &mut self.machine, &received, jobs::NO_RECEIVING_JOB);
            }
        }
        Ok(())
    }

    /// A capital address polls, a small one selects, and NAK means not ready (Multipoint
    /// Communications).
    fn answer_call(&mut self, io: &mut Io, address: u8, code: u8) {
        let machine = &mut self.machine;
        if address.to_ascii_uppercase() != machine.options.address {
            return machine.link.port.ignore(io, "another station's address");
        }
        let is_poll = address.is_ascii_uppercase();
        let selector = Selector::from_code(code).filter(|it| it.is_source() == is_poll);
        let reason = match (selector, &mut self.job) {
            (Some(selector), Some(job)) => return job.answer_call(io, machine, selector),
            (Some(_), None) => "a job is being selected",
            (None, _) => "no such device code",
        };
        machine.link.port.send_because(io, &Message::Nak, reason);
    }

    fn lose_line(&mut self, io: &mut Io) -> Result<(), Alert> {
        let outcome =
            self.job.as_mut().map_or(Ok(()), |job| job.line_closed(io, &mut self.machine));
        self.machine.link.end_call();
        outcome
    }

    fn job_deadline(&self) -> Option<Time> {
        self.job.as_ref()?.deadline(&self.machine)
    }

    fn idle_deadline(&self) -> Option<Time> {
        self.machine.link.idle_deadline().filter(|_| self.machine.switches.auto_disconnect)
    }
}

impl Peer for Sycor {
    fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
        let outcome = match self.machine.link.port.handle(io, event) {
            None => return,
            Some(PortEvent::Received(received)) => self.receive(io, received),
            Some(PortEvent::Closed) => self.lose_line(io),
            Some(PortEvent::Opened) => {
                if let Some(job) = &mut self.job {
                    job.line_opened(io, &mut self.machine);
                }
                Ok(())
            }
        };
        self.machine.report(io, outcome);
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        let now = io.now();
        let is_due = |deadline: Option<Time>| deadline.is_some_and(|due| due <= now);
        self.warnings.drain(..).for_each(|warning| io.warn(warning));
        self.machine.devices.handle_timeout(io);
        if let Some(job) = self.job.as_deref_mut() {
            let machine = &mut self.machine;
            if let Some(operation) = self.tape_operation.take_if(|it| it.done_at <= now) {
                let area = job.screen_area(machine);
                let outcome = operation.finish(machine, area);
                machine.report(io, outcome);
            }
            if is_due(job.deadline(machine)) {
                let outcome = job.handle_timeout(io, machine);
                machine.report(io, outcome);
            }
        }
        if is_due(self.idle_deadline()) {
            self.machine.link.hang_up(io);
        }
    }

    fn deadline(&self) -> Option<Time> {
        let tape_operation = self.tape_operation.as_ref().map(|it| it.done_at);
        let devices = self.machine.devices.deadline();
        let warnings = (!self.warnings.is_empty()).then_some(Time::START);
        earliest([warnings, devices, tape_operation, self.job_deadline(), self.idle_deadline()])
    }
}
