//! Drawing the desk.
//!
//! Most frames change only a few cells of the tube. Those are painted without drawing the
//! rest, for as long as the [`Readings`] that the rest is drawn from stay the same.

mod keypad;
mod layout;
mod panes;
mod readings;
mod status;
mod tube;

use std::mem;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Text;
use ratatui::widgets::Widget;

use self::keypad::Keypad;
use self::layout::{Needs, Places};
use self::readings::Readings;
use self::status::Footer;
use super::console::{Caret, Painter};
use super::desk::{Desk, MENU, Pane, Target};
use super::theme::{Abilities, Theme};
use crate::config::MOUSE;
use crate::run::Installation;
use crate::terminal::{CursorShape, Light, Screen};

pub(super) struct View {
    abilities: Abilities,
    screen: Screen,
    /// What the last frame showed.
    shown: Screen,
    /// Kept only to spare allocating it for each frame.
    frame: Buffer,
    readings: Option<Readings>,
    places: Places,
    hidden_sides: String,
    has_printed: bool,
    /// How often each lamp has lit.
    flashes: Vec<u8>,
}

impl View {
    pub(super) fn new(abilities: Abilities) -> Self {
        Self {
            abilities,
            screen: Screen::default(),
            shown: Screen::default(),
            frame: Buffer::default(),
            readings: None,
            places: Places::default(),
            hidden_sides: String::new(),
            has_printed: false,
            flashes: Vec::new(),
        }
    }

    pub(super) fn paint(
        &mut self,
        desk: &mut Desk,
        installation: &Installation,
        painter: &mut Painter,
    ) {
        let readings = self.observe(desk, installation);
        let is_whole = mem::take(&mut desk.is_stale)
            || self.readings.as_ref() != Some(&readings)
            || !tube::is_steady(&self.screen, &self.shown, desk.viewport, self.places.glass)
            || self.tube(desk, &readings.theme).hidden_sides() != self.hidden_sides
            || desk.dialog.is_some() && self.screen != self.shown;
        if is_whole {
            painter.use_glyphs(readings.theme.glyphs);
            painter.capture_mouse(installation.session.setup().settings.get(&MOUSE));
            let mut frame = mem::take(&mut self.frame);
            frame.resize(painter.area());
            frame.reset();
            let caret = self.draw(desk, installation, &readings, &mut frame);
            painter.paint(&frame);
            painter.finish(caret);
            self.frame = frame;
        } else if desk.dialog.is_none() {
            let tube = self.tube(desk, &readings.theme);
            tube.draw_changes(&self.shown, |position, cell| painter.paint_cell(position, cell));
            painter.finish(tube.caret());
        }
        mem::swap(&mut self.screen, &mut self.shown);
        self.readings = Some(readings);
    }

    /// Looks at the terminal, and lets the desk follow what has happened to it.
    fn observe(&mut self, desk: &mut Desk, installation: &Installation) -> Readings {
        let session = &installation.session;
        desk.keep_to_a_display(installation);
        session.terminal().draw(desk.station, &mut self.screen);

        if !self.has_printed
            && let Some(printer) =
                session.printers.printouts.iter().position(|printer| !printer.is_blank())
        {
            (self.has_printed, desk.printer) = (true, printer);
            if desk.pane.is_none() && self.places.has_room_for_pane {
                desk.pane = Some(Pane::Paper);
            } else if desk.pane != Some(Pane::Paper) {
                desk.tell(format_args!("Printing: {}, then `paper`, shows it", desk.binding(MENU)));
            }
        }
        let mut readings = Readings::take(desk, installation, self.abilities);
        self.flashes.resize(readings.lamps.len(), 0);
        let before = self.readings.iter().flat_map(|before| &before.lamps);
        for ((count, &now), &before) in self.flashes.iter_mut().zip(&readings.lamps).zip(before) {
            *count = count.saturating_add(u8::from(before == Light::Off && now != Light::Off));
        }
        // A hint is out of date once a lock that it explained has gone by itself.
        let was_locked = self.readings.as_ref().is_some_and(|before| before.is_locked);
        if was_locked
            && !readings.is_locked
            && desk.message.take_if(|message| message.is_hint).is_some()
        {
            readings.message = None;
        }
        readings
    }

    fn tube<'a>(&'a self, desk: &Desk, theme: &'a Theme) -> tube::Tube<'a> {
        tube::Tube {
            screen: &self.screen,
            viewport: desk.viewport,
            glass: self.places.glass,
            theme,
        }
    }

    fn draw(
        &mut self,
        desk: &mut Desk,
        installation: &Installation,
        readings: &Readings,
        frame: &mut Buffer,
    ) -> Option<Caret> {
        let area = frame.area;
        let mut footer = Footer::new(desk, installation, readings, &self.flashes, area);
        let keypad = Keypad::new(desk, installation, readings);
        let notes = panes::notes(desk, installation, readings);
        let needs = Needs {
            screen: &self.screen,
            footer_rows: footer.rows(),
            note_rows: notes.len(),
            has_pane: desk.pane.is_some(),
            keypad: &keypad,
        };
        self.places = Places::new(area, &needs);
        let Places { glass, .. } = self.places;
        desk.viewport =
            desk.viewport.following(&self.screen, glass.height.into(), glass.width.into());
        desk.targets = vec![(glass, Target::Tube), (self.places.pane, Target::Pane)];

        let tube = self.tube(desk, &readings.theme);
        tube.draw_bezel(self.places.bezel, frame, installation, desk.station);
        tube.draw(frame);
        Text::from(notes).render(self.places.notes, frame);
        keypad.draw(self.places.keypad, frame, &mut desk.targets);
        panes::draw(desk, installation, self.places.pane, frame);
        if self.places.keypad.height < keypad.rows_at(self.places.keypad.width) {
            footer.offer_switches(desk, installation);
        }
        if self.places.keypad.is_empty() {
            footer.offer_keys(&keypad.keys);
        }
        let (hidden_sides, caret) = (tube.hidden_sides(), tube.caret());
        footer.draw(&hidden_sides, self.places.footer, frame, &mut desk.targets);

        self.hidden_sides = hidden_sides;

        let Some(dialog) = &mut desk.dialog else { return caret };
        let above_status = Rect { height: area.height.saturating_sub(1).max(1), ..area };
        let position = dialog.draw(above_status, frame, desk.station, installation)?;
        Some(Caret { position, shape: CursorShape::BlinkingBar })
    }
}
