//! The computer's end of each line, and the applications that it serves.
//!
//! A [`Host`] joins one [`Protocol`] to one [`Application`](application::Application). Neither
//! knows which the other is.

pub(crate) mod app;
pub(crate) mod application;
mod assembly;
mod bisync;
mod calls;
pub(crate) mod fitted;
pub(crate) mod form;
pub(crate) mod ibm3270;
mod mode4;
mod poll_select;
#[cfg(test)]
pub(crate) mod scripted;
mod service;
mod stock_room;
pub(crate) mod teletype;
mod time_sharing;

pub(crate) use self::assembly::{Host, Protocol};
pub(crate) use self::service::{HostError, Service};
use crate::protocol::Equipment;

impl Host {
    /// Builds the computer's end of a terminal's line.
    pub(crate) fn start(equipment: Equipment, service: Service) -> Result<Self, HostError> {
        Ok(match equipment {
            Equipment::TimeSharing(equipment) => time_sharing::start(equipment, service)?,
            Equipment::Mode4(equipment) => {
                Self::new(mode4::Mode4Host::new(equipment), service.into_application()?)
            }
            Equipment::PollSelect(equipment) => {
                Self::new(poll_select::PollSelectHost::new(&equipment), service.into_application()?)
            }
            Equipment::Bisync(equipment) => bisync::start(equipment, service)?,
        })
    }
}
