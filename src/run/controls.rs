//! The one way from a console to its run. The UI can look at the [`Runtime`] through it, but can
//! change nothing except by an [`Operation`] that its [`Access`] allows.

use std::fmt::Display;
use std::io::Write;
use std::ops::Deref;
use std::path::Path;

use anyhow::{Context, bail, ensure};

use super::Runtime;
use super::access::{Access, VISITOR_TEXT_LIMIT};
use super::operation::Operation;
use crate::engine::Input;
use crate::media::cassette::Image;
use crate::media::{atomic, name_of};
use crate::platform::SystemEvents;

/// The most that one paste holds, or one file that is typed.
pub(crate) const PASTE_LIMIT: usize = 16 << 20;

pub(crate) const NOT_FOR_VISITORS: &str = "That key is not for visitors";
const FORBIDDEN: &str = "That cannot be done here";

pub(crate) struct Controls<'a> {
    runtime: &'a mut Runtime,
    access: Access,
}

impl Deref for Controls<'_> {
    type Target = Runtime;

    fn deref(&self) -> &Runtime {
        self.runtime
    }
}

impl<'a> Controls<'a> {
    pub(crate) fn new(runtime: &'a mut Runtime, access: Access) -> Self {
        Self { runtime, access }
    }

    /// Does what is asked, and gives the news of it. A refusal leaves everything as it was.
    pub(crate) fn perform(&mut self, operation: Operation<'_>) -> anyhow::Result<String> {
        self.admit(&operation)?;
        let runtime = &mut *self.runtime;
        let mut give = |input| Ok(runtime.recorded.handle(input).map(|()| String::new())?);
        Ok(match operation {
            Operation::Key(station, key) => runtime.strike(station, key).map(|()| String::new())?,
            Operation::Paste(station, text, keys) => runtime.paste(station, text, keys)?,
            Operation::ResumePaste(station) => return give(Input::ResumePaste(station)),
            Operation::CancelPaste(station) => return give(Input::CancelPaste(station)),
            Operation::Switch(station, switch, position) => {
                runtime.set_switch(station, switch, position)?;
                format!("{}={}", switch.name, switch.check(position.trim())?)
            }
            Operation::Reconnect => runtime.connect().map(|()| String::new())?,
            Operation::Suspend => {
                ensure!(SystemEvents::ask_to_suspend(), "There is no shell here to go back to");
                String::new()
            }
            Operation::SetLine(line) => match runtime.set_line(line)? {
                true => format!(
                    "The line is {}; the terminal was restarted for its parity",
                    runtime.line_spec()
                ),
                false => format!("The line is {}", runtime.line_spec()),
            },
            Operation::ReadText(path) => {
                runtime.read_to_type(ordinary(path)?, PASTE_LIMIT as u64)?
            }
            Operation::SaveScreen(station, path) => {
                let text = runtime.engine.terminal().screen(station).text();
                let free = runtime.register.free_name(path);
                let saved = atomic::write_new(&free, |file| file.write_all(text.as_bytes()))
                    .with_context(|| {
                        format!("cannot write {}; choose another place", name_of(path))
                    })?;
                format!("Saved the screen as {}", saved.display())
            }
            Operation::SavePaper { printer, path } => {
                let printouts = &runtime.recorders.printers.printouts;
                let printout = printouts.get(printer).context("there is no printer")?;
                let saved =
                    printout.save_as(&runtime.register.free_name(path), runtime.stationery())?;
                format!("Saved the paper as {}", saved.display())
            }
            Operation::SaveProfile(name) => {
                format!("Saved {}", runtime.save_profile(name)?.display())
            }
            Operation::SetPrinterFile(path) => {
                runtime.set_printer_file(path.map(Path::to_owned))?;
                path.map_or("Printing is not recorded".into(), |path| {
                    format!("Printing is recorded in {}", name_of(path))
                })
            }
            Operation::SetLog(path) => {
                runtime.set_log(path.map(Path::to_owned))?;
                path.map_or("The log has been closed".into(), |path| {
                    format!("Logging to {}", name_of(path))
                })
            }
            Operation::SetCapture(path) => {
                runtime.set_capture(path)?;
                path.map_or("The capture has been closed".into(), |path| {
                    format!("Capturing to {}", name_of(path))
                })
            }
            Operation::Transfer { station, command, is_awaited } => {
                runtime.start_transfer(station, command, is_awaited).map(|()| String::new())?
            }
            Operation::CancelTransfer => {
                runtime.cancel_transfer();
                String::new()
            }
            Operation::Mount(drive, path) => {
                runtime.mount(drive, ordinary(path)?, Image::open)?;
                format!("Mounted {}", name_of(path))
            }
            Operation::Create(drive, path) => {
                runtime.mount(drive, path, Image::create)?;
                format!("Created {}", name_of(path))
            }
            Operation::Eject(drive) => runtime.eject(drive).map(|()| String::new())?,
            Operation::LoadCards(path) => {
                format!("Loaded {} cards", runtime.load_cards(ordinary(path)?)?)
            }
        })
    }

    /// Refuses what is not allowed, and makes the run safe for what is.
    fn admit(&mut self, operation: &Operation<'_>) -> anyhow::Result<()> {
        ensure!(self.access.allows(operation, self.runtime), self.refusal(operation));
        if let Some(display) = operation.display() {
            self.runtime.permit_restart(display, !self.access.is_visitor);
            if !self.access.may_change_media(self.runtime) {
                self.runtime.protect_cassettes()?;
            }
        }
        Ok(())
    }

    /// Checks a script's input as if it had come from this console.
    pub(crate) fn admit_step(&mut self, input: &Input<'_>) -> anyhow::Result<()> {
        match *input {
            Input::Key(station, key) => self.admit(&Operation::Key(station, key)),
            Input::Switch(station, switch, position) => {
                self.admit(&Operation::Switch(station, switch, position))
            }
            Input::Block(..) | Input::Cards(_) if self.access.may_change_media(self.runtime) => {
                Ok(())
            }
            _ => bail!(FORBIDDEN),
        }
    }

    /// Passes a script's news to the run's owner.
    pub(crate) fn tell(&mut self, news: impl Display) {
        self.runtime.recorded.recorders.notices.tell(news);
    }

    pub(crate) fn access(&self) -> Access {
        self.access
    }

    /// For a script, which gives it only what [`Self::admit_step`] has passed.
    pub(crate) fn runtime_for_script(&mut self) -> &mut Runtime {
        self.runtime
    }

    fn refusal(&self, operation: &Operation<'_>) -> String {
        match operation {
            _ if self.access.is_watching => "Another console has this display's keyboard".into(),
            Operation::Key(_, key) if !self.access.may_strike(*key, self.runtime) => {
                NOT_FOR_VISITORS.into()
            }
            Operation::Key(..) | Operation::Paste(..) => {
                format!("Nothing was typed: at most {} KiB can wait here", VISITOR_TEXT_LIMIT >> 10)
            }
            _ => FORBIDDEN.into(),
        }
    }
}

/// Reading a pipe or a device could hold up the line for ever.
fn ordinary(path: &Path) -> anyhow::Result<&Path> {
    let is_special = path.metadata().is_ok_and(|found| !found.is_file());
    ensure!(!is_special, "{} is not an ordinary file; name one", name_of(path));
    Ok(path)
}
