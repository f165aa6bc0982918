//! The SDS 7550's host: a full-duplex line discipline, in front of an application or of its own
//! demonstration.
//!
//! But for the bell, it uses only codes that mean the same with `teletype=true` as without.

mod demo;
mod discipline;
mod memo;
mod pages;
mod printout;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

use super::application::NoApplication;
use super::{Host, HostError, Service};
use crate::protocol::time_sharing::Equipment;

pub(super) fn start(equipment: Equipment, service: Service) -> Result<Host, HostError> {
    Ok(match service {
        Service::Demo => Host::new(demo::DemoHost::new(equipment), Box::new(NoApplication)),
        service => Host::new(pages::PageHost::new(equipment), service.into_application()?),
    })
}
