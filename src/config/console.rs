//! The switches of Glasshouse itself, which every profile has beside its model's.

use crate::terminal::{SwitchSpec, Values};

pub(super) const SWITCHES: &[SwitchSpec] = &[
    SwitchSpec::new(
        "phosphor",
        Values::OneOf(&["green", "amber", "white", "console"]),
        "green",
        "The colour of the tube, or the console's own colours",
    )
    .for_operator(),
    SwitchSpec::new(
        "glyphs",
        Values::OneOf(&["auto", "unicode", "ascii"]),
        "auto",
        "The characters used on the console; auto goes by the locale",
    )
    .for_operator(),
    SwitchSpec::new("keypad", Values::ON_OFF, "on", "Show the auxiliary keys where there is room")
        .for_operator(),
    SwitchSpec::new("mouse", Values::ON_OFF, "on", "Take mouse clicks; off lets you select text")
        .for_operator(),
    SwitchSpec::new("key-click", Values::ON_OFF, "off", "Ring the console's bell for a key click")
        .for_operator(),
    SwitchSpec::new(
        "stationery",
        Values::OneOf(&["plain", "green-bar"]),
        "plain",
        "The paper of the next PDF",
    )
    .for_operator(),
];
