//! Whether a line can work, found without disturbing the one that does.

use super::BuiltInHost;
use crate::config::Profile;
use crate::host::{HostError, Service};
use crate::line::LineSpec;
use crate::terminal::Time;

/// Whether the built-in host, if the line needs it, can serve a terminal with these switches.
pub(crate) fn check_host(profile: &Profile) -> Result<(), HostError> {
    let setup = profile.setup();
    let now = Time::START;
    match &profile.line {
        LineSpec::Demo => BuiltInHost::new(&setup, Service::Demo, now).map(drop),
        // All have the same needs, and nothing is started before a call.
        LineSpec::Run(_) | LineSpec::App(_) | LineSpec::Via(_) => {
            BuiltInHost::running(&setup, "", now).map(drop)
        }
        LineSpec::None | LineSpec::Outside(_) => Ok(()),
    }
}
