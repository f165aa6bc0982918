//! The master's answer to each message (3.8.2).

use super::configuration::Options;
use super::devices::{DeviceIndex, Devices};
use super::printer::Printer;
use super::write::Write;
use crate::protocol::mode4::status::{self, ABSENT, DeviceKind};
use crate::protocol::mode4::{
    COLUMNS, Code, Codes, Control, Damaged, DeviceAddress, Frame, Sequence, WriteKind,
};
use crate::terminal::ascii::DEL;
use crate::terminal::{Io, NoteKind, Station};

/// How a message is answered.
#[derive(Debug)]
enum Reply {
    Acknowledge,
    Read(DeviceAddress, Vec<u8>),
    NothingToRead,
    Busy,
    /// With the reason, for the line monitor.
    Error(&'static str),
}

#[derive(Debug)]
pub(super) struct Controller {
    options: Options,
    /// That of the last good write to any device (3.8.2.3.4; one bit for all is inferred).
    sequence: Sequence,
}

impl Controller {
    pub(super) fn new(options: Options) -> Self {
        Self { options, sequence: Sequence::default() }
    }

    pub(super) fn answer(&mut self, io: &mut Io, devices: &mut Devices, frame: &Frame) {
        let reply = self.carry_out(io, devices, frame);
        match reply {
            Reply::Error(why) => io.note_received(NoteKind::Error, format_args!("{frame}: {why}")),
            Reply::NothingToRead => io.note_received(NoteKind::Idle, frame),
            _ => io.note_received(NoteKind::Message, frame),
        }
        self.send(io, frame.device, reply);
    }

    pub(super) fn answer_damaged(&self, io: &mut Io, devices: &mut Devices, damaged: &Damaged) {
        io.note_received(NoteKind::Error, damaged);
        let device = damaged.device().unwrap_or(DeviceAddress::CONTROLLER);
        let reply = self.carry_out_damaged(devices, device, damaged);
        self.send(io, device, reply.unwrap_or(Reply::Error("damaged")));
    }

    fn send(&self, io: &mut Io, addressed: DeviceAddress, reply: Reply) {
        let (kind, remark) = match reply {
            Reply::NothingToRead => (NoteKind::Idle, ""),
            Reply::Busy => (NoteKind::Retry, ": the device is busy"),
            Reply::Error(_) => (NoteKind::Retry, ""),
            Reply::Acknowledge | Reply::Read(..) => (NoteKind::Message, ""),
        };
        let (device, control, data) = match reply {
            Reply::Acknowledge => (addressed, Control::Acknowledge, Vec::new()),
            Reply::Read(device, data) => (device, Control::Read, data),
            // The site rejects a poll, whichever device it named (3.8.1.1.4).
            Reply::NothingToRead => (DeviceAddress::CONTROLLER, Control::Reject, Vec::new()),
            Reply::Busy => (addressed, Control::Reject, Vec::new()),
            Reply::Error(_) => (addressed, Control::Error, Vec::new()),
        };
        let frame =
            Frame { site: self.options.site, device, sequence: self.sequence, control, data };
        io.note_sent(kind, format_args!("{frame}{remark}"));
        if self.options.pads_all_with_del {
            io.send([frame.encode_unpadded(), vec![DEL]].concat());
        } else {
            io.send(frame.encode());
        }
    }

    fn carry_out(&mut self, io: &mut Io, devices: &mut Devices, frame: &Frame) -> Reply {
        match (frame.control, devices.find(frame.device)) {
            (Control::Acknowledge | Control::Reject | Control::Error | Control::Read, _) => {
                Reply::Error("only a terminal sends that")
            }
            (Control::Status(mode), _) if mode != self.options.mode => {
                Reply::Error("the mode switch is set the other way")
            }
            (control, _) if frame.device == DeviceAddress::CONTROLLER => {
                self.for_site(devices, control)
            }
            (_, None) => Reply::Error("no such device"),
            (Control::Configuration, Some(_)) => Reply::Error("that must go to device 140"),
            (Control::Poll, Some(_)) => self.poll(devices, [frame.device]),
            (Control::Status(_), Some(device)) => {
                Reply::Read(frame.device, vec![devices.status(device)])
            }
            (Control::Alert, Some(device)) => {
                devices.alert(io.now(), device);
                Reply::Acknowledge
            }
            (Control::Write(kind), Some(device)) => self.write(io, devices, device, kind, frame),
        }
    }

    fn for_site(&self, devices: &Devices, control: Control) -> Reply {
        let answering = || DeviceAddress::all().map(|address| devices.find(address));
        let data = match control {
            Control::Poll => return self.poll(devices, DeviceAddress::all()),
            Control::Configuration => answering()
                .map(|device| {
                    device.and_then(|it| devices.kind(it)).map_or(ABSENT, DeviceKind::code)
                })
                .collect(),
            Control::Status(_) => {
                let site = status::site_word(self.options.rows, devices.printer_buffers());
                let words = answering()
                    .map(|device| device.map_or(ABSENT, |device| devices.status(device)));
                [site].into_iter().chain(words).collect()
            }
            _ => return Reply::Error("that must go to a display or a printer"),
        };
        Reply::Read(DeviceAddress::CONTROLLER, data)
    }

    /// Reads the first of these devices that has a request (the order is inferred).
    fn poll(&self, devices: &Devices, addresses: impl IntoIterator<Item = DeviceAddress>) -> Reply {
        let read = |address| Some(self.read(address, devices.read(devices.find(address)?)?));
        addresses.into_iter().find_map(read).unwrap_or(Reply::NothingToRead)
    }

    fn read(&self, device: DeviceAddress, codes: Vec<Code>) -> Reply {
        Reply::Read(device, Code::spell(codes, self.options.mode))
    }

    fn write(
        &mut self,
        io: &mut Io,
        devices: &mut Devices,
        device: DeviceIndex,
        kind: WriteKind,
        frame: &Frame,
    ) -> Reply {
        let write = Write::new(kind, &frame.data);
        if !self.fits(device, &frame.data) {
            conclude_damaged(devices, device, &write);
            return Reply::Error("more than a page of data");
        }
        if devices.is_busy(device) {
            return Reply::Busy;
        }
        self.sequence = frame.sequence;
        let mut reply = Reply::Acknowledge;
        match device {
            _ if kind == WriteKind::Diagnostic => {
                reply = self.read(frame.device, self.echo(devices, device, &frame.data));
            }
            DeviceIndex::Display(index) => devices.displays[index].store(&write),
            DeviceIndex::Printer(index) => devices.printers[index].write(io, kind, &frame.data),
        }
        if let DeviceIndex::Display(index) = device {
            devices.displays[index].conclude(&write);
            if let Some(station) = index.checked_sub(devices.first_shown())
                && let Some(extent) = write.extent()
            {
                io.show_page(Station(station), extent);
            }
        }
        reply
    }

    /// Does what a damaged write still does. A diagnostic one has an answer of its own,
    /// since its purpose is to show the damage (3.8.1.1.10).
    fn carry_out_damaged(
        &self,
        devices: &mut Devices,
        address: DeviceAddress,
        damaged: &Damaged,
    ) -> Option<Reply> {
        let Control::Write(kind) = damaged.control()? else { return None };
        let device = devices.find(address)?;
        let data = &damaged.data;
        let is_echoed =
            kind == WriteKind::Diagnostic && damaged.is_whole() && self.fits(device, data);
        if devices.is_busy(device) {
            return is_echoed.then_some(Reply::Busy);
        }
        let reply = is_echoed.then(|| self.read(address, self.echo(devices, device, data)));
        conclude_damaged(devices, device, &Write::new(kind, data));
        reply
    }

    /// Stores a diagnostic write, and reads it back.
    fn echo(&self, devices: &mut Devices, device: DeviceIndex, data: &[u8]) -> Vec<Code> {
        let DeviceIndex::Display(index) = device else {
            return Printer::echo(data, self.options.mode);
        };
        devices.displays[index].echo(&Write::new(WriteKind::Diagnostic, data))
    }

    /// Whether a write's data fits the buffer (3.8.2.3.4).
    /// That an ESC pair takes one place, and time fill none, is inferred.
    fn fits(&self, device: DeviceIndex, data: &[u8]) -> bool {
        let places = self.options.rows * COLUMNS;
        let takes_place = |&code: &Code| match code {
            Code::E2 => matches!(device, DeviceIndex::Display(_)),
            _ => code.is_defined(),
        };
        data.len() <= places || Codes::new(data).filter(takes_place).count() <= places
    }
}

fn conclude_damaged(devices: &mut Devices, device: DeviceIndex, write: &Write<'_>) {
    if let DeviceIndex::Display(index) = device
        && !devices.is_busy(device)
    {
        devices.displays[index].conclude_damaged(write);
    }
}
