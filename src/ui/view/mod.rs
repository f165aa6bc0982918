//! Drawing the UI.
//!
//! Most frames change only a few cells of the tube. Those are painted without drawing the
//! rest, for as long as the [`Indicators`] that the rest is drawn from stay the same.

mod indicators;
mod keypad;
mod layout;
mod panes;
mod status;
mod tube;

use std::mem;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Text;
use ratatui::widgets::Widget;

use self::indicators::Indicators;
use self::keypad::Keypad;
use self::layout::{Needs, Places};
use self::status::Footer;
use super::console::{Caret, ConsoleKind, Painter};
use super::state::{MENU, Pane, Target, UiState};
use super::theme::Theme;
use crate::config::MOUSE;
use crate::run::Runtime;
use crate::terminal::{CursorShape, Light, Screen};

pub(super) struct View {
    console: ConsoleKind,
    screen: Screen,
    /// What the last frame showed.
    shown: Screen,
    /// Kept only to spare allocating it for each frame.
    frame: Buffer,
    indicators: Option<Indicators>,
    places: Places,
    hidden_sides: String,
    has_printed: bool,
    /// How often each lamp has lit.
    flashes: Vec<u8>,
}

impl View {
    pub(super) fn new(console: ConsoleKind) -> Self {
        Self {
            console,
            screen: Screen::default(),
            shown: Screen::default(),
            frame: Buffer::default(),
            indicators: None,
            places: Places::default(),
            hidden_sides: String::new(),
            has_printed: false,
            flashes: Vec::new(),
        }
    }

    pub(super) fn paint(&mut self, state: &mut UiState, runtime: &Runtime, painter: &mut Painter) {
        let indicators = self.observe(state, runtime);
        let is_whole = mem::take(&mut state.is_stale)
            || self.indicators.as_ref() != Some(&indicators)
            || !tube::is_steady(&self.screen, &self.shown, state.viewport, self.places.glass)
            || self.tube(state, &indicators.theme).hidden_sides() != self.hidden_sides
            || state.dialog.is_some() && self.screen != self.shown;
        if is_whole {
            painter.use_glyphs(indicators.theme.glyphs);
            painter.capture_mouse(runtime.engine.setup().settings.get(&MOUSE));
            let mut frame = mem::take(&mut self.frame);
            frame.resize(painter.area());
            frame.reset();
            let caret = self.draw(state, runtime, &indicators, &mut frame);
            painter.paint(&frame);
            painter.finish(caret);
            self.frame = frame;
        } else if state.dialog.is_none() {
            let tube = self.tube(state, &indicators.theme);
            tube.draw_changes(&self.shown, |position, cell| painter.paint_cell(position, cell));
            painter.finish(tube.caret());
        }
        mem::swap(&mut self.screen, &mut self.shown);
        self.indicators = Some(indicators);
    }

    /// Looks at the terminal, and lets the state follow what has happened to it.
    fn observe(&mut self, state: &mut UiState, runtime: &Runtime) -> Indicators {
        let engine = &runtime.engine;
        state.keep_to_a_display(runtime);
        engine.terminal().draw(state.station, &mut self.screen);

        if !self.has_printed
            && let Some(printer) =
                engine.observer.printers.printouts.iter().position(|printer| !printer.is_blank())
        {
            (self.has_printed, state.printer) = (true, printer);
            if state.pane.is_none() && self.places.has_room_for_pane {
                state.pane = Some(Pane::Paper);
            } else if state.pane != Some(Pane::Paper) {
                state.tell(format_args!(
                    "Printing: {}, then `paper`, shows it",
                    state.binding(MENU)
                ));
            }
        }
        let mut indicators = Indicators::take(state, runtime, &self.console);
        self.flashes.resize(indicators.lamps.len(), 0);
        let before = self.indicators.iter().flat_map(|before| &before.lamps);
        for ((count, &now), &before) in self.flashes.iter_mut().zip(&indicators.lamps).zip(before) {
            *count = count.saturating_add(u8::from(before == Light::Off && now != Light::Off));
        }
        // A hint is out of date once a lock that it explained has gone by itself.
        let was_locked = self.indicators.as_ref().is_some_and(|before| before.is_locked);
        if was_locked
            && !indicators.is_locked
            && state.message.take_if(|message| message.is_hint).is_some()
        {
            indicators.message = None;
        }
        indicators
    }

    fn tube<'a>(&'a self, state: &UiState, theme: &'a Theme) -> tube::Tube<'a> {
        tube::Tube {
            screen: &self.screen,
            viewport: state.viewport,
            glass: self.places.glass,
            theme,
        }
    }

    fn draw(
        &mut self,
        state: &mut UiState,
        runtime: &Runtime,
        indicators: &Indicators,
        frame: &mut Buffer,
    ) -> Option<Caret> {
        let area = frame.area;
        let mut footer = Footer::new(state, runtime, indicators, &self.flashes, area);
        let keypad = Keypad::new(state, runtime, indicators);
        let notes = panes::notes(state, runtime, indicators);
        let needs = Needs {
            screen: &self.screen,
            footer_rows: footer.rows(),
            note_rows: notes.len(),
            has_pane: state.pane.is_some(),
            keypad: &keypad,
        };
        self.places = Places::new(area, &needs);
        let Places { glass, .. } = self.places;
        state.viewport =
            state.viewport.following(&self.screen, glass.height.into(), glass.width.into());
        state.targets = vec![(glass, Target::Tube), (self.places.pane, Target::Pane)];

        let tube = self.tube(state, &indicators.theme);
        tube.draw_bezel(self.places.bezel, frame, runtime, state.station);
        tube.draw(frame);
        Text::from(notes).render(self.places.notes, frame);
        keypad.draw(self.places.keypad, frame, &mut state.targets);
        panes::draw(state, runtime, self.places.pane, frame);
        if self.places.keypad.height < keypad.rows_at(self.places.keypad.width) {
            footer.offer_switches(state, runtime);
        }
        if self.places.keypad.is_empty() {
            footer.offer_keys(&keypad.keys);
        }
        let (hidden_sides, caret) = (tube.hidden_sides(), tube.caret());
        footer.draw(&hidden_sides, self.places.footer, frame, &mut state.targets);

        self.hidden_sides = hidden_sides;

        let Some(dialog) = &mut state.dialog else { return caret };
        let above_status = Rect { height: area.height.saturating_sub(1).max(1), ..area };
        let position =
            dialog.draw(above_status, frame, state.station, runtime, &indicators.theme)?;
        Some(Caret { position, shape: CursorShape::BlinkingBar })
    }
}
