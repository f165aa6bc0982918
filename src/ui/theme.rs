//! Colours and glyphs, from the switches and the environment.

use ratatui::style::{Color, Modifier, Style};

use super::console::{ConsoleKind, Glyphs};
use crate::config::{GLYPHS, GlyphChoice, INVERSE_VIDEO, InverseVideo, PHOSPHOR, Phosphor};
use crate::terminal::{self, CapColour, Lens, Light, Settings};

pub(super) const FAINT: Style = Style::new().add_modifier(Modifier::DIM);
pub(super) const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub(super) const INVERSE: Style = Style::new().add_modifier(Modifier::REVERSED);

/// The palette's own black, which no colour scheme changes.
const BLACK: u8 = 16;
const GREY: u8 = 237;
const WHITE: u8 = 231;

/// How the names of consoles with 8 or 16 colours begin.
const FEW_COLOURS: [&str; 5] = ["linux", "ansi", "cons", "pcansi", "wsvt"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Palette {
    /// The console's own two colours.
    None,
    /// Sixteen for text, and the first eight behind it.
    Basic,
    Full,
}

/// Whatever has a colour has its background too, so it suits a light console and a dark one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Theme {
    palette: Palette,
    pub(super) tube: Style,
    inverse: Style,
    pub(super) glyphs: Glyphs,
}

/// The two faces of a keycap that an operator sees.
#[derive(Clone, Copy)]
pub(super) struct Keycap {
    pub(super) top: Style,
    pub(super) front: Style,
}

/// Fanfold paper, and the printer that it rises from.
#[derive(Clone, Copy)]
pub(super) struct Fanfold {
    pub(super) plain: Style,
    pub(super) bar: Style,
    /// The strips with the sprocket holes.
    pub(super) edge: Style,
    pub(super) printer: Style,
}

#[derive(Clone, Copy)]
pub(super) struct CassetteLook {
    pub(super) shell: Style,
    pub(super) label: Style,
    pub(super) tape: Style,
}

/// tmux may reduce the colours to eight, so those of a pen must differ in more than their shade.
const fn pen(text: u8, ground: u8) -> Style {
    Style::new().fg(Color::Indexed(text)).bg(Color::Indexed(ground))
}

impl Theme {
    pub(super) fn new(settings: &Settings, console: &ConsoleKind) -> Self {
        let phosphor = settings.get(&PHOSPHOR);
        let palette = match phosphor {
            _ if !console.has_colour || phosphor == Phosphor::Console => Palette::None,
            _ if FEW_COLOURS.iter().any(|name| console.term.starts_with(name)) => Palette::Basic,
            _ => Palette::Full,
        };
        let soft = |text| pen(GREY, text).patch(INVERSE);
        // Of eight backgrounds, only blue is dark.
        let on_blue = |text| (pen(text, 0), pen(text, 4));
        let (tube, soft) = match (palette, phosphor) {
            (Palette::None, _) | (_, Phosphor::Console) => (Style::new(), INVERSE.patch(FAINT)),
            (Palette::Basic, Phosphor::Green) => on_blue(10),
            (Palette::Basic, Phosphor::Amber) => on_blue(11),
            (Palette::Basic, Phosphor::White) => on_blue(15),
            (Palette::Full, Phosphor::Green) => (pen(83, BLACK), soft(157)),
            (Palette::Full, Phosphor::Amber) => (pen(214, BLACK), soft(222)),
            (Palette::Full, Phosphor::White) => (pen(255, BLACK), soft(255)),
        };
        let inverse = match settings.get(&INVERSE_VIDEO) {
            InverseVideo::Soft => soft,
            InverseVideo::Full => tube.patch(INVERSE),
        };
        let glyphs = match settings.get(&GLYPHS) {
            GlyphChoice::Unicode => Glyphs::Unicode,
            GlyphChoice::Ascii => Glyphs::Ascii,
            GlyphChoice::Auto => console.glyphs,
        };
        Self { palette, tube, inverse, glyphs }
    }

    pub(super) fn cell(&self, style: terminal::Style) -> Style {
        match style {
            terminal::Style::Plain => self.tube,
            terminal::Style::Inverse => self.inverse,
            terminal::Style::Blink => self.tube.add_modifier(Modifier::SLOW_BLINK),
            terminal::Style::Underline => self.tube.add_modifier(Modifier::UNDERLINED),
        }
    }

    /// The status line.
    pub(super) fn bar(&self) -> Style {
        if self.palette == Palette::Full { pen(250, 236) } else { INVERSE }
    }

    /// A message on the status line.
    pub(super) fn news(&self) -> Style {
        if self.palette == Palette::Full { pen(229, 236) } else { INVERSE }.patch(STRONG)
    }

    /// A lamp that is lit, or with no colours, `plain`.
    pub(super) fn lamp(&self, lens: Option<Lens>, light: Light, plain: Style) -> Style {
        let lit = match (self.palette, lens.unwrap_or(Lens::Amber)) {
            (Palette::None, _) => plain,
            (Palette::Basic, Lens::Green) => pen(0, 2),
            (Palette::Basic, Lens::Amber) => pen(0, 3),
            (Palette::Basic, Lens::Red) => pen(15, 1),
            (Palette::Full, Lens::Green) => pen(BLACK, 77),
            (Palette::Full, Lens::Amber) => pen(BLACK, 220),
            (Palette::Full, Lens::Red) => pen(WHITE, 196),
        };
        if light == Light::Flashing { lit.add_modifier(Modifier::SLOW_BLINK) } else { lit }
    }

    /// The key that the operator should press next. The console does the blinking.
    pub(super) fn wanted_key(&self) -> Style {
        match self.palette {
            Palette::None => INVERSE,
            Palette::Basic => pen(0, 6),
            Palette::Full => pen(BLACK, 51),
        }
        .add_modifier(Modifier::SLOW_BLINK)
    }

    pub(super) fn fanfold(&self) -> Fanfold {
        let (plain, bar, edge, printer) = match self.palette {
            Palette::None => (Style::new(), Style::new(), FAINT, INVERSE),
            Palette::Basic => (pen(0, 7), pen(0, 7), pen(0, 7), pen(15, 4)),
            Palette::Full => (pen(234, 253), pen(234, 151), pen(243, 253), pen(230, 95)),
        };
        Fanfold { plain, bar, edge, printer }
    }

    pub(super) fn cassette(&self) -> CassetteLook {
        let (shell, label, tape) = match self.palette {
            Palette::None => (Style::new(), INVERSE, STRONG),
            Palette::Basic => (pen(7, 0), pen(0, 7), pen(3, 0)),
            Palette::Full => (pen(250, 236), pen(234, 187), pen(143, 94)),
        };
        CassetteLook { shell, label, tape }
    }

    /// A cap of some colour, or a switch's black one. With too few colours there is none, and
    /// keys are drawn in outline.
    pub(super) fn keycap(&self, colour: Option<CapColour>) -> Option<Keycap> {
        let (top, front) = match colour {
            Some(CapColour::White) => (pen(BLACK, 254), pen(236, 248)),
            Some(CapColour::Beige) => (pen(BLACK, 187), pen(235, 144)),
            Some(CapColour::Grey) => (pen(WHITE, 242), pen(251, 239)),
            Some(CapColour::Gold) => (pen(BLACK, 172), pen(230, 130)),
            Some(CapColour::Blue) => (pen(WHITE, 31), pen(254, 24)),
            Some(CapColour::Red) => (pen(WHITE, 131), pen(254, 88)),
            None => (pen(252, GREY), pen(248, 235)),
        };
        (self.palette == Palette::Full).then_some(Keycap { top, front })
    }
}
