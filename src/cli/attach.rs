//! `glasshouse attach`: sitting at a run that another process has shared.

use std::process::ExitCode;

use anyhow::anyhow;
use clap::Args;

use super::kiosk::KioskArguments;
use super::status::{OrUsage, exit_code};
use crate::config::Folders;
use crate::platform::SystemEvents;
use crate::ui::{self, Console};

#[derive(Debug, Args)]
pub(super) struct AttachArguments {
    /// The name that the run gave to --share
    name: String,

    /// The display to sit at, counted from 1 [default: the first that is free]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..))]
    display: Option<u8>,

    #[command(flatten)]
    kiosk: KioskArguments,
}

pub(super) fn run(
    AttachArguments { name, display, kiosk }: AttachArguments,
) -> anyhow::Result<ExitCode> {
    let run = ui::SharedRun::call(&name, kiosk.access(), &Folders::of_user())?;
    Console::why_absent(false).map_or(Ok(()), |why| Err(anyhow!(why))).or_usage()?;
    run.attach(display.map(usize::from), &mut SystemEvents::catch()?).map(exit_code)
}
