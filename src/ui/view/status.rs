//! The status line, and the rows above it for a message that is too long for it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::indicators::Indicators;
use super::keycap::Cap;
use super::layout::Places;
use crate::config::{Action, Command};
use crate::line::{LineSpec, LineStatus};
use crate::run::Runtime;
use crate::terminal::notation::printable;
use crate::terminal::{Lens, Light, Station};
use crate::ui::state::{MENU, Target, UiState};
use crate::ui::theme::Theme;
use crate::ui::wrap::wrap;

const MOST_MESSAGE_ROWS: usize = 3;

/// A lamp that has lit this often keeps its place when dark, so that the others stand still.
const RESTLESS: u8 = 3;

/// The most of a line's name that is shown.
const LINE_NAME_WIDTH: usize = 30;

/// A piece of the status line. The least wanted go first when there is no room.
struct Piece {
    span: Span<'static>,
    /// With none of its own, it has the bar's.
    style: Option<Style>,
    target: Option<Target>,
    need: Need,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Idle,
    Spare,
    Helpful,
    Useful,
    Wanted,
    Vital,
}

impl Piece {
    fn new(text: impl std::fmt::Display, need: Need) -> Self {
        Self { span: Span::raw(format!(" {text} ")), style: None, target: None, need }
    }

    fn styled(self, style: Style) -> Self {
        Self { style: Some(style), ..self }
    }

    fn clicking(self, target: Target) -> Self {
        Self { target: Some(target), ..self }
    }
}

pub(super) struct Footer {
    /// There is a message, a lamp that wants the operator, or a visitor's way to start again.
    pub(super) has_news: bool,
    theme: Theme,
    above: Vec<String>,
    left: Vec<Piece>,
    right: Vec<Piece>,
}

impl Footer {
    pub(super) fn new(
        state: &UiState,
        runtime: &Runtime,
        indicators: &Indicators,
        flashes: &[u8],
        area: Rect,
    ) -> Self {
        let menu = Piece::new(format_args!("{} menu", state.binding(MENU)), Need::Vital)
            .clicking(Target::Command(MENU));
        let again = start_again(state, runtime);
        let mut left = displays(state.station, runtime, indicators);
        left.extend(lamps(runtime, indicators, flashes));

        let mut above = Vec::new();
        let room = usize::from(area.width);
        let passing = passing_messages(state, indicators);
        let lasting = line_message(state, runtime, indicators);
        let mut lights = runtime.engine.setup().model.lamps.iter().zip(&indicators.lamps);
        let has_news = !passing.is_empty()
            || lasting.is_some()
            || again.is_some()
            || lights.any(|(lamp, &light)| lamp.lens == Some(Lens::Red) && light != Light::Off);
        // A message that will pass may cover the lamps; one that may last for hours must not.
        let lamps =
            left.iter().filter(|piece| piece.need >= Need::Wanted).map(|piece| piece.span.width());
        let kept = menu.span.width()
            + width(again.as_slice())
            + if passing.is_empty() { lamps.sum() } else { 0 };
        for (index, message) in passing.into_iter().chain(lasting).enumerate() {
            if index == 0 && message.width() + 2 + kept <= room {
                left.push(Piece::new(message, Need::Vital).styled(indicators.theme.news()));
            } else {
                above.extend(wrap(&message, room.saturating_sub(2)));
            }
        }
        above.truncate(MOST_MESSAGE_ROWS);
        let mut right = line(state, runtime, indicators);
        right.extend(indicators.is_logging.then(|| Piece::new("log", Need::Useful)));
        right.extend(indicators.is_capturing.then(|| Piece::new("capture", Need::Useful)));
        right.extend(again);
        right.push(menu);
        Self { has_news, theme: indicators.theme, above, left, right }
    }

    /// Says here what the first keys do if the keypad shows none, and which key is wanted if it
    /// does not show that one.
    pub(super) fn offer_keys(&mut self, caps: &[Cap], shown: &[&Cap]) {
        let needs = [Need::Useful, Need::Idle, Need::Idle, Need::Idle];
        let piece = |cap: &Cap, need| {
            Piece::new(cap.instruction(), need).clicking(Target::Command(cap.command))
        };
        let main = caps.iter().filter(|cap| cap.purpose.is_some() && !cap.is_wanted);
        let main = main.zip(needs).filter(|_| shown.is_empty()).map(|(cap, need)| piece(cap, need));
        let wanted = caps.iter().find(|cap| cap.is_wanted && !shown.iter().any(|it| it.is_wanted));
        let wanted = wanted.map(|cap| piece(cap, Need::Wanted).styled(self.theme.wanted_key()));
        self.right.splice(..0, wanted.into_iter().chain(main));
    }

    /// Shows the bound switches that have been moved, unless they are among the caps `shown`.
    pub(super) fn offer_switches(&mut self, state: &UiState, runtime: &Runtime, shown: &[&Cap]) {
        let engine = &runtime.engine;
        for spec in engine.setup().model.switches {
            let command = Command::Switch(spec);
            let position = engine.position(state.station, spec);
            if position != spec.default
                && state.keymap.chord(command).is_some()
                && state.offers(command, runtime)
                && shown.iter().all(|cap| cap.command != command)
            {
                let piece = Piece::new(format_args!("{} {position}", spec.legend()), Need::Useful);
                self.right.insert(0, piece.clicking(Target::Command(command)));
            }
        }
    }

    pub(super) fn message_rows(&self) -> u16 {
        self.above.len() as u16
    }

    pub(super) fn draw(
        mut self,
        hidden_sides: &str,
        &Places { status, message, .. }: &Places,
        frame: &mut Buffer,
        targets: &mut Vec<(Rect, Target)>,
    ) {
        if status.is_empty() {
            return;
        }
        for place in [message, status] {
            Clear.render(place, frame);
            frame.set_style(place, self.theme.bar());
        }
        for (text, row) in self.above.iter().zip(message.rows()) {
            Line::styled(format!(" {text}"), self.theme.news()).render(row, frame);
        }
        if !hidden_sides.is_empty() {
            let more = Piece::new(format_args!("more {hidden_sides}"), Need::Wanted);
            self.right.insert(
                self.right.len() - 1,
                more.clicking(Target::Command(Command::Action(Action::Scroll))),
            );
        }
        while width(&self.left) + width(&self.right) > usize::from(status.width)
            && self.drop_least_wanted()
        {}

        let right_starts = usize::from(status.width).saturating_sub(width(&self.right));
        for (pieces, mut x) in [(self.left, status.x), (self.right, status.x + right_starts as u16)]
        {
            for piece in pieces {
                let place =
                    Rect { x, width: piece.span.width() as u16, ..status }.intersection(status);
                x = place.right();
                if let Some(style) = piece.style {
                    frame.set_style(place, Style::reset().patch(style));
                }
                piece.span.render(place, frame);
                targets.extend(piece.target.map(|target| (place, target)));
            }
        }
    }

    fn drop_least_wanted(&mut self) -> bool {
        for need in [Need::Idle, Need::Spare, Need::Helpful, Need::Useful, Need::Wanted] {
            for pieces in [&mut self.right, &mut self.left] {
                if let Some(last) = pieces.iter().rposition(|piece| piece.need == need) {
                    pieces.remove(last);
                    return true;
                }
            }
        }
        false
    }
}

/// How a kiosk's visitor gets a fresh start.
fn start_again(state: &UiState, runtime: &Runtime) -> Option<Piece> {
    let command = Command::Action(Action::StartAgain);
    let text = match state.keymap.chord(command) {
        _ if !state.offers(command, runtime) || state.is_playing_tour() => return None,
        Some(chord) => format!("{chord} starts again"),
        None => "Start again:".to_owned(),
    };
    Some(Piece::new(text, Need::Vital).clicking(Target::Command(command)))
}

fn width(pieces: &[Piece]) -> usize {
    pieces.iter().map(|piece| piece.span.width()).sum()
}

/// The model, or a cluster's displays: the present one in brackets, those that call with `!`.
fn displays(present: Station, runtime: &Runtime, indicators: &Indicators) -> Vec<Piece> {
    let terminal = runtime.engine.terminal();
    let title = Piece::new(runtime.engine.setup().model.title, Need::Helpful);
    let tabs = (0..terminal.station_count()).map(Station).map(|station| {
        let name = terminal.station_name(station);
        let tab = match station {
            _ if station == present => Piece::new(format_args!("[{name}]"), Need::Wanted),
            _ if indicators.calling.contains(&station) => {
                Piece::new(format_args!("{name}!"), Need::Wanted)
            }
            _ => Piece::new(name, Need::Spare),
        };
        tab.clicking(Target::Station(station))
    });
    std::iter::once(title).chain(tabs.filter(|_| terminal.station_count() > 1)).collect()
}

fn lamps(runtime: &Runtime, indicators: &Indicators, flashes: &[u8]) -> Vec<Piece> {
    let lamps = runtime.engine.setup().model.lamps.iter().zip(&indicators.lamps).zip(flashes);
    let shown = lamps.filter_map(|((lamp, &light), &flashes)| match light {
        Light::Off if flashes < RESTLESS => None,
        Light::Off => Some(Piece::new(" ".repeat(lamp.legend.width()), Need::Spare)),
        _ => {
            // With no colours the bar is inverse, so a plain lamp shows against it.
            let style = indicators.theme.lamp(lamp.lens, light, Style::new());
            Some(Piece::new(lamp.legend, Need::Wanted).styled(style))
        }
    });
    shown.collect()
}

fn line(ui: &UiState, runtime: &Runtime, indicators: &Indicators) -> Vec<Piece> {
    let state = match (&indicators.line, runtime.line_spec()) {
        (_, LineSpec::None) => return vec![Piece::new("off line", Need::Useful)],
        (None, _) if !indicators.is_connected => "hung up",
        (None, _) => "",
        (Some(LineStatus::Open), _) if indicators.is_line_stuck => "stuck",
        (Some(LineStatus::Open), _) => "connected",
        (Some(LineStatus::Connecting), _) => "connecting",
        (Some(LineStatus::Waiting(_)), _) => "waiting",
        (Some(LineStatus::Down(_)), _) => "down",
        (Some(LineStatus::HungUp), _) => "hung up",
    };
    let mut name = printable(&runtime.line_spec().to_string()).into_owned();
    if let Some((cut, _)) = name.char_indices().nth(LINE_NAME_WIDTH) {
        name.replace_range(cut.., "…");
    }
    let pieces = match state {
        _ if ui.access.is_visitor => {
            vec![Piece::new(if state.is_empty() { "on line" } else { state }, Need::Useful)]
        }
        "" => vec![Piece::new(name, Need::Useful)],
        _ => vec![Piece::new(name, Need::Spare), Piece::new(state, Need::Useful)],
    };
    let monitor = Target::Command(Command::Action(Action::LineMonitor));
    pieces.into_iter().map(|piece| piece.clicking(monitor)).collect()
}

/// What there is to say about the operator's own doings, the most pressing first.
fn passing_messages(state: &UiState, indicators: &Indicators) -> Vec<String> {
    let scrolling = state.is_scrolling.then(|| "The arrows scroll; Esc ends".to_owned());
    let news = indicators.message.as_ref().map(|message| message.text.clone());
    [indicators.typing.clone(), news, scrolling].into_iter().flatten().collect()
}

fn line_message(state: &UiState, runtime: &Runtime, indicators: &Indicators) -> Option<String> {
    if state.access.is_watching {
        return Some(match state.offers(Command::Action(Action::TakeKeyboard), runtime) {
            true => format!(
                "Watching: {}, then `take`, gets the keyboard from the other console",
                state.binding(MENU)
            ),
            false => "Watching: another console has this display's keyboard".into(),
        });
    }
    let reconnect = || match state.offers(Command::Action(Action::Reconnect), runtime) {
        true => format!("The line is hung up; {}, then `reconnect`, opens it", state.binding(MENU)),
        false => "The line is hung up".to_owned(),
    };
    let trouble = match &indicators.line {
        Some(LineStatus::Down(why) | LineStatus::Waiting(why)) => Some(printable(why).into_owned()),
        Some(LineStatus::HungUp) => Some(reconnect()),
        None if !indicators.is_connected && *runtime.line_spec() != LineSpec::None => {
            Some(reconnect())
        }
        _ => indicators.advice.clone(),
    };
    indicators
        .unsent
        .clone()
        .into_iter()
        .chain(trouble)
        .reduce(|unsent, why| format!("{unsent}: {why}"))
}
