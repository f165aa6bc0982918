//! The computer's end of a Mode 4 line: it learns the cluster, polls it, and serves
//! an application to its displays and printers.

mod display;
mod link;
mod printer;
mod request;
mod rounds;
mod screenful;
mod survey;
#[cfg(test)]
mod tests;
mod typed;
mod update;
mod writes;

use self::display::Display;
use self::link::Link;
use self::printer::Printer;
use self::request::{Answer, Request};
use self::rounds::Rounds;
use self::screenful::Screenful;
use super::Protocol;
use super::application::{Application, Content, DisplayLimits, Page};
use crate::protocol::mode4::status::{self, DeviceKind, Flag};
use crate::protocol::mode4::{Control, DeviceAddress, DeviceSet, Equipment};
use crate::terminal::{Io, LineEvent, Station, Time, earliest};

/// How much the host knows of the cluster.
#[derive(Debug)]
enum Phase {
    AskingConfiguration,
    /// For the height of the displays, with the configuration codes in hand.
    AskingStatus(Vec<u8>),
    Serving,
}

pub(crate) struct Mode4Host {
    /// How many characters the line carries in a second.
    rate: usize,
    capitals_only: DeviceSet,
    link: Link,
    phase: Phase,
    rounds: Rounds,
    /// Who had the line last.
    turn: DeviceAddress,
    /// Every display ever seen, in the order of their stations. One that is away keeps its place.
    stations: Vec<DeviceAddress>,
    /// The devices that are there now, by rising address.
    displays: Vec<Display>,
    printers: Vec<Printer>,
}

impl Mode4Host {
    pub(crate) fn new(equipment: Equipment) -> Self {
        Self {
            rate: DisplayLimits::rate_of(equipment.character_time),
            capitals_only: equipment.capitals_only,
            link: Link::new(&equipment),
            phase: Phase::AskingConfiguration,
            rounds: Rounds::default(),
            turn: DeviceAddress::CONTROLLER,
            stations: Vec::new(),
            displays: Vec::new(),
            printers: Vec::new(),
        }
    }

    /// Takes up what came of the last request, and makes the next if one is due.
    fn advance(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
        outcome: Option<(Request, Answer)>,
    ) {
        if let Some((request, answer)) = outcome {
            self.conclude(io, application, &request, answer);
        }
        if self.link.is_free()
            && let Some(request) = self.next_request(io, application)
        {
            if request.is_write()
                && let Some(display) = self.display(request.device)
            {
                display.announce(io, &request);
            }
            self.link.ask(io, request);
        }
    }

    fn next_request(&mut self, io: &mut Io, application: &mut dyn Application) -> Option<Request> {
        let now = io.now();
        match self.phase {
            Phase::AskingConfiguration => {
                Some(Request::bare(DeviceAddress::CONTROLLER, Control::Configuration))
            }
            Phase::AskingStatus(_) => Some(Request::status(DeviceAddress::CONTROLLER)),
            Phase::Serving => {
                self.collect_content(io, application);
                self.finish_exchange(now).or_else(|| self.take_turns(now))
            }
        }
    }

    /// A display that has just been polled is written to before its operator can act again.
    fn finish_exchange(&mut self, now: Time) -> Option<Request> {
        let mut polled = self.displays.iter_mut().filter(|display| display.is_in_exchange());
        polled.find_map(|display| display.next_request(now, self.link.next_sequence()))
    }

    /// Gives the line to each device in turn, with the rounds of polls in the controller's place.
    fn take_turns(&mut self, now: Time) -> Option<Request> {
        let sequence = self.link.next_sequence();
        (0..=DeviceAddress::COUNT).find_map(|_| {
            let turn = self.turn.next().unwrap_or(DeviceAddress::CONTROLLER);
            self.turn = turn;
            match self.display(turn) {
                Some(display) => display.next_request(now, sequence),
                None if turn == DeviceAddress::CONTROLLER => self.rounds.next_request(now),
                None => self.printer(turn)?.next_request(now),
            }
        })
    }

    /// Asks the application on behalf of each display that has room for more.
    fn collect_content(&mut self, io: &mut Io, application: &mut dyn Application) {
        for display in &mut self.displays {
            let mut printer = self.printers.iter_mut().find(|it| it.device > display.device);
            application
                .note_printer(display.station, printer.as_ref().is_some_and(|it| it.is_behind()));
            let height = display.height();
            while display.has_room()
                && printer.as_ref().is_none_or(|printer| printer.has_room())
                && let Some(content) = application.poll_content(io.now(), display.station)
            {
                if let Some(printer) = &mut printer
                    && !matches!(content, Content::Print(_) | Content::Alarm)
                {
                    printer.end_report(display.station);
                }
                match (content, &mut printer) {
                    (Content::Page(page), _) => display.offer(Screenful::page(&page, height)),
                    (Content::Sheet(heading), _) => {
                        display.offer(Screenful::page(&Page::of(vec![heading]), height));
                    }
                    (Content::Form(form), _) => display.offer(Screenful::form(&form, height)),
                    (Content::Screen(screen), _) => display.offer(Screenful::exact(&screen)),
                    (Content::Alarm, _) => display.owes_alert = true,
                    // It has no card reader, and nothing is typed ahead on it.
                    (Content::ReadCards | Content::CallEnded, _) => {}
                    (Content::Print(lines), Some(printer)) => {
                        printer.offer(display.station, &lines);
                        application.note_printer(display.station, printer.is_behind());
                    }
                    (Content::Print(_), None) => {
                        let device = display.device;
                        io.warn(format_args!(
                            "Display {device} has no printer; its report is lost"
                        ));
                        break;
                    }
                }
            }
        }
    }

    fn conclude(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
        request: &Request,
        answer: Answer,
    ) {
        match answer {
            Answer::Restarted => self.phase = Phase::AskingConfiguration,
            Answer::Read(device, data) if request.control == Control::Poll => {
                if request.device == DeviceAddress::CONTROLLER {
                    self.rounds.ask_who_else_waits();
                }
                self.take_read(io, application, device, &data);
            }
            Answer::Read(DeviceAddress::CONTROLLER, data) => match &self.phase {
                Phase::AskingConfiguration => self.phase = Phase::AskingStatus(data),
                Phase::AskingStatus(codes) => {
                    let rows = status::rows(data.first().copied().unwrap_or_default());
                    self.adopt_configuration(io, application, &codes.clone(), rows);
                }
                Phase::Serving if self.lists_new_device(&data) => {
                    self.phase = Phase::AskingConfiguration;
                }
                Phase::Serving => self.rounds.take_status(&data),
            },
            Answer::Failed if request.device == DeviceAddress::CONTROLLER => {
                self.rounds.poll_again();
            }
            _ => self.conclude_for_device(io, application, request, &answer),
        }
    }

    /// Whether the site's status has a device that was away when the configuration was read.
    fn lists_new_device(&self, words: &[u8]) -> bool {
        let is_known = |device| {
            self.displays.iter().any(|it| it.device == device)
                || self.printers.iter().any(|it| it.device == device)
        };
        let mut devices = DeviceAddress::all().zip(words.iter().skip(1));
        devices.any(|(device, &word)| Flag::PRESENT.is_set_in(word) && !is_known(device))
    }

    fn conclude_for_device(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
        request: &Request,
        answer: &Answer,
    ) {
        let now = io.now();
        let sequence = !self.link.next_sequence();
        if let Some(display) = self.display(request.device) {
            display.conclude(io, request, answer, application);
        } else if let Some(printer) = self.printer(request.device) {
            printer.conclude(io, request, answer, sequence);
        }
        if request.is_write() && *answer == Answer::Acknowledged {
            self.rounds.note_activity(now);
        }
    }

    fn take_read(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
        device: DeviceAddress,
        data: &[u8],
    ) {
        if let Some(display) = self.displays.iter_mut().find(|it| it.device == device) {
            display.take_read(io.now(), data, application);
        } else if let Some(printer) = self.printer(device) {
            printer.take_read(io, data);
        } else {
            self.phase = Phase::AskingConfiguration;
        }
    }

    /// Takes on the devices that a configuration read listed, and has every screen drawn afresh.
    fn adopt_configuration(
        &mut self,
        io: &mut Io,
        application: &mut dyn Application,
        codes: &[u8],
        rows: usize,
    ) {
        let mut displays = std::mem::take(&mut self.displays);
        let mut printers = std::mem::take(&mut self.printers);
        for (device, &code) in DeviceAddress::all().zip(codes) {
            match DeviceKind::from_code(code) {
                Some(DeviceKind::Display) => {
                    let is_it = |it: &mut Display| it.device == device && it.height() == rows;
                    let known = displays.extract_if(.., is_it).next();
                    let display =
                        known.unwrap_or_else(|| Display::new(device, self.station(device), rows));
                    self.displays.push(display);
                }
                Some(DeviceKind::Printer(kind)) => {
                    let known = printers.extract_if(.., |it| it.is(device, kind)).next();
                    self.printers.push(known.unwrap_or_else(|| Printer::new(device, kind)));
                }
                None => {}
            }
        }
        for gone in printers.iter().filter(|printer| printer.has_unprinted()) {
            io.warn(format_args!("Printer {} has gone; its reports are lost", gone.device));
        }
        for display in &mut self.displays {
            let printer = self.printers.iter().find(|printer| printer.device > display.device);
            let limits = DisplayLimits {
                printer_columns: printer.map(Printer::columns),
                rate: self.rate,
                capitals_only: self.capitals_only.contains(display.device),
                ..screenful::limits(rows)
            };
            display.attach(io.now(), limits, application);
        }
        self.phase = Phase::Serving;
    }

    fn station(&mut self, device: DeviceAddress) -> Station {
        Station(self.stations.iter().position(|&seen| seen == device).unwrap_or_else(|| {
            self.stations.push(device);
            self.stations.len() - 1
        }))
    }

    fn display(&mut self, device: DeviceAddress) -> Option<&mut Display> {
        self.displays.iter_mut().find(|display| display.device == device)
    }

    fn printer(&mut self, device: DeviceAddress) -> Option<&mut Printer> {
        self.printers.iter_mut().find(|printer| printer.device == device)
    }
}

impl Protocol for Mode4Host {
    fn handle_line(&mut self, io: &mut Io, application: &mut dyn Application, event: LineEvent) {
        let outcome = self.link.handle_line(io, event);
        if event == LineEvent::Connected {
            self.phase = Phase::AskingConfiguration;
        }
        if outcome.is_some() || event == LineEvent::Connected {
            self.advance(io, application, outcome);
        }
    }

    fn handle_timeout(&mut self, io: &mut Io, application: &mut dyn Application) {
        let outcome = self.link.handle_timeout(io);
        self.advance(io, application, outcome);
    }

    /// Whatever else is waiting for its time is looked at with each round of polls.
    fn deadline(&self) -> Option<Time> {
        earliest([self.link.deadline(), self.link.is_free().then(|| self.rounds.next_round())])
    }
}
