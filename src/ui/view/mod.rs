//! Drawing the UI.
//!
//! Most frames change only a few cells of the tube. Those are painted without drawing the
//! rest, for as long as the [`Indicators`] that the rest is drawn from stay the same.

mod caption;
mod cassettes;
mod indicators;
mod keycap;
mod keypad;
mod layout;
mod monitor;
mod pane_scroll;
mod paper;
mod rows_in_use;
mod status;
mod tour;
pub(super) mod tube;

use std::mem;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::{Clear, Widget};

use self::caption::Caption;
use self::indicators::Indicators;
use self::keypad::Keypad;
use self::layout::{Needs, Passing, Places};
use self::paper::PaperWatch;
use self::rows_in_use::RowsInUse;
use self::status::Footer;
use super::console::{Caret, ConsoleKind, Painter};
use super::state::{Pane, Target, UiState};
use super::theme::Theme;
use crate::config::MOUSE;
use crate::history::LastLook;
use crate::run::Runtime;
use crate::terminal::{ALL_ROWS, CursorShape, Light, Screen, Station, Time};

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
    paper: PaperWatch,
    /// How often each lamp has lit.
    flashes: Vec<u8>,
}

/// What the first half of a frame found.
pub(super) struct TubeChange {
    /// The rows that may have changed.
    rows: Range<usize>,
    is_changing: bool,
    /// Whether that needs nothing else to be drawn.
    is_in_place: bool,
}

impl TubeChange {
    /// Whether it has painted within one row, as for an echo.
    pub(super) fn is_echo(&self) -> bool {
        self.is_changing && self.is_in_place && self.rows.len() == 1
    }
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
            paper: PaperWatch::default(),
            flashes: Vec::new(),
        }
    }

    /// Begins a frame with the cells of the tube that have changed, if they can be painted alone.
    pub(super) fn paint_tube(
        &mut self,
        state: &UiState,
        runtime: &Runtime,
        painter: &mut Painter,
    ) -> TubeChange {
        let rows = self.update_screen(state, runtime);
        let is_changing = self.screen.differs(&self.shown, rows.clone());
        let is_under_dialog = is_changing && state.dialog.is_some();
        let is_in_place = !state.is_stale
            && !is_under_dialog
            && tube::is_steady(&self.screen, &self.shown, state.viewport, self.places.glass);
        if let Some(last) = self.indicators.as_ref().filter(|_| is_changing && is_in_place) {
            let tube = self.tube(state, &last.theme);
            tube.draw_changes(&self.shown, rows.clone(), |position, cell| {
                painter.paint_cell(position, cell);
            });
            painter.finish(tube.caret());
        }
        TubeChange { rows, is_changing, is_in_place }
    }

    /// Ends the frame, by drawing all of it if more than those cells has changed.
    pub(super) fn paint_rest(
        &mut self,
        TubeChange { rows, is_changing, is_in_place }: TubeChange,
        state: &mut UiState,
        runtime: &Runtime,
        painter: &mut Painter,
    ) {
        let mut indicators = self.observe(state, runtime);
        let has_moved_in = self.count_rows_in_use(state, runtime, &indicators, is_changing);
        let is_whole = mem::take(&mut state.is_stale)
            || !is_in_place
            || has_moved_in
            || self.indicators.as_ref() != Some(&indicators)
            || is_changing
                && self.tube(state, &indicators.theme).hidden_sides() != self.hidden_sides;
        if is_whole {
            self.paint_whole(state, runtime, &indicators, painter);
            indicators.pane = Indicators::pane(state, runtime);
        }
        self.shown.catch_up(&self.screen, rows);
        self.indicators = Some(indicators);
    }

    fn paint_whole(
        &mut self,
        state: &mut UiState,
        runtime: &Runtime,
        indicators: &Indicators,
        painter: &mut Painter,
    ) {
        painter.use_glyphs(indicators.theme.glyphs);
        painter.capture_mouse(runtime.engine.setup().settings.get(&MOUSE));
        let mut frame = mem::take(&mut self.frame);
        frame.content.clear();
        frame.resize(painter.area());
        let caret = self.draw(state, runtime, indicators, &mut frame);
        painter.paint(&frame);
        painter.finish(caret);
        self.frame = frame;
    }

    /// Has the terminal draw the rows that may have changed, and says which those are.
    fn update_screen(&mut self, state: &UiState, runtime: &Runtime) -> Range<usize> {
        if state.is_stale {
            self.last_look = LastLook::default();
        }
        let terminal = runtime.engine.terminal();
        let station = state.station;
        let changed = runtime.recorders.changes.look(station, &mut self.last_look);
        match changed.clone() {
            Some(ALL_ROWS) => terminal.draw(station, &mut self.screen),
            Some(rows) => terminal.redraw(station, rows, &mut self.screen),
            None => {}
        }
        changed.unwrap_or_default()
    }

    /// When the picture next changes by itself, which it does only while a tape moves in view.
    pub(super) fn deadline(&self) -> Option<Time> {
        let step = self.indicators.as_ref()?.reel_step?;
        self.places.shows_reels.then(|| cassettes::time_of_step(step + 1))
    }

    /// Looks at the terminal, and lets the state follow what has happened to it.
    fn observe(&mut self, state: &mut UiState, runtime: &Runtime) -> Indicators {
        self.paper.notice_jobs(state, runtime);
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
            indicators.wanted = state.wanted_command(runtime);
        }
        indicators
    }

    /// Says whether the screen has taken or given up a row that it shares.
    fn count_rows_in_use(
        &mut self,
        state: &mut UiState,
        runtime: &Runtime,
        indicators: &Indicators,
        is_changing: bool,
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
        self.rows_in_use.follow(&self.screen, &self.shown, is_changing, is_at_rest);
        let bottom = self.frame.area.height;
        let shared = |rows: u16| self.places.shared_from.map(|from| rows.min(bottom).max(from));
        shared(self.rows_in_use.count) != shared(before)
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
        let theme = &indicators.theme;
        let mut footer = Footer::new(state, runtime, indicators, &self.flashes, area);
        let keypad = Keypad::new(state, runtime, indicators);
        self.has_told_size |= state.dialog.is_some() || state.access.is_visitor;
        let caption = Caption::new(state, runtime, &self.screen, area, theme, self.has_told_size);
        let printouts = &runtime.recorders.printers.printouts;
        let needs = Needs {
            screen: &self.screen,
            drives: indicators.drives.len(),
            caption: &caption,
            keypad: &keypad,
            has_printer: !printouts.is_empty(),
        };
        self.places = Places::new(area, &needs);
        self.paper.bring_into_view(state, runtime, self.places.has_room_for_pane);
        self.places.overlay(&Passing {
            rows_in_use: self.rows_in_use.count,
            caption: &caption,
            message_rows: footer.message_rows(),
            has_news: footer.has_news || state.dialog.is_some(),
            has_pane: state.pane.is_some(),
            is_pane_unasked: state.is_pane_passing,
        });
        let places = &self.places;
        let Places { glass, pane, .. } = *places;
        self.has_told_size |= !caption.fits(places.caption);
        state.viewport =
            state.viewport.following(&self.screen, glass.height.into(), glass.width.into());
        state.targets = vec![(glass, Target::Tube)];

        let tube = self.tube(state, theme);
        tube.draw_bezel(places.bezel, frame, &title(runtime, state.station));
        tube.draw(frame);
        let step = indicators.reel_step.unwrap_or(0);
        cassettes::draw(&indicators.drives, step, places.drives, frame, theme.cassette());
        keypad.draw(&places.arrangement, places.keypad, frame, theme, &mut state.targets);
        caption.draw(places.caption, frame);
        state
            .targets
            .extend(state.lit_command(runtime).map(|it| (places.caption, Target::Command(it))));
        Clear.render(pane, frame);
        state.targets.push((pane, Target::Pane));
        let scroll = &mut state.pane_offset;
        match (state.pane, printouts.get(state.printer).or(printouts.first())) {
            (Some(Pane::Monitor), _) => {
                monitor::draw(&runtime.recorders.monitor, scroll, pane, frame);
            }
            (Some(Pane::Paper), Some(printout)) => {
                paper::draw(printout, state.is_pane_passing, scroll, pane, frame, theme);
            }
            _ => {}
        }

        let is_keypad_seen = !places.keypad.intersects(pane);
        let shown = places.arrangement.caps().filter(|_| is_keypad_seen);
        let shown: Vec<_> = shown.map(|cap| &keypad.caps[cap]).collect();
        footer.offer_switches(state, runtime, &shown);
        footer.offer_keys(&keypad.caps, &shown);
        let hidden_sides = tube.hidden_sides();
        let caret = tube.caret();
        footer.draw(&hidden_sides, places, frame, &mut state.targets);
        self.hidden_sides = hidden_sides;

        let Some(dialog) = &mut state.dialog else { return caret };
        let above_status = Rect { height: area.height.saturating_sub(1).max(1), ..area };
        let position =
            dialog.draw(above_status, frame, state.station, runtime, &indicators.theme)?;
        Some(Caret { position, shape: CursorShape::BlinkingBar })
    }
}

fn title(runtime: &Runtime, station: Station) -> String {
    let title = runtime.engine.setup().model.title;
    let terminal = runtime.engine.terminal();
    match terminal.station_count() {
        1 => title.to_owned(),
        _ => format!("{title}, display {}", terminal.station_name(station)),
    }
}
