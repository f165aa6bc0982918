//! Choosing a profile when the command line names none.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::console::{Console, Input};
use super::dialog::{List, is_cancel, open_box};
use super::theme::{Abilities, FAINT, STRONG};
use crate::config::{Listed, Profile};
use crate::run::{Ending, Signal, Signals, WallClock};
use crate::terminal::notation::printable;
use crate::wait::Waits;

pub(crate) enum Picked {
    Profile(Box<Profile>),
    Nothing(Ending),
}

pub(crate) fn pick(profiles: &[Listed], signals: &mut Signals) -> anyhow::Result<Picked> {
    let mut console = Console::enter()?;
    console.painter.use_glyphs(Abilities::of_environment().glyphs);
    console.painter.capture_mouse(true);
    let (mut list, clock) = (List::default(), WallClock::start());
    loop {
        let mut frame = Buffer::empty(console.painter.area());
        draw(profiles, &mut list, &mut frame);
        console.painter.paint(&frame);
        console.painter.finish(None);
        console.flush();

        let mut waits = Waits::default();
        signals.watch(&mut waits);
        console.watch(&mut waits);
        let ready = waits.sleep(console.deadline().map(|due| due - clock.now()))?;
        match signals.take(&ready) {
            Some(Signal::Stop(number)) => return Ok(Picked::Nothing(Ending::Signalled(number))),
            Some(Signal::Continued | Signal::Resized) => console.reset(),
            None => {}
        }
        let Some(inputs) = console.read(clock.now(), &ready) else {
            return Ok(Picked::Nothing(Ending::HUNG_UP));
        };
        for input in inputs {
            if is_cancel(&input)
                || matches!(input, Input::Key(chord) if chord.character() == Some('q'))
            {
                return Ok(Picked::Nothing(Ending::Finished));
            }
            if list.handle(&input, profiles.len())
                && let Some(Listed { profile: Ok(profile), .. }) = profiles.get(list.selected)
            {
                return Ok(Picked::Profile(Box::new(profile.clone())));
            }
        }
    }
}

pub(super) fn draw(profiles: &[Listed], list: &mut List, frame: &mut Buffer) {
    let height = u16::try_from(profiles.len() + 8).unwrap_or(u16::MAX);
    let inner = open_box(
        frame.area,
        frame,
        (96, height),
        "Glasshouse",
        "↑ ↓ choose · Enter starts · q quits",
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
            Ok(profile) if profile.file.is_some() => format!("Your {}", profile.model.title),
            Ok(profile) => profile.description.clone(),
            Err(_) => "This profile has a fault".to_owned(),
        };
        Line::from_iter([
            Span::styled(format!("{:names$}  ", printable(name)), STRONG),
            Span::raw(about),
        ])
    });
    list.draw(rows, frame, lines.collect());

    let lines = match profiles.get(list.selected).map(|listed| &listed.profile) {
        Some(Ok(profile)) => vec![profile.description.clone(), format!("Line: {}", profile.line)],
        Some(Err(error)) => vec![format!("{error:#}")],
        None => Vec::new(),
    };
    let lines: Vec<_> = lines.iter().map(|line| Line::styled(printable(line), FAINT)).collect();
    Paragraph::new(lines).wrap(Wrap { trim: true }).render(detail, frame);
}
