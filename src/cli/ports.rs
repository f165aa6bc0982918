//! `glasshouse ports`.

use anyhow::Context;
use clap::Args;
use serialport::SerialPortType;

use super::table::table;
use crate::platform::port;
use crate::run::say;

#[derive(Debug, Args)]
pub(super) struct PortsArguments {}

pub(super) fn run(_: PortsArguments) -> anyhow::Result<()> {
    let mut ports = port::list().context("cannot list the serial ports")?;
    ports.sort_by(|a, b| a.port_name.cmp(&b.port_name));
    if ports.is_empty() {
        say("no serial ports found; plug in an adapter, or give a pty's path to --line");
    }
    table(ports.into_iter().map(|port| {
        let kind = match port.port_type {
            SerialPortType::UsbPort(usb) => {
                let names = [usb.manufacturer, usb.product].into_iter().flatten();
                format!("USB {:04x}:{:04x} {}", usb.vid, usb.pid, Vec::from_iter(names).join(" "))
            }
            SerialPortType::BluetoothPort => "Bluetooth".to_owned(),
            SerialPortType::PciPort | SerialPortType::Unknown => String::new(),
        };
        [port.port_name, kind]
    }))
}
