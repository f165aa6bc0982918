//! The displays and printers of a cluster, and the printing that goes on between them (3.1.1).

use super::configuration::{Configuration, PrinterControls};
use super::display::Display;
use super::printer::Printer;
use super::unit::{Role, Unit};
use crate::protocol::mode4::status::DeviceKind;
use crate::protocol::mode4::{Code, DeviceAddress};
use crate::terminal::{Io, Time, earliest};

/// The master's place among the units.
pub(super) const MASTER: usize = 0;

/// What answers to an address, by its place in its list.
#[derive(Clone, Copy, Debug)]
pub(super) enum DeviceIndex {
    Display(usize),
    Printer(usize),
}

#[derive(Debug)]
pub(super) struct Devices {
    pub(super) configuration: Configuration,
    /// One for each of the configuration's units.
    pub(super) displays: Vec<Display>,
    /// By rising address.
    pub(super) printers: Vec<Printer>,
}

impl Devices {
    pub(super) fn new(configuration: Configuration) -> Self {
        let displays = configuration
            .units
            .iter()
            .map(|unit| Display::power_on(&configuration, unit))
            .collect();
        let fitted = |unit: &Unit| Some((unit.printer?, unit.printer_kind));
        let mut fitted: Vec<_> = configuration.units.iter().filter_map(fitted).collect();
        fitted.sort_by_key(|&(address, _)| address);
        let printers = fitted.into_iter().enumerate().map(|(index, (address, kind))| {
            Printer::new(address, index, kind, configuration.printer_controls)
        });
        Self { displays, printers: printers.collect(), configuration }
    }

    /// The first unit that the user can sit at.
    pub(super) fn first_shown(&self) -> usize {
        match self.configuration.own_role {
            Role::Master => MASTER,
            Role::Slave => MASTER + 1,
        }
    }

    pub(super) fn restart(&mut self, unit: usize) {
        self.displays[unit] =
            Display::power_on(&self.configuration, &self.configuration.units[unit]);
        if let Some(printer) = self.own_printer(unit) {
            self.printers[printer].restart();
        }
    }

    /// Whether the master is at work, and reaches this unit.
    pub(super) fn is_on_line(&self, unit: usize) -> bool {
        self.displays[MASTER].is_working()
            && self.displays[unit].is_working()
            && self.configuration.is_scanned(&self.configuration.units[unit])
    }

    /// What answers to an address. A printer is reached through its unit.
    pub(super) fn find(&self, address: DeviceAddress) -> Option<DeviceIndex> {
        self.configuration.units.iter().enumerate().find_map(|(index, unit)| {
            let is_display = unit.display == address;
            if !(is_display || unit.printer == Some(address)) || !self.is_on_line(index) {
                None
            } else if is_display {
                Some(DeviceIndex::Display(index))
            } else {
                self.own_printer(index)
                    .filter(|&it| self.printers[it].answers())
                    .map(DeviceIndex::Printer)
            }
        })
    }

    /// What a configuration read lists it as. A printer that is off is non-existent (3.8.1.3.7).
    pub(super) fn kind(&self, device: DeviceIndex) -> Option<DeviceKind> {
        match device {
            DeviceIndex::Display(_) => Some(DeviceKind::Display),
            DeviceIndex::Printer(index) => {
                let printer = &self.printers[index];
                printer.controls().has_power.then_some(DeviceKind::Printer(printer.carriage.kind))
            }
        }
    }

    /// The buffers are in the units (3.1.4), so that of a printer which is off counts too.
    pub(super) fn printer_buffers(&self) -> usize {
        self.printers.iter().filter(|printer| self.reaches(printer)).count()
    }

    /// Whether the unit that a printer is cabled to is on line.
    fn reaches(&self, printer: &Printer) -> bool {
        let unit =
            self.configuration.units.iter().position(|it| it.printer == Some(printer.address));
        unit.is_some_and(|unit| self.is_on_line(unit))
    }

    pub(super) fn status(&self, device: DeviceIndex) -> u8 {
        match device {
            DeviceIndex::Display(index) => self.displays[index].status(),
            DeviceIndex::Printer(index) => self.printers[index].status(),
        }
    }

    /// What the device has for a poll.
    pub(super) fn read(&self, device: DeviceIndex) -> Option<Vec<Code>> {
        match device {
            DeviceIndex::Display(index) => self.displays[index].read(),
            DeviceIndex::Printer(index) => self.printers[index].read(),
        }
    }

    pub(super) fn is_busy(&self, device: DeviceIndex) -> bool {
        match device {
            DeviceIndex::Display(index) => self.displays[index].is_busy(),
            DeviceIndex::Printer(index) => self.printers[index].is_busy(),
        }
    }

    pub(super) fn alert(&mut self, now: Time, device: DeviceIndex) {
        match device {
            DeviceIndex::Display(index) => self.displays[index].alert(now),
            DeviceIndex::Printer(index) => self.printers[index].alert(),
        }
    }

    /// The printer that is cabled to a unit.
    fn own_printer(&self, unit: usize) -> Option<usize> {
        let address = self.configuration.units[unit].printer?;
        self.printers.iter().position(|printer| printer.address == address)
    }

    /// The printer that a display prints on: the next above it (3.1.1).
    fn associated_printer(&self, unit: usize) -> Option<usize> {
        let display = self.displays[unit].address;
        let serves = |it: &Printer| it.address > display && self.reaches(it);
        self.printers.iter().position(serves).filter(|_| self.is_on_line(unit))
    }

    /// The printer that the operator of a unit would look after.
    pub(super) fn nearest_printer(&self, unit: usize) -> Option<usize> {
        self.own_printer(unit).or_else(|| self.associated_printer(unit))
    }

    pub(super) fn set_printer_controls(
        &mut self,
        io: &mut Io,
        printer: usize,
        controls: PrinterControls,
    ) {
        if let Some(display) = self.printers[printer].set_controls(io, controls)
            && let Some(DeviceIndex::Display(unit)) = self.find(display)
        {
            self.displays[unit].fail_print(io, Some(&self.printers[printer]));
        }
    }

    /// Does what is due and what has become possible, and says when it is next needed.
    pub(super) fn run(&mut self, io: &mut Io) -> Option<Time> {
        self.printers.iter_mut().for_each(|printer| printer.run(io));
        (0..self.displays.len()).for_each(|unit| self.serve_print_request(io, unit));
        // Nobody could silence the alarm of a master that is not shown.
        let first_shown = self.first_shown();
        let shown = &mut self.displays[first_shown..];
        shown.iter_mut().for_each(|display| display.sound_alarm(io));
        let alarms = shown.iter().map(Display::next_alarm);
        earliest(alarms.chain(self.printers.iter().map(Printer::deadline)))
    }

    fn serve_print_request(&mut self, io: &mut Io, unit: usize) {
        if !self.displays[unit].is_busy() {
            return;
        }
        let printer = self.associated_printer(unit).map(|index| &mut self.printers[index]);
        let display = &mut self.displays[unit];
        match printer {
            None => display.fail_print(io, None),
            Some(printer) if !printer.is_ready() => display.fail_print(io, Some(printer)),
            Some(printer) if printer.is_free() => {
                let codes = display.take_printout().unwrap_or_default();
                printer.print_page(io, codes, display.address);
            }
            Some(_) => {}
        }
    }
}
