//! The switches of Glasshouse itself, which every profile has beside its model's.

use std::time::Duration;

use crate::terminal::{Switch, SwitchSpec, Values, declare_positions, duration};

pub(super) const SWITCHES: &[SwitchSpec] = &[
    PHOSPHOR.spec,
    INVERSE_VIDEO.spec,
    GLYPHS.spec,
    KEYPAD.spec,
    MOUSE.spec,
    KEY_CLICK.spec,
    ESC_WAIT.spec,
    SCROLLBACK.spec,
    LOG_TIME.spec,
    IDLE_RESET.spec,
    ATTRACT.spec,
];

/// Those that change only how the console looks and sounds.
pub(crate) const LOOK_SWITCHES: &[SwitchSpec] =
    &[PHOSPHOR.spec, INVERSE_VIDEO.spec, GLYPHS.spec, KEYPAD.spec, MOUSE.spec, KEY_CLICK.spec];

pub(crate) const PHOSPHOR: Switch<Phosphor> = Phosphor::switch(
    "phosphor",
    Phosphor::Green,
    "The colour of the tube, or the console's own colours",
)
.for_operator();

pub(crate) const INVERSE_VIDEO: Switch<InverseVideo> = InverseVideo::switch(
    "inverse-video",
    InverseVideo::Soft,
    "Inverse fields glow softly, or are as bright as on the real tube",
)
.for_operator();

pub(crate) const GLYPHS: Switch<GlyphChoice> = GlyphChoice::switch(
    "glyphs",
    GlyphChoice::Auto,
    "The characters used on the console; auto goes by the locale",
)
.for_operator();

pub(crate) const KEYPAD: Switch<bool> = Switch::flag(
    "keypad",
    Values::ON_OFF,
    "on",
    "Whether the auxiliary keys are shown where there is room",
)
.for_operator();

pub(crate) const MOUSE: Switch<bool> = Switch::flag(
    "mouse",
    Values::ON_OFF,
    "on",
    "Whether mouse clicks are taken; off lets you select text",
)
.for_operator();

pub(crate) const KEY_CLICK: Switch<bool> = Switch::flag(
    "key-click",
    Values::ON_OFF,
    "off",
    "Whether a key click rings the console's bell",
)
.for_operator();

pub(crate) const ESC_WAIT: Switch<Option<Duration>> = Switch::new(
    "esc-wait",
    Values::Text {
        legal: "auto, or a duration such as 0ms or 500ms",
        check: |given| duration::check_position(given, "auto"),
    },
    "auto",
    "Esc and a key within this time are Alt and that key; auto, only if they arrive together",
    |position| (position != "auto").then(|| duration::parse(position).unwrap_or_default()),
)
.for_operator();

pub(crate) const SCROLLBACK: Switch<u32> = Switch::number(
    "scrollback",
    Values::Number { least: 0, most: 1_000_000 },
    "10000",
    "How many earlier lines the console keeps for each display",
)
.for_operator();

pub(crate) const LOG_TIME: Switch<bool> = Switch::flag(
    "log-time",
    Values::OFF_ON,
    "off",
    "Whether each line of the log starts with its time, in UTC",
)
.for_operator();

pub(crate) const IDLE_RESET: Switch<Duration> = Switch::duration(
    "idle-reset",
    "off",
    "With --kiosk, start afresh when no key has been pressed for this long",
)
.for_operator();

pub(crate) const ATTRACT: Switch<Duration> = Switch::duration(
    "attract",
    "60s",
    "A kiosk's picker plays the tours when no key has been pressed for this long",
)
.for_operator();

declare_positions! {
    pub(crate) enum Phosphor {
        Green = "green",
        Amber = "amber",
        White = "white",
        Console = "console",
    }
}

declare_positions! {
    pub(crate) enum InverseVideo {
        Soft = "soft",
        Full = "full",
    }
}

declare_positions! {
    pub(crate) enum GlyphChoice {
        Auto = "auto",
        Unicode = "unicode",
        Ascii = "ascii",
    }
}
