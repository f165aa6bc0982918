//! The words under the screen: a tour's or a line's tips, and what size of console would show all.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::tour::TourCaption;
use crate::config::{Action, Command};
use crate::host::{ibm3270, teletype};
use crate::line::{Address, LineSpec};
use crate::run::Runtime;
use crate::terminal::Screen;
use crate::ui::state::UiState;
use crate::ui::theme::{FAINT, STRONG, Theme};
use crate::ui::wrap::wrap_styled;

const INVITATION: &str = "Press {about} to learn what this machine was, and for a two-minute tour.";

/// A demo keeps this many rows whatever it has to say, so that nothing moves when that changes.
const STEADY_ROWS: usize = 3;

/// Rows are broken at this width, or at the console's.
const WIDEST: u16 = 100;

pub(super) struct Caption {
    /// The rows of each. One is shown whole or not at all.
    pub(super) paragraphs: Vec<Vec<Line<'static>>>,
    /// How many rows are kept for it.
    pub(super) kept_rows: u16,
    /// It must be seen, even at the screen's expense. Otherwise it lies only over blank rows.
    pub(super) is_pressing: bool,
}

impl Caption {
    pub(super) fn new(
        state: &UiState,
        runtime: &Runtime,
        screen: &Screen,
        area: Rect,
        theme: &Theme,
        has_told_size: bool,
    ) -> Self {
        if let Some(tour) = TourCaption::new(state, runtime, theme) {
            let rows = tour.rows(area.width.into());
            return Self {
                kept_rows: rows.len() as u16,
                paragraphs: vec![rows],
                is_pressing: true,
            };
        }
        let advice = size_advice(screen, area);
        let is_advice_over = advice.is_some() && has_told_size;
        let lines = tips(state, runtime).chain(advice);
        let mut paragraphs: Vec<_> =
            lines.map(|line| wrap_styled(&line, Self::width_in(area).into())).collect();
        let least = if *runtime.line_spec() == LineSpec::Demo { STEADY_ROWS } else { 0 };
        let kept_rows = paragraphs.iter().map(Vec::len).sum::<usize>().max(least) as u16;
        paragraphs.pop_if(|_| is_advice_over);
        Self { paragraphs, kept_rows, is_pressing: false }
    }

    pub(super) fn width_in(area: Rect) -> u16 {
        area.width.min(WIDEST)
    }

    pub(super) fn rows(&self) -> u16 {
        self.paragraphs.iter().map(Vec::len).sum::<usize>() as u16
    }

    pub(super) fn fits(&self, place: Rect) -> bool {
        self.rows() <= place.height
    }

    pub(super) fn draw(&self, place: Rect, frame: &mut Buffer) {
        let mut room = usize::from(place.height);
        let shown = self.paragraphs.iter().take_while(|rows| {
            let fits = rows.len() <= room;
            room = room.saturating_sub(rows.len());
            fits || self.is_pressing
        });
        shown.flatten().zip(place.rows()).for_each(|(line, row)| line.render(row, frame));
    }
}

fn tips(state: &UiState, runtime: &Runtime) -> impl Iterator<Item = Line<'static>> {
    let setup = runtime.engine.setup();
    let tips = match runtime.line_spec() {
        LineSpec::Demo => (setup.model.demo_tips)(&setup.settings),
        LineSpec::Run(_) | LineSpec::App(_) | LineSpec::Via(_) => setup.model.program_tips,
        _ => &[],
    };
    let via = match runtime.line_spec() {
        LineSpec::Via(Address::Tn3270(_)) => Some(&ibm3270::TIP),
        LineSpec::Via(_) => Some(&teletype::TIP),
        _ => None,
    };
    let has_tour = state.offers(Command::Action(Action::Tour), runtime);
    tips.iter().chain(via).chain(has_tour.then_some(&INVITATION)).map(|tip| {
        // Every other part is between braces.
        let spans = tip.split(['{', '}']).enumerate().map(|(index, part)| {
            match (index % 2 == 1).then(|| Command::named(setup.model, &setup.settings, part)) {
                Some(Ok(command)) => Span::styled(state.binding(command), STRONG),
                _ => Span::raw(part),
            }
        });
        Line::from_iter(spans)
    })
}

fn size_advice(screen: &Screen, Rect { width, height, .. }: Rect) -> Option<Line<'static>> {
    let rows = screen.rows();
    let columns = screen.columns();
    (rows > height.into() || columns > width.into()).then(|| {
        let enough = format!("{columns}×{}", rows + 1);
        let text =
            format!("This console is {width}×{height}; one of {enough} shows the whole screen.");
        Line::styled(text, FAINT)
    })
}
