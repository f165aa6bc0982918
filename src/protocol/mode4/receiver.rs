//! Finding messages in what the line brings, and checking them (3.8.2.1).

use std::fmt;

use super::code::GARBLED;
use super::frame::ODD_COLUMNS;
use super::{Control, DeviceAddress, Frame, SiteAddress};
use crate::terminal::LineEvent;
use crate::terminal::ascii::{DEL, ETX, SOH, SYN};

/// The most data kept of one message: twice what a page of nothing but ESC pairs takes.
pub(super) const MOST_DATA: usize = 8192;

/// How many SYNs must come before SOH.
const SYNS_NEEDED: u8 = 2;

/// A message that has ended.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Arrival {
    Good(Frame),
    Damaged(Damaged),
    /// Not for this site. The text names it and says why.
    Ignored(String),
}

impl fmt::Display for Arrival {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Good(frame) => frame.fmt(f),
            Self::Damaged(damaged) => damaged.fmt(f),
            Self::Ignored(why) => f.write_str(why),
        }
    }
}

/// What can be made out of a bad message for this site.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Damaged {
    header: Header,
    damage: Damage,
    /// Characters that had bad parity read as the error symbol (3.8.1.1.10).
    pub(crate) data: Vec<u8>,
}

impl Damaged {
    pub(crate) fn device(&self) -> Option<DeviceAddress> {
        DeviceAddress::from_line(self.header.address?).map(|(device, _)| device)
    }

    pub(crate) fn control(&self) -> Option<Control> {
        Control::from_line(self.header.control?)
    }

    /// Whether it is all there, and wrong only in a character's parity or the message's.
    pub(crate) fn is_whole(&self) -> bool {
        matches!(self.damage, Damage::Parity | Damage::Check { .. })
    }
}

impl fmt::Display for Damaged {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.header, self.damage)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
enum Damage {
    #[error("a character has bad parity")]
    Parity,
    #[error("bad check: got {got:03o}, want {want:03o}")]
    Check { got: u8, want: u8 },
    #[error("illegal device address")]
    Address,
    #[error("unknown control code")]
    Control,
    #[error("far too long")]
    TooLong,
    #[error("cut off before its end")]
    CutOff,
}

/// The three codes after SOH, as far as they have come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Header {
    site: Option<u8>,
    address: Option<u8>,
    control: Option<u8>,
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let octal = |code: Option<u8>| match code {
            None | Some(GARBLED) => "?".to_owned(),
            Some(code) => format!("{code:03o}"),
        };
        match self.control.and_then(Control::from_line) {
            Some(control) => f.write_str(control.name())?,
            None => write!(f, "control code {} for", octal(self.control))?,
        }
        write!(f, " {}/{}", octal(self.site), octal(self.address))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Searching,
    Site,
    Device,
    Control,
    Data,
    Check,
}

/// A message on its way in.
#[derive(Debug, Default)]
struct PartialMessage {
    stage: Stage,
    header: Header,
    data: Vec<u8>,
    check: u8,
    damage: Option<Damage>,
}

/// Assembles the messages of one site.
#[derive(Debug)]
pub(crate) struct Receiver {
    site: SiteAddress,
    syns: u8,
    message: PartialMessage,
}

impl Receiver {
    pub(crate) fn new(site: SiteAddress) -> Self {
        Self { site, syns: 0, message: PartialMessage::default() }
    }

    /// Whether it is between this site's address and the end of the message.
    pub(crate) fn is_addressed(&self) -> bool {
        self.message.header.site == Some(self.site.0)
    }

    /// Whether the message under way is already longer than any can be.
    pub(crate) fn is_overrun(&self) -> bool {
        self.message.damage == Some(Damage::TooLong)
    }

    /// Takes what the line brought. A break counts as a character with bad parity (inferred).
    pub(crate) fn handle(&mut self, event: LineEvent) -> Option<Arrival> {
        match event {
            LineEvent::Received(code) => self.take(code & DEL),
            LineEvent::ParityError(_) | LineEvent::Break => self.take(GARBLED),
            LineEvent::Disconnected => self.cut_off(),
            LineEvent::BreakEnded | LineEvent::Connected | LineEvent::Drained => None,
        }
    }

    /// Gives up on the message under way, as when carrier is lost (3.8.1.1.13).
    pub(crate) fn cut_off(&mut self) -> Option<Arrival> {
        let was_addressed = self.is_addressed();
        let PartialMessage { header, data, .. } = std::mem::take(&mut self.message);
        self.syns = 0;
        was_addressed.then_some(Arrival::Damaged(Damaged { header, damage: Damage::CutOff, data }))
    }

    fn take(&mut self, code: u8) -> Option<Arrival> {
        // Another site's message is followed only to name it; the search goes on through it.
        if !self.is_addressed() && self.find_start(code) {
            self.message = PartialMessage {
                stage: Stage::Site,
                check: ODD_COLUMNS ^ SOH,
                ..PartialMessage::default()
            };
            return None;
        }
        match self.message.stage {
            Stage::Searching => {}
            Stage::Check => return Some(self.finish(code)),
            _ if code == SYN => {}
            _ => self.message.add(code),
        }
        None
    }

    /// Whether this code starts a message.
    fn find_start(&mut self, code: u8) -> bool {
        let is_start = code == SOH && self.syns >= SYNS_NEEDED;
        self.syns = if code == SYN { self.syns.saturating_add(1) } else { 0 };
        is_start
    }

    fn finish(&mut self, check: u8) -> Arrival {
        let was_addressed = self.is_addressed();
        let message = std::mem::take(&mut self.message);
        let header = message.header;
        if was_addressed {
            message.into_arrival(self.site, check)
        } else if header.site == Some(GARBLED) {
            Arrival::Ignored(format!("{header}: the site address has bad parity"))
        } else {
            Arrival::Ignored(format!("{header}: another site"))
        }
    }
}

impl PartialMessage {
    fn add(&mut self, code: u8) {
        self.check ^= code;
        if code == GARBLED {
            self.damage.get_or_insert(Damage::Parity);
        }
        match self.stage {
            _ if code == ETX => self.stage = Stage::Check,
            Stage::Site => (self.header.site, self.stage) = (Some(code), Stage::Device),
            Stage::Device => (self.header.address, self.stage) = (Some(code), Stage::Control),
            Stage::Control => (self.header.control, self.stage) = (Some(code), Stage::Data),
            _ if self.data.len() < MOST_DATA => self.data.push(code),
            _ => self.damage = Some(Damage::TooLong),
        }
    }

    fn into_arrival(self, site: SiteAddress, got: u8) -> Arrival {
        let Self { header, data, check: want, damage, .. } = self;
        let address = header.address.and_then(DeviceAddress::from_line);
        let control = header.control.and_then(Control::from_line);
        let damage = match (damage, address, control) {
            (Some(damage), ..) => damage,
            _ if got == GARBLED => Damage::Parity,
            _ if got != want => Damage::Check { got, want },
            (None, None, _) => Damage::Address,
            (None, _, None) => Damage::Control,
            (None, Some((device, sequence)), Some(control)) => {
                return Arrival::Good(Frame { site, device, sequence, control, data });
            }
        };
        Arrival::Damaged(Damaged { header, damage, data })
    }
}
