//! The computer's end of a Sycor 340's line.
//!
//! The [`computer`] works the line. What it sends, and what it does with the blocks
//! that it receives, is left to a [`BlockService`].

mod batch;
mod block_service;
mod computer;
mod demo;
mod job_entry;
mod reception;
mod screen;

use super::application::{Application, NoApplication};
use super::{Host, HostError, Service};
use crate::protocol::bisync::{Equipment, RjePage};
use crate::terminal::SwitchError;
use block_service::BlockService;
use computer::{Access, Computer};

pub(super) fn start(equipment: Equipment, service: Service) -> Result<Host, HostError> {
    let Equipment { mut dialect, address, has_printer, bar_to_conversation } = equipment;
    let mut application: Box<dyn Application> = Box::new(NoApplication);
    let (blocks, access): (Box<dyn BlockService>, _) = match service {
        Service::Demo if dialect.is_rje => {
            // Only in an exact page does each byte go back as it came.
            dialect.rje_page = RjePage::Exact;
            (Box::new(job_entry::JobEntry::default()), Access::Attended)
        }
        Service::Demo => (Box::new(demo::OrderPricing::default()), Access::Attended),
        Service::Batch { send, receive } => {
            (Box::new(batch::Batch::new(send, receive)), Access::Attended)
        }
        Service::Application(served) => {
            if let Some((switch, position)) = bar_to_conversation {
                let problem = "a program is reached through job A and the screen, which need \
                    unattended=on, conversational=on and rje=off";
                return Err(SwitchError::illegal(switch, position, problem).into());
            }
            application = served;
            (Box::new(screen::Screen::new(has_printer)), Access::Unattended)
        }
    };
    let access = if dialect.is_multipoint { Access::Multipoint } else { access };
    Ok(Host::new(Computer::new(dialect, access, address, blocks), application))
}
