//! Drawing the UI.
//!
//! Most frames change only a few cells of the tube. Those are painted without drawing the
//! rest, for as long as the [`Indicators`] that the rest is drawn from stay the same.

mod indicators;
mod keycap;
mod keypad;
mod layout;
mod panes;
mod rows_in_use;
mod status;
pub(super) mod tube;

use std::mem;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;

use self::indicators::Indicators;
use self::keypad::Keypad;
use self::layout::{Needs, Places};
use self::rows_in_use::RowsInUse;
use self::status::Footer;
use super::console::{Caret, ConsoleKind, Painter};
use super::state::{MENU, Pane, Target, UiState};
use super::theme::{FAINT, Theme};
use crate::config::MOUSE;
use crate::history::LastLook;
use crate::run::Runtime;
use crate::terminal::{CursorShape, Light, Screen, Station};

pub(super) struct View {
    console: ConsoleKind,
    screen: Screen,
    /// What the last frame showed.
    shown: Screen,
    last_look: LastLook,
    /// Kept only to spare allocating it for each frame.
    frame: Buffer,
    indicators: Option<Indicators>,
    places: Places,
    hidden_sides: String,
    rows_in_use: RowsInUse,
    has_told_size: bool,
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
            last_look: LastLook::default(),
            frame: Buffer::default(),
            indicators: None,
            places: Places::default(),
            hidden_sides: String::new(),
            rows_in_use: RowsInUse::default(),
            has_told_size: false,
            has_printed: false,
            flashes: Vec::new(),
        }
    }

    pub(super) fn paint(&mut self, state: &mut UiState, runtime: &Runtime, painter: &mut Painter) {
        let indicators = self.observe(state, runtime);
        let changed = runtime.recorders.changes.look(state.station, &mut self.last_look);
        let has_moved_in = self.count_rows_in_use(state, runtime, &indicators);
        let is_whole = mem::take(&mut state.is_stale)
            || has_moved_in
            || self.indicators.as_ref() != Some(&indicators)
            || !tube::is_steady(&self.screen, &self.shown, state.viewport, self.places.glass)
            || self.tube(state, &indicators.theme).hidden_sides() != self.hidden_sides
            || state.dialog.is_some() && self.screen != self.shown;
        if is_whole {
            painter.use_glyphs(indicators.theme.glyphs);
            painter.capture_mouse(runtime.engine.setup().settings.get(&MOUSE));
            let mut frame = mem::take(&mut self.frame);
            frame.content.clear();
            frame.resize(painter.area());
            let caret = self.draw(state, runtime, &indicators, &mut frame);
            painter.paint(&frame);
            painter.finish(caret);
            self.frame = frame;
        } else if state.dialog.is_none() {
            let tube = self.tube(state, &indicators.theme);
            tube.draw_changes(&self.shown, changed.unwrap_or_default(), |position, cell| {
                painter.paint_cell(position, cell);
            });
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
                runtime.recorders.printers.printouts.iter().position(|printer| !printer.is_blank())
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
        let mut indicators =
            Indicators::take(state, runtime, &self.console, self.indicators.as_ref());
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

    /// Says whether the screen has taken or given up a row that it shares.
    fn count_rows_in_use(
        &mut self,
        state: &mut UiState,
        runtime: &Runtime,
        indicators: &Indicators,
    ) -> bool {
        if self.places.shared_from.is_none() && !state.is_stale {
            return false;
        }
        let is_at_rest = mem::take(&mut state.has_struck)
            || match &self.indicators {
                Some(before) => before.is_locked && !indicators.is_locked,
                // This console may have joined a run that is under way.
                None => runtime.recorders.monitor.received.count > 0,
            };
        let before = self.rows_in_use.count;
        self.rows_in_use.follow(&self.screen, &self.shown, is_at_rest);
        let bottom = self.frame.area.height;
        let shared = |rows: u16| self.places.shared_from.map(|from| rows.min(bottom).max(from));
        shared(self.rows_in_use.count) != shared(before)
    }

    /// What size would show the whole screen, until that has made way for something else.
    fn size_advice(&mut self, state: &UiState, area: Rect) -> Option<Line<'static>> {
        let (rows, columns) = (self.screen.rows(), self.screen.columns());
        self.has_told_size |= state.dialog.is_some() || state.access.is_visitor;
        let is_cut = rows > area.height.into() || columns > area.width.into();
        (is_cut && !self.has_told_size).then(|| {
            let (here, enough) =
                (format!("{}×{}", area.width, area.height), format!("{columns}×{}", rows + 1));
            Line::styled(
                format!("This console is {here}; one of {enough} shows the whole screen."),
                FAINT,
            )
        })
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
        let mut notes = panes::notes(state, runtime, indicators);
        let size_advice = self.size_advice(state, area);
        let is_telling_size = size_advice.is_some();
        notes.extend(size_advice);
        let needs = Needs {
            screen: &self.screen,
            rows_in_use: self.rows_in_use.count,
            footer_rows: footer.rows(),
            has_news: footer.has_news || state.dialog.is_some(),
            note_rows: notes.len(),
            has_pane: state.pane.is_some(),
            keypad: &keypad,
        };
        self.places = Places::new(area, &needs);
        let Places { glass, .. } = self.places;
        self.has_told_size |=
            is_telling_size && usize::from(self.places.notes.height) < notes.len();
        state.viewport =
            state.viewport.following(&self.screen, glass.height.into(), glass.width.into());
        state.targets = vec![(glass, Target::Tube), (self.places.pane, Target::Pane)];

        let tube = self.tube(state, &indicators.theme);
        tube.draw_bezel(self.places.bezel, frame, &title(runtime, state.station));
        tube.draw(frame);
        Text::from(notes).render(self.places.notes, frame);
        panes::draw(state, runtime, self.places.pane, frame);
        let caps_shown = self.places.keypad.map_or(0, |(place, arrangement)| {
            keypad.draw(arrangement, place, frame, &indicators.theme, &mut state.targets);
            arrangement.count
        });
        footer.offer_switches(state, runtime, &keypad.caps[..caps_shown]);
        if caps_shown == 0 {
            footer.offer_keys(&keypad.caps);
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

fn title(runtime: &Runtime, station: Station) -> String {
    let (title, terminal) = (runtime.engine.setup().model.title, runtime.engine.terminal());
    match terminal.station_count() {
        1 => title.to_owned(),
        _ => format!("{title}, display {}", terminal.station_name(station)),
    }
}
