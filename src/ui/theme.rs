//! Colours and glyphs, from the switches and the environment.

use ratatui::style::{Color, Modifier, Style};

use super::console::{ConsoleKind, Glyphs};
use crate::config::{GLYPHS, GlyphChoice, PHOSPHOR, Phosphor};
use crate::terminal::{self, Light, Settings};

const BLACK: Color = Color::Indexed(16);
const KEYCAP: Style = Style::new().fg(BLACK).bg(Color::Indexed(248));
const LAMP: Color = Color::Indexed(214);

/// Only the tube, keys and lamps have colours. The rest keeps the console's own, light or dark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Theme {
    pub(super) tube: Style,
    pub(super) keycap: Style,
    lit: Style,
    pub(super) glyphs: Glyphs,
}

pub(super) const FAINT: Style = Style::new().add_modifier(Modifier::DIM);
pub(super) const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub(super) const INVERSE: Style = Style::new().add_modifier(Modifier::REVERSED);

impl Theme {
    pub(super) fn new(settings: &Settings, console: &ConsoleKind) -> Self {
        let phosphor = match settings.get(&PHOSPHOR) {
            Phosphor::Green => Some(83),
            Phosphor::Amber => Some(214),
            Phosphor::White => Some(255),
            Phosphor::Console => None,
        };
        let (tube, lit) = match phosphor.filter(|_| console.has_colour) {
            Some(colour) => {
                (Style::new().fg(Color::Indexed(colour)).bg(BLACK), Style::new().fg(BLACK).bg(LAMP))
            }
            None => (Style::new(), INVERSE),
        };
        let glyphs = match settings.get(&GLYPHS) {
            GlyphChoice::Unicode => Glyphs::Unicode,
            GlyphChoice::Ascii => Glyphs::Ascii,
            GlyphChoice::Auto => console.glyphs,
        };
        // The underline parts a keycap from the one below.
        let keycap = if tube == Style::new() { INVERSE.patch(FAINT) } else { KEYCAP }.underlined();
        Self { tube, keycap, lit, glyphs }
    }

    pub(super) fn cell(&self, style: terminal::Style) -> Style {
        self.tube.add_modifier(match style {
            terminal::Style::Plain => Modifier::empty(),
            terminal::Style::Inverse => Modifier::REVERSED,
            terminal::Style::Blink => Modifier::SLOW_BLINK,
            terminal::Style::Underline => Modifier::UNDERLINED,
        })
    }

    pub(super) fn lamp(&self, light: Light) -> Style {
        match light {
            Light::Off => FAINT,
            Light::On => self.lit,
            Light::Flashing => self.lit.add_modifier(Modifier::SLOW_BLINK),
        }
    }
}
