//! The two addresses of a message, and the sequence bit that is part of the second (3.8.1.1.3,
//! 3.8.1.1.4).

use std::fmt;
use std::ops::Not;

const SEQUENCE_BIT: u8 = 0o020;

/// A cluster's address on its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SiteAddress(pub(crate) u8);

impl fmt::Display for SiteAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:03o}", self.0)
    }
}

/// An address within a cluster, from 140 to 157.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DeviceAddress(u8);

impl DeviceAddress {
    /// The controller, which stands for the whole site.
    pub(crate) const CONTROLLER: Self = Self(0o140);
    /// The master's own display.
    pub(crate) const MASTER: Self = Self(0o141);
    const LAST: Self = Self(0o157);
    /// How many displays and printers a site can have.
    pub(crate) const COUNT: usize = (Self::LAST.0 - Self::CONTROLLER.0) as usize;

    /// Reads an address that a user wrote.
    pub(crate) fn parse(octal: &str) -> Option<Self> {
        Self::new(u8::from_str_radix(octal, 8).ok()?)
    }

    fn new(address: u8) -> Option<Self> {
        (Self::CONTROLLER.0..=Self::LAST.0).contains(&address).then_some(Self(address))
    }

    /// The addresses of displays and printers, rising.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (Self::MASTER.0..=Self::LAST.0).map(Self)
    }

    pub(crate) fn next(self) -> Option<Self> {
        Self::new(self.0 + 1)
    }

    /// This address if it is odd, else the next.
    pub(crate) fn rounded_up_to_odd(self) -> Self {
        Self(self.0 | 1)
    }

    pub(super) fn from_line(code: u8) -> Option<(Self, Sequence)> {
        let sequence = if code & SEQUENCE_BIT == 0 { Sequence::Zero } else { Sequence::One };
        Some((Self::new(code & !SEQUENCE_BIT)?, sequence))
    }

    pub(super) fn to_line(self, sequence: Sequence) -> u8 {
        match sequence {
            Sequence::Zero => self.0,
            Sequence::One => self.0 | SEQUENCE_BIT,
        }
    }
}

impl fmt::Display for DeviceAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:03o}", self.0)
    }
}

/// Some of a cluster's addresses.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DeviceSet(u16);

impl DeviceSet {
    pub(crate) fn contains(self, device: DeviceAddress) -> bool {
        self.0 & Self::bit(device) != 0
    }

    fn bit(device: DeviceAddress) -> u16 {
        1 << (device.0 - DeviceAddress::CONTROLLER.0)
    }
}

impl FromIterator<DeviceAddress> for DeviceSet {
    fn from_iter<I: IntoIterator<Item = DeviceAddress>>(devices: I) -> Self {
        Self(devices.into_iter().fold(0, |bits, device| bits | Self::bit(device)))
    }
}

/// The bit by which a host learns whether a write was done: every reply repeats
/// that of the last write accepted (3.8.2.3.4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sequence {
    #[default]
    Zero,
    One,
}

impl Not for Sequence {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Zero => Self::One,
            Self::One => Self::Zero,
        }
    }
}
