//! The computer's end of each line, and the applications that it serves.

pub(crate) mod application;
pub(crate) mod bisync;
pub(crate) mod bridge;
pub(crate) mod demo;
pub(crate) mod mode4;
pub(crate) mod poll_select;
mod service;
pub(crate) mod time_sharing;

pub(crate) use self::service::{Host, HostError, Service};
use crate::protocol::Equipment;

/// Builds the computer's end of a terminal's line.
pub(crate) fn start(equipment: Equipment, service: Service) -> Result<Host, HostError> {
    match equipment {
        Equipment::TimeSharing(equipment) => time_sharing::start(equipment, service),
        Equipment::Mode4(equipment) => {
            Ok(Box::new(mode4::Mode4Host::new(equipment, service.into_application()?)))
        }
        Equipment::PollSelect(equipment) => {
            Ok(Box::new(poll_select::PollSelectHost::new(&equipment, service.into_application()?)))
        }
        Equipment::Bisync(equipment) => bisync::start(equipment, service),
    }
}
