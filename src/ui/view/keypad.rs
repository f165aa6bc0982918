//! The auxiliary keys and the operator's switches, to read and to click, with the lamps above.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::indicators::Indicators;
use super::keycap::{Cap, Legend, Size};
use crate::config::{Command, KEYPAD};
use crate::run::Runtime;
use crate::terminal::{KeyGroup, KeyId, LampSpec, Light, SwitchSpec};
use crate::ui::state::{Target, UiState};
use crate::ui::theme::{FAINT, INVERSE, STRONG, Theme};

const GAP: u16 = 1;

/// The most that a cap grows, so that its row is as long as the others.
const MOST_STRETCH: u16 = 4;

#[derive(Default)]
pub(super) struct Keypad {
    /// Those that are not inside a key.
    lamps: Line<'static>,
    /// The most used first.
    pub(super) caps: Vec<Cap>,
}

/// How the keypad is set out in some room.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrangement {
    size: Size,
    width: u16,
    has_lamps: bool,
    pub(super) height: u16,
    /// How many of the caps are shown.
    pub(super) count: usize,
}

impl Keypad {
    pub(super) fn new(state: &UiState, runtime: &Runtime, indicators: &Indicators) -> Self {
        let (engine, theme) = (&runtime.engine, &indicators.theme);
        let (model, settings) = (engine.setup().model, &engine.setup().settings);
        if !settings.get(&KEYPAD) {
            return Self::default();
        }
        let lamps = model.lamps.iter().zip(indicators.lamps.iter().copied());
        let terminal = engine.terminal();
        let key = |id: KeyId| {
            let spec = model.keys.get(id.0).filter(|_| terminal.default_key(id) == Some(id))?;
            let KeyGroup::Auxiliary(colour) = spec.group else { return None };
            let inside = lamps
                .clone()
                .filter(|(lamp, _)| lamp.key.and_then(|key| terminal.default_key(key)) == Some(id));
            Some((key_legend(spec.legend, &Vec::from_iter(inside), theme), Some(colour)))
        };
        let caps = Command::all(model, settings).filter_map(|(_, command)| {
            let chord = state.keymap.chords_at(command, terminal).next();
            let (legend, colour) = match command {
                _ if !state.offers(command, runtime) => return None,
                Command::Key(id) => key(id)?,
                Command::Switch(switch) if chord.is_some() => {
                    (switch_legend(switch, engine.position(state.station, switch), theme), None)
                }
                _ => return None,
            };
            let binding = chord.map(|chord| chord.to_string()).unwrap_or_default();
            Some(Cap { command, legend, binding, colour })
        });
        let caps: Vec<_> = caps.collect();

        let is_shown = |id| caps.iter().any(|cap| cap.command == Command::Key(id));
        let apart = lamps.filter(|(lamp, _)| {
            lamp.lens.is_some()
                && lamp
                    .key
                    .is_none_or(|id| terminal.default_key(id).is_some_and(|id| !is_shown(id)))
        });
        let lamps = apart.flat_map(|(lamp, light)| {
            let (bulb, style) = match light {
                Light::Off => ('○', FAINT),
                _ => ('●', theme.lamp(lamp.lens, light, INVERSE)),
            };
            [Span::raw(" "), Span::styled(format!(" {bulb} {} ", lamp.legend), style)]
        });
        Self { lamps: lamps.skip(1).collect(), caps }
    }

    /// The best that fits: all of it before large caps, and those before the `wanted` width.
    /// The lamps give way to the keys, since the lit ones are on the status line.
    pub(super) fn arrange(&self, wanted: u16, width: u16, height: u16) -> Arrangement {
        let lamps_fit = (1..=width.into()).contains(&self.lamps.width());
        let arranged = |size: Size, width, has_lamps: bool| {
            let lamp_rows = u16::from(has_lamps).min(height);
            let rows = self.rows(size, width).take(((height - lamp_rows) / size as u16).into());
            let (rows, count) = rows.fold((0, 0), |(rows, caps), row| (rows + 1, caps + row.len()));
            Arrangement { size, width, has_lamps, height: lamp_rows + rows * size as u16, count }
        };
        let mut whole = [Size::Full, Size::Flat].into_iter().flat_map(|size| {
            [wanted.min(width), width].map(|width| arranged(size, width, lamps_fit))
        });
        let Some(mut best) = whole.find(|it| it.count == self.caps.len()) else {
            let size = if height < Size::Flat as u16 { Size::Strip } else { Size::Flat };
            return arranged(size, width, lamps_fit && height > 1 && height % 2 == 1);
        };
        // Narrowing it evens out the rows.
        while best.width > 0 {
            let narrower = arranged(best.size, best.width - 1, lamps_fit);
            if (narrower.height, narrower.count) != (best.height, best.count) {
                break;
            }
            best = narrower;
        }
        best
    }

    /// The caps row by row, as far as the first that is too wide for any.
    fn rows(&self, size: Size, width: u16) -> impl Iterator<Item = &[Cap]> {
        let mut rest = &self.caps[..];
        std::iter::from_fn(move || {
            let mut room = width + GAP;
            let fits = |cap: &&Cap| {
                room.checked_sub(cap.width(size) + GAP).map(|left| room = left).is_some()
            };
            let count = rest.iter().take_while(fits).count();
            rest.split_off(..count).filter(|row| !row.is_empty())
        })
    }

    pub(super) fn draw(
        &self,
        Arrangement { size, width, has_lamps, .. }: Arrangement,
        area: Rect,
        frame: &mut Buffer,
        theme: &Theme,
        targets: &mut Vec<(Rect, Target)>,
    ) {
        if has_lamps {
            self.lamps.clone().centered().render(area, frame);
        }
        let height = size as u16;
        let tops = (area.y + u16::from(has_lamps)..=area.bottom()).step_by(height.into());
        let tops = tops.take_while(|top| top + height <= area.bottom());
        for (row, y) in self.rows(size, width).zip(tops) {
            let count = row.len() as u16;
            let length = row.iter().map(|cap| cap.width(size) + GAP).sum::<u16>() - GAP;
            let most = if count == 1 && width < 2 * length { width } else { count * MOST_STRETCH };
            let slack = (width - length).min(most);
            let mut x = area.x + area.width.saturating_sub(length + slack) / 2;
            for (cap, index) in row.iter().zip(0..) {
                let width = cap.width(size) + slack / count + u16::from(index < slack % count);
                let place = Rect { x, y, width, height };
                cap.draw(size, place, frame, theme);
                targets.push((place, Target::Command(cap.command)));
                x += width + GAP;
            }
        }
    }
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
