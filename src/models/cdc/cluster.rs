//! The cluster as the rest of the program sees it: one line, several displays, and timers.

use std::ops::Range;
use std::time::Duration;

use super::configuration::{Configuration, PrinterControls};
use super::controller::Controller;
use super::devices::{Devices, MASTER};
use super::keys::{Action, Lamp};
use super::printer::Printer;
use super::switches::{LINE_SPACING, PRINTER_POWER, PRINTER_READY};
use crate::protocol::mode4::{Arrival, Code, Control, LONGEST_PAUSE, Receiver};
use crate::terminal::{
    Fit, Io, KeyId, Keystroke, LampId, Light, LineEvent, NoteKind, Peer, PrinterSpec, Refusal,
    Screen, Settings, Station, SwitchSpec, Terminal, Time, earliest,
};

/// How long the master's CONNECT lamp is lit for a poll, and then dark (3.3.1.4.1.1).
const BLINK: Duration = Duration::from_millis(100);

const NO_SUCH_KEY: Refusal = Refusal::new("This keyboard has no such key");

#[derive(Debug, Default)]
struct ConnectLamp {
    lit_until: Option<Time>,
    dark_until: Time,
}

impl ConnectLamp {
    fn blink(&mut self, from: Time) {
        if from >= self.dark_until {
            *self = Self { lit_until: Some(from + BLINK), dark_until: from + 2 * BLINK };
        }
    }
}

/// When the message under way began, and when its last character came.
#[derive(Clone, Copy, Debug)]
struct Reception {
    began: Time,
    last_heard: Time,
}

#[derive(Debug)]
pub(super) struct Cluster {
    devices: Devices,
    controller: Controller,
    receiver: Receiver,
    reception: Option<Reception>,
    connect_lamp: ConnectLamp,
    /// The next deadline but for the line's, kept because it is asked for at every character.
    next_due: Option<Time>,
}

impl Cluster {
    pub(super) fn new(configuration: Configuration) -> Self {
        let options = configuration.options;
        let devices = Devices::new(configuration);
        Self {
            next_due: earliest(devices.displays.iter().map(|display| display.next_alarm())),
            devices,
            controller: Controller::new(options),
            receiver: Receiver::new(options.site),
            reception: None,
            connect_lamp: ConnectLamp::default(),
        }
    }

    fn unit(&self, station: Station) -> usize {
        self.devices.first_shown() + station.0
    }

    fn answer(&mut self, io: &mut Io, arrival: Arrival) {
        let reception = self.reception.take();
        match arrival {
            Arrival::Ignored(why) => io.note_received(NoteKind::Idle, why),
            _ if !self.devices.is_on_line(MASTER) => io.note_received(
                NoteKind::Error,
                format_args!("{arrival}: the master shows SWITCH ERROR or is testing itself"),
            ),
            Arrival::Damaged(damaged) => {
                self.controller.answer_damaged(io, &mut self.devices, &damaged);
            }
            Arrival::Good(frame) => {
                self.controller.answer(io, &mut self.devices, &frame);
                if frame.control == Control::Poll && self.unit(Station(0)) == MASTER {
                    self.connect_lamp.blink(reception.map_or(io.now(), |it| it.began));
                }
            }
        }
        self.run(io);
    }

    /// Follows up whatever has just happened.
    fn run(&mut self, io: &mut Io) {
        self.connect_lamp.lit_until.take_if(|until| *until <= io.now());
        self.next_due = earliest([self.devices.run(io), self.connect_lamp.lit_until]);
    }

    fn act(&mut self, io: &mut Io, station: Station, keystroke: Keystroke) -> Result<(), Refusal> {
        let unit = self.unit(station);
        let action = Action::of(keystroke).ok_or(NO_SUCH_KEY)?;
        self.devices.displays[unit].press(action)?;
        match action {
            Action::Restart => self.restart(io, unit),
            Action::Send(_) => io.show_entry(station, self.devices.displays[unit].entry()),
            _ => {}
        }
        self.run(io);
        Ok(())
    }

    fn restart(&mut self, io: &mut Io, unit: usize) {
        self.devices.restart(unit);
        if unit == MASTER {
            let options = self.devices.configuration.options;
            self.controller = Controller::new(options);
            self.receiver = Receiver::new(options.site);
            self.reception = None;
            self.connect_lamp = ConnectLamp::default();
            io.cancel_send();
        }
    }

    fn carrier_deadline(&self) -> Option<Time> {
        self.reception.map(|reception| reception.last_heard + LONGEST_PAUSE)
    }
}

impl Peer for Cluster {
    fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
        if let Some(arrival) = self.receiver.handle(event) {
            self.answer(io, arrival);
        } else if self.receiver.is_addressed() && event != LineEvent::Drained {
            let began = self.reception.map_or(io.now(), |reception| reception.began);
            self.reception = Some(Reception { began, last_heard: io.now() });
        }
    }

    fn handle_timeout(&mut self, io: &mut Io) {
        if self.carrier_deadline().is_some_and(|due| due <= io.now())
            && let Some(arrival) = self.receiver.cut_off()
        {
            self.answer(io, arrival);
        }
        self.run(io);
    }

    fn deadline(&self) -> Option<Time> {
        earliest([self.next_due, self.carrier_deadline()])
    }
}

impl Terminal for Cluster {
    fn press(&mut self, io: &mut Io, station: Station, key: KeyId) -> Result<(), Refusal> {
        self.act(io, station, Keystroke::Key(key))
    }

    fn type_character(
        &mut self,
        io: &mut Io,
        station: Station,
        character: char,
    ) -> Result<(), Refusal> {
        self.act(io, station, Keystroke::Character(character))
    }

    fn has_character(&self, character: char) -> bool {
        Code::from_character(character).is_some()
    }

    fn entered_for(&self, station: Station, character: char) -> char {
        let page = &self.devices.displays[self.unit(station)].page;
        let entered = Code::from_character(character).map(|code| page.in_character_set(code));
        entered.and_then(Code::character).unwrap_or(character)
    }

    fn has_fields(&self, station: Station) -> bool {
        self.devices.displays[self.unit(station)].page.has_tab_stop_ahead()
    }

    fn is_keyboard_locked(&self, station: Station) -> bool {
        let display = &self.devices.displays[self.unit(station)];
        display.is_locked() || !display.is_working()
    }

    fn has_unsent_message(&self, station: Station) -> bool {
        self.devices.displays[self.unit(station)].requests_read()
    }

    fn fit(&self, station: Station, keystroke: Keystroke) -> Fit {
        match Action::of(keystroke) {
            Some(Action::Edit(code)) => self.devices.displays[self.unit(station)].page.fit(code),
            _ => Fit::Fits,
        }
    }

    fn move_switch(
        &mut self,
        io: &mut Io,
        station: Station,
        moved: &SwitchSpec,
        settings: &Settings,
    ) {
        let Some(index) = self.devices.nearest_printer(self.unit(station)) else { return };
        let moved_to = PrinterControls::read(settings);
        let mut controls = self.devices.printers[index].controls();
        if *moved == PRINTER_POWER.spec {
            controls.has_power = moved_to.has_power;
        } else if *moved == PRINTER_READY.spec {
            controls.has_paper = moved_to.has_paper;
        } else if *moved == LINE_SPACING.spec {
            controls.is_double_spaced = moved_to.is_double_spaced;
        }
        self.devices.set_printer_controls(io, index, controls);
        self.run(io);
    }

    fn switch_position(&self, station: Station, switch: &SwitchSpec) -> Option<&'static str> {
        let printer = &self.devices.printers[self.devices.nearest_printer(self.unit(station))?];
        let on_or_off = |is_on| if is_on { "on" } else { "off" };
        if *switch == PRINTER_POWER.spec {
            Some(on_or_off(printer.controls().has_power))
        } else if *switch == PRINTER_READY.spec {
            Some(on_or_off(printer.controls().has_paper))
        } else if *switch == LINE_SPACING.spec {
            Some(if printer.controls().is_double_spaced { "2" } else { "1" })
        } else {
            None
        }
    }

    fn draw(&self, station: Station, screen: &mut Screen) {
        self.devices.displays[self.unit(station)].page.draw(screen);
    }

    fn take_changed_rows(&mut self, station: Station) -> Option<Range<usize>> {
        let unit = self.unit(station);
        let display = &mut self.devices.displays[unit];
        display.last_drawn.changed_rows(display.page.clone())
    }

    fn lamp(&self, station: Station, lamp: LampId) -> Light {
        let unit = self.unit(station);
        let display = &self.devices.displays[unit];
        match Lamp::from_id(lamp) {
            Some(Lamp::Connect) if unit == MASTER => self.connect_lamp.lit_until.is_some().into(),
            // A slave's blinks for as long as the master scans it (3.3.1.4.1.2).
            Some(Lamp::Connect) if self.devices.is_on_line(unit) => Light::Flashing,
            Some(Lamp::Alert) => display.is_alerted().into(),
            Some(Lamp::KeyboardLocked) => display.is_locked().into(),
            Some(Lamp::Protect) => display.page.is_protecting().into(),
            Some(Lamp::Connect) | None => Light::Off,
        }
    }

    fn station_count(&self) -> usize {
        self.devices.displays.len() - self.devices.first_shown()
    }

    fn station_name(&self, station: Station) -> String {
        self.devices.displays[self.unit(station)].address.to_string()
    }

    fn wants_attention(&self, station: Station) -> bool {
        self.devices.displays[self.unit(station)].wants_attention()
    }

    fn printers(&self) -> Vec<PrinterSpec> {
        self.devices.printers.iter().map(Printer::spec).collect()
    }
}
