//! Profiles and keymaps: the built-in ones, and what a user's files change in them.

mod actions;
mod bindings;
mod chord;
mod console;
mod document;
mod folders;
mod keymap;
mod mac_keys;
mod macros;
mod profile;
mod save;
mod tour;

pub(crate) use actions::Action;
pub(crate) use bindings::Command;
pub(crate) use chord::{Chord, ConsoleKey};
pub(crate) use console::{
    ATTRACT, ESC_WAIT, GLYPHS, GlyphChoice, IDLE_RESET, INVERSE_VIDEO, InverseVideo, KEY_CLICK,
    KEYPAD, LOG_TIME, LOOK_SWITCHES, MOUSE, PHOSPHOR, Phosphor, SCROLLBACK,
};
pub(crate) use folders::{Folders, expand_home};
pub(crate) use keymap::Keymap;
pub(crate) use macros::Macro;
pub(crate) use profile::{Listed, Profile, Tape};
