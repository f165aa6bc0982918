//! The auxiliary keys and the operator's switches, to read and to click, with the lamps above.
//!
//! The main keys come first, and then as many whole banks of the others as there is room for.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::indicators::Indicators;
use super::keycap::{Cap, Legend, Size};
use crate::config::{Command, KEYPAD};
use crate::run::Runtime;
use crate::terminal::{KeyGroup, LampSpec, Light, SwitchSpec};
use crate::ui::state::{MENU, Target, UiState};
use crate::ui::theme::{FAINT, INVERSE, STRONG, Theme};
use crate::ui::wrap::wrap;

const GAP: u16 = 1;
const SWITCHES: &str = "Switches";

/// The most that a cap grows, so that its row is as long as the others.
const MOST_STRETCH: u16 = 12;

#[derive(Default)]
pub(super) struct Keypad {
    /// Those that are not inside a key.
    lamps: Vec<Span<'static>>,
    /// Bank by bank.
    pub(super) caps: Vec<Cap>,
    /// The key that opens the menu.
    menu: String,
}

#[derive(Clone, Debug)]
enum Row {
    Lamps(Range<usize>),
    Blank,
    Heading(&'static str),
    Full(Range<usize>),
    /// The caps of a bank have one width, so that they stand in columns.
    Strips {
        caps: Range<usize>,
        top_width: u16,
        width: u16,
    },
    /// Says where the keys are that are not shown.
    More,
}

impl Row {
    fn height(&self) -> u16 {
        if matches!(self, Self::Full(_)) { Size::Full as u16 } else { Size::Strip as u16 }
    }

    fn caps(&self) -> Range<usize> {
        match self {
            Self::Full(caps) | Self::Strips { caps, .. } => caps.clone(),
            _ => 0..0,
        }
    }
}

fn height_of(rows: &[Row]) -> u16 {
    rows.iter().map(Row::height).sum()
}

/// How the keypad is set out in some room.
#[derive(Clone, Debug, Default)]
pub(super) struct Arrangement(Vec<Row>);

impl Arrangement {
    pub(super) fn height(&self) -> u16 {
        height_of(&self.0)
    }

    /// The caps that are shown, by their places among the keypad's.
    pub(super) fn caps(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(Row::caps)
    }
}

impl Keypad {
    pub(super) fn new(state: &UiState, runtime: &Runtime, indicators: &Indicators) -> Self {
        let engine = &runtime.engine;
        let theme = &indicators.theme;
        let model = engine.setup().model;
        let settings = &engine.setup().settings;
        if !settings.get(&KEYPAD) {
            return Self::default();
        }
        let lamps = model.lamps.iter().zip(indicators.lamps.iter().copied());
        let terminal = engine.terminal();
        let caps = Command::all(model, settings).filter_map(|(_, command)| {
            let chord = state.keymap.chords_at(command, terminal).next();
            let binding = chord.map(|chord| chord.to_string()).unwrap_or_default();
            let (legend, colour, purpose, bank) = match command {
                _ if !state.offers(command, runtime) => return None,
                Command::Key(id) if terminal.default_key(id) == Some(id) => {
                    let (colour, purpose, bank) = match model.keys.get(id.0)?.group {
                        KeyGroup::Primary => return None,
                        KeyGroup::Main(colour, purpose) => (colour, Some(purpose), ""),
                        KeyGroup::Auxiliary(colour, bank) => (colour, None, bank),
                    };
                    let inside = lamps.clone().filter(|(lamp, _)| {
                        lamp.key.and_then(|key| terminal.default_key(key)) == Some(id)
                    });
                    let label = model.key_label(id, &binding);
                    (
                        key_legend(&label, &Vec::from_iter(inside), theme),
                        Some(colour),
                        purpose,
                        bank,
                    )
                }
                Command::Switch(switch) if chord.is_some() => {
                    let position = engine.position(state.station, switch);
                    (switch_legend(switch, position, theme), None, None, SWITCHES)
                }
                _ => return None,
            };
            let is_wanted = indicators.wanted == Some(command);
            Some(Cap { command, legend, binding, purpose, bank, colour, is_wanted })
        });
        let caps: Vec<_> = caps.collect();

        let is_shown = |id| caps.iter().any(|cap| cap.command == Command::Key(id));
        let apart = lamps.filter(|(lamp, _)| {
            lamp.lens.is_some()
                && lamp
                    .key
                    .is_none_or(|id| terminal.default_key(id).is_some_and(|id| !is_shown(id)))
        });
        let lamps = apart.map(|(lamp, light)| {
            let (bulb, style) = match light {
                Light::Off => ('○', FAINT),
                _ => ('●', theme.lamp(lamp.lens, light, INVERSE)),
            };
            Span::styled(format!(" {bulb} {} ", lamp.legend), style)
        });
        Self { lamps: lamps.collect(), caps, menu: state.binding(MENU) }
    }

    /// The roomiest that shows every key, or else the one that shows most.
    pub(super) fn arrange(&self, width: u16, height: u16) -> Arrangement {
        let arranged = |size, is_spaced| self.arrange_banks(size, is_spaced, width, height);
        let is_whole = |it: &Arrangement| {
            let has_lamps = matches!(it.0.first(), Some(Row::Lamps(_)));
            it.caps().count() == self.caps.len() && has_lamps != self.lamps.is_empty()
        };
        let mut roomy = [(Size::Full, true), (Size::Full, false), (Size::Strip, true)].into_iter();
        roomy
            .find_map(|(size, is_spaced)| Some(arranged(size, is_spaced)).filter(is_whole))
            .unwrap_or_else(|| arranged(Size::Strip, false))
    }

    /// The main keys are large if all of them then fit. The lamps give way to the keys, since
    /// the lit ones are on the status line.
    fn arrange_banks(&self, size: Size, is_spaced: bool, width: u16, height: u16) -> Arrangement {
        let mut next = 0;
        let mut banks = self.caps.chunk_by(|a, b| a.bank == b.bank).map(|bank| {
            next += bank.len();
            next - bank.len()..next
        });
        let Some(first) = banks.next() else { return Arrangement::default() };
        let mut rows = match self.full_rows(first.clone(), width) {
            Some(rows) if height_of(&rows) <= height => rows,
            _ => self.strip_rows(first, width).unwrap_or_default(),
        };
        rows.truncate(height.into());
        if rows.is_empty() {
            return Arrangement::default();
        }
        let mut has_left_out = false;
        for bank in banks {
            let heading = self.caps[bank.start].bank;
            let top = is_spaced.then_some(Row::Blank).into_iter().chain([Row::Heading(heading)]);
            let caps = match size {
                Size::Full => self.full_rows(bank, width),
                Size::Strip => self.strip_rows(bank, width),
            };
            // A later bank of keys does not stand in for one that matters more.
            let is_due = !has_left_out || heading == SWITCHES;
            match caps.map(|caps| Vec::from_iter(top.chain(caps))) {
                Some(more) if is_due && height_of(&rows) + height_of(&more) <= height => {
                    rows.extend(more);
                }
                _ => has_left_out = true,
            }
        }
        if has_left_out && height_of(&rows) < height {
            rows.push(Row::More);
        }
        let lamps = fill_rows(0..self.lamps.len(), width, |lamp| self.lamps[lamp].width() as u16);
        let spare = usize::from(height - height_of(&rows));
        let lamps = lamps.filter(|lamps| lamps.len() <= spare).unwrap_or_default();
        rows.splice(..0, lamps.into_iter().map(Row::Lamps));
        Arrangement(rows)
    }

    fn full_rows(&self, caps: Range<usize>, width: u16) -> Option<Vec<Row>> {
        let rows = fill_rows(caps, width, |cap| self.caps[cap].full_width())?;
        Some(rows.into_iter().map(Row::Full).collect())
    }

    fn strip_rows(&self, caps: Range<usize>, room: u16) -> Option<Vec<Row>> {
        let widest = |part: fn(&Cap) -> u16| self.caps[caps.clone()].iter().map(part).max();
        let top_width = widest(Cap::top_width)?;
        let least = top_width + widest(Cap::binding_width)?;
        let rows = fill_rows(caps, room, |_| least)?;
        let columns = rows.first()?.len() as u16;
        let stretch = ((room + GAP) / columns - GAP - least).min(MOST_STRETCH);
        let top_width = top_width + stretch.saturating_sub(1);
        let width = least + stretch;
        Some(rows.into_iter().map(|caps| Row::Strips { caps, top_width, width }).collect())
    }

    pub(super) fn draw(
        &self,
        arrangement: &Arrangement,
        area: Rect,
        frame: &mut Buffer,
        theme: &Theme,
        targets: &mut Vec<(Rect, Target)>,
    ) {
        let mut y = area.y;
        for row in &arrangement.0 {
            let mut place = Rect { y, height: row.height(), ..area };
            y = place.bottom();
            let caps = &self.caps[row.caps()];
            match *row {
                Row::Lamps(ref lamps) => {
                    let lamps = self.lamps[lamps.clone()].iter();
                    let spans = lamps.flat_map(|lamp| [Span::raw(" "), lamp.clone()]).skip(1);
                    Line::from_iter(spans).centered().render(place, frame);
                }
                Row::Blank => {}
                Row::Heading(heading) => note(heading, place, frame),
                Row::More => {
                    note(&format!("More keys: {}", self.menu), place, frame);
                    targets.push((place, Target::Command(MENU)));
                }
                Row::Full(_) => {
                    let count = caps.len() as u16;
                    let length = caps.iter().map(|cap| cap.full_width() + GAP).sum::<u16>() - GAP;
                    let slack = (area.width - length).min(count * MOST_STRETCH);
                    for (cap, index) in caps.iter().zip(0..) {
                        let stretch = slack / count + u16::from(index < slack % count);
                        place.width = cap.full_width() + stretch;
                        cap.draw_full(place, frame, theme);
                        targets.push((place, Target::Command(cap.command)));
                        place.x += place.width + GAP;
                    }
                }
                Row::Strips { top_width, width, .. } => {
                    place.width = width;
                    for cap in caps {
                        cap.draw_strip(top_width, place, frame, theme);
                        targets.push((place, Target::Command(cap.command)));
                        place.x += width + GAP;
                    }
                }
            }
        }
    }
}

/// Draws as many whole words as fit.
fn note(text: &str, place: Rect, frame: &mut Buffer) {
    if let Some(words) = wrap(text, place.width.into()).first() {
        Span::styled(words, FAINT).render(place, frame);
    }
}

/// Parts some items into rows, unless one of them is too wide for any.
fn fill_rows(
    items: Range<usize>,
    width: u16,
    width_of: impl Fn(usize) -> u16,
) -> Option<Vec<Range<usize>>> {
    let mut rows = Vec::<Range<usize>>::new();
    let mut room = 0;
    for item in items {
        match rows.last_mut() {
            Some(row) if GAP + width_of(item) <= room => {
                row.end += 1;
                room -= GAP + width_of(item);
            }
            _ => {
                room = width.checked_sub(width_of(item))?;
                rows.push(item..item + 1);
            }
        }
    }
    Some(rows)
}

/// A key with one lamp lights whole. With two, each lights the half that names it.
fn key_legend(legend: &str, lamps: &[(&LampSpec, Light)], theme: &Theme) -> Legend {
    let glow = |&(lamp, light): &(&LampSpec, Light)| {
        (light != Light::Off).then(|| theme.lamp(lamp.lens, light, INVERSE))
    };
    let half = |name: &str| lamps.iter().find(|(lamp, _)| lamp.legend == name).and_then(glow);
    match legend.split_once('/').filter(|_| lamps.len() > 1) {
        Some((left, right)) => {
            vec![(left.into(), half(left)), ("/".into(), None), (right.into(), half(right))]
        }
        None => vec![(legend.into(), lamps.first().and_then(glow))],
    }
}

/// A switch keeps its width as it moves, and its position is lit unless it is the usual one.
fn switch_legend(switch: &SwitchSpec, position: &str, theme: &Theme) -> Legend {
    let widest = switch.values.steps().iter().map(|step| step.len()).max().unwrap_or(0);
    let is_moved = position != switch.default;
    let lit = is_moved.then(|| theme.lamp(None, Light::On, INVERSE).patch(STRONG));
    vec![(format!("{} ", switch.legend()), None), (format!(" {position:widest$}"), lit)]
}
