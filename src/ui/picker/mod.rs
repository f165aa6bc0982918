//! Choosing a terminal, and where to plug it in, when the command line names no profile.

mod choice;
mod machines;
mod pages;
mod plugging;
mod preview;
#[cfg(test)]
mod tests;
mod view;

use ratatui::buffer::Buffer;

pub(crate) use self::machines::Offer;
use self::pages::{Outcome, Pages};
use self::view::PickerView;
use super::console::Console;
use crate::config::Profile;
use crate::platform::{Ready, SystemEvents, Termination, Waits, port};
use crate::run::{self, Exit, Frontend, Notices, VISITOR_TEXT_LIMIT};
use crate::terminal::{Time, earliest};

pub(crate) enum Picked {
    /// With whatever there is to tell of saving it.
    Profile(Box<Profile>, Notices),
    Nothing(Exit),
}

pub(crate) fn pick(
    console: &mut Console,
    offer: Offer<'_>,
    system: &mut SystemEvents,
) -> anyhow::Result<Picked> {
    console.begin_use(VISITOR_TEXT_LIMIT);
    console.painter.capture_mouse(true);
    let view = PickerView::new(console.kind.clone());
    let mut picker = Picker { console, pages: Pages::new(offer, port::list), view, chosen: None };
    let exit = run::drive(&mut picker, system)?;
    let Picker { chosen, pages, .. } = picker;
    Ok(chosen.map_or(Picked::Nothing(exit), |profile| Picked::Profile(profile, pages.notices)))
}

struct Picker<'a> {
    console: &'a mut Console,
    pages: Pages<'a>,
    view: PickerView,
    chosen: Option<Box<Profile>>,
}

impl Frontend for Picker<'_> {
    fn watch(&self, waits: &mut Waits) {
        self.console.watch(waits);
    }

    fn deadline(&self) -> Option<Time> {
        earliest([self.console.deadline(), self.pages.deadline()])
    }

    fn tick(&mut self, now: Time, ready: &Ready) -> anyhow::Result<Option<Exit>> {
        let Self { console, pages, view, chosen } = self;
        let Some(events) = console.read(now, ready) else {
            return Ok(Some(Exit::Terminated(Termination::HANG_UP)));
        };
        if let Some(outcome) = events.iter().find_map(|event| pages.handle(event, now)) {
            if let Outcome::Start(profile) = outcome {
                *chosen = Some(profile);
            }
            return Ok(Some(Exit::Finished));
        }
        pages.follow_ports(now);

        let mut frame = Buffer::empty(console.painter.area());
        let (glyphs, caret) = view.draw(pages, &mut frame);
        console.painter.use_glyphs(glyphs);
        console.painter.paint(&frame);
        console.painter.finish(caret);
        console.flush();
        Ok(None)
    }

    fn suspend(&mut self) {
        self.console.suspend();
    }

    fn console_changed(&mut self) {
        self.console.reset();
    }
}
