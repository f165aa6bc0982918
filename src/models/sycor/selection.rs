//! The sequence after JOB SELECT: a mode, then a device or a space for each role (Job Selection).

use super::alert::Alert;
use super::device_codes::{Device, InputDevice, OutputDevice};
use super::switches::Options;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Formatted,
    Batch,
    Search,
    Unattended,
}

/// What a device is chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Program,
    Input,
    FirstOutput,
    SecondOutput,
}

impl Role {
    pub(super) const ALL: [Self; 4] =
        [Self::Program, Self::Input, Self::FirstOutput, Self::SecondOutput];
}

/// A selection, whole or as far as it has been keyed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Selection {
    pub(super) mode: Option<Mode>,
    devices: [Option<Device>; 4],
    /// The roles that have yet to be keyed.
    to_key: &'static [Role],
}

impl Selection {
    /// Job F with no devices (inferred).
    pub(super) fn at_power_on() -> Self {
        Self { mode: Some(Mode::Formatted), ..Self::default() }
    }

    pub(super) fn device(&self, role: Role) -> Option<Device> {
        self.devices[role as usize]
    }

    pub(super) fn assign(&mut self, role: Role, device: Option<Device>) {
        self.devices[role as usize] = device;
    }

    pub(super) fn next_role(&self) -> Option<Role> {
        self.to_key.first().copied()
    }

    /// The cassette or card reader in a role.
    pub(super) fn input(&self, role: Role) -> Option<InputDevice> {
        self.device(role)?.as_input()
    }

    /// The cassettes and printer among the two outputs.
    pub(super) fn outputs(&self) -> [Option<OutputDevice>; 2] {
        [Role::FirstOutput, Role::SecondOutput].map(|role| self.device(role)?.as_output())
    }

    pub(super) fn has_output(&self) -> bool {
        self.outputs() != [None, None]
    }

    pub(super) fn uses_line(&self) -> bool {
        self.mode == Some(Mode::Unattended) || self.devices.contains(&Some(Device::Line))
    }

    /// The selection after one more character (MOD for a wrong one is inferred).
    pub(super) fn extended(mut self, code: u8, options: &Options) -> Result<Self, Alert> {
        if self.mode.is_none() {
            let (mode, to_key): (_, &[Role]) = match code {
                b'F' => (Mode::Formatted, &Role::ALL),
                b'B' => (Mode::Batch, &Role::ALL[1..]),
                b'S' => (Mode::Search, &Role::ALL[1..]),
                b'A' if options.unattended => (Mode::Unattended, &[]),
                _ => return Err(Alert::Mode),
            };
            return Ok(Self { mode: Some(mode), to_key, ..self });
        }
        let (&role, rest) = self.to_key.split_first().ok_or(Alert::Mode)?;
        if code != b' ' {
            let device =
                Device::from_code(code).filter(|&it| options.has(it) && self.allows(role, it));
            self.assign(role, Some(device.ok_or(Alert::Mode)?));
        }
        Ok(Self { to_key: rest, ..self })
    }

    /// The line serves only a batch, and no device has two of the data roles (inferred).
    fn allows(&self, role: Role, device: Device) -> bool {
        let suits = match (device, role) {
            (Device::Line, Role::Input | Role::FirstOutput) => self.mode == Some(Mode::Batch),
            (_, Role::Program | Role::Input) => device.as_input().is_some(),
            (_, Role::FirstOutput | Role::SecondOutput) => device.as_output().is_some(),
        };
        let is_taken = [Role::Input, Role::FirstOutput].map(|role| self.device(role));
        suits && !is_taken.contains(&Some(device))
    }
}
