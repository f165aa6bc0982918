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
    Profile {
        profile: Box<Profile>,
        wants_tour: bool,
        /// Whatever there is to tell of saving it.
        notices: Notices,
    },
    /// Nobody has come for a while.
    Idle,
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
    let mut picker = Picker {
        console,
        pages: Pages::new(offer, port::list),
        view,
        outcome: None,
        last_key_at: Time::START,
    };
    let exit = run::drive(&mut picker, system)?;
    let notices = picker.pages.notices;
    Ok(match picker.outcome {
        Some(Outcome::Start(profile)) => Picked::Profile { profile, wants_tour: false, notices },
        Some(Outcome::Tour(profile)) => Picked::Profile { profile, wants_tour: true, notices },
        None if exit == Exit::StartTour => Picked::Idle,
        Some(Outcome::Quit) | None => Picked::Nothing(exit),
    })
}

struct Picker<'a> {
    console: &'a mut Console,
    pages: Pages<'a>,
    view: PickerView,
    outcome: Option<Outcome>,
    last_key_at: Time,
}

impl Picker<'_> {
    fn attract_at(&self) -> Option<Time> {
        Some(self.last_key_at + self.pages.offer.attract?)
    }
}

impl Frontend for Picker<'_> {
    fn watch(&self, waits: &mut Waits) {
        self.console.watch(waits);
    }

    fn deadline(&self) -> Option<Time> {
        earliest([self.console.deadline(), self.pages.deadline(), self.attract_at()])
    }

    fn tick(&mut self, now: Time, ready: &Ready) -> anyhow::Result<Option<Exit>> {
        let Some(events) = self.console.read(now, ready) else {
            return Ok(Some(Exit::Terminated(Termination::HANG_UP)));
        };
        if !events.is_empty() {
            self.last_key_at = now;
        }
        if self.attract_at().is_some_and(|due| due <= now) {
            return Ok(Some(Exit::StartTour));
        }
        let Self { console, pages, view, outcome, .. } = self;
        *outcome = events.iter().find_map(|event| pages.handle(event, now));
        if outcome.is_some() {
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
