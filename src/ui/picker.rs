//! Choosing a profile when the command line names none.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::console::Console;
use super::dialog::{List, open_box};
use super::theme::{FAINT, STRONG};
use crate::config::{Listed, Profile};
use crate::platform::{Ready, SystemEvents, Termination, Waits};
use crate::run::{self, Access, Exit, Frontend, VISITOR_TEXT_LIMIT};
use crate::terminal::Time;
use crate::terminal::notation::printable;

pub(crate) enum Picked {
    Profile(Box<Profile>),
    Nothing(Exit),
}

pub(crate) fn pick(
    console: &mut Console,
    profiles: &[Listed],
    access: Access,
    system: &mut SystemEvents,
) -> anyhow::Result<Picked> {
    console.begin_use(VISITOR_TEXT_LIMIT);
    console.painter.use_glyphs(console.kind.glyphs);
    console.painter.capture_mouse(true);
    let mut picker = Picker { console, profiles, access, list: List::default(), chosen: None };
    let exit = run::drive(&mut picker, system)?;
    Ok(picker.chosen.map_or(Picked::Nothing(exit), Picked::Profile))
}

struct Picker<'a> {
    console: &'a mut Console,
    profiles: &'a [Listed],
    access: Access,
    list: List,
    chosen: Option<Box<Profile>>,
}

impl Frontend for Picker<'_> {
    fn watch(&self, waits: &mut Waits) {
        self.console.watch(waits);
    }

    fn deadline(&self) -> Option<Time> {
        self.console.deadline()
    }

    fn tick(&mut self, now: Time, ready: &Ready) -> anyhow::Result<Option<Exit>> {
        let Self { console, profiles, access, list, chosen } = self;
        let Some(events) = console.read(now, ready) else {
            return Ok(Some(Exit::Terminated(Termination::HANG_UP)));
        };
        for event in events {
            if list.handle(&event, profiles.len()) {
                *chosen = profiles[list.selected].profile.as_ref().ok().cloned().map(Box::new);
            }
            let quits = event.is_cancel() || matches!(event.character(), Some('q' | 'Q'));
            if chosen.is_some() || quits && access.may_quit {
                return Ok(Some(Exit::Finished));
            }
        }
        let mut frame = Buffer::empty(console.painter.area());
        draw(profiles, *access, list, &mut frame);
        console.painter.paint(&frame);
        console.painter.finish(None);
        console.flush();
        Ok(None)
    }

    fn console_changed(&mut self) {
        self.console.reset();
    }
}

fn draw(profiles: &[Listed], access: Access, list: &mut List, frame: &mut Buffer) {
    let height = u16::try_from(profiles.len() + 8).unwrap_or(u16::MAX);
    let inner = open_box(
        frame.area,
        frame,
        (96, height),
        "Glasshouse",
        if access.may_quit {
            "↑ ↓ choose · Enter starts · q quits"
        } else {
            "↑ ↓ choose · Enter starts"
        },
    );
    let [heading, rows, detail] =
        Layout::vertical([Constraint::Length(1), Constraint::Fill(1), Constraint::Length(3)])
            .spacing(1)
            .areas(inner);
    Line::raw("Four display terminals of 1969-78. Which shall this console be?")
        .render(heading, frame);

    let names =
        profiles.iter().map(|listed| listed.name.chars().count()).max().unwrap_or(0).min(24);
    let lines = profiles.iter().map(|Listed { name, profile }| {
        let about = match profile {
            Ok(profile) if profile.file.is_some() && !access.is_visitor => {
                format!("Your {}", profile.model.title)
            }
            Ok(profile) => profile.description.clone(),
            Err(_) => "This profile has an error".to_owned(),
        };
        Line::from_iter([
            Span::styled(format!("{:names$}  ", printable(name)), STRONG),
            Span::raw(about),
        ])
    });
    list.draw(rows, frame, lines.collect());

    let lines = match profiles.get(list.selected).map(|listed| &listed.profile) {
        Some(Ok(profile)) if access.is_visitor => vec![profile.description.clone()],
        Some(Ok(profile)) => vec![profile.description.clone(), format!("Line: {}", profile.line)],
        Some(Err(error)) => vec![format!("{error:#}")],
        None => Vec::new(),
    };
    let lines: Vec<_> = lines.iter().map(|line| Line::styled(printable(line), FAINT)).collect();
    Paragraph::new(lines).wrap(Wrap { trim: true }).render(detail, frame);
}
