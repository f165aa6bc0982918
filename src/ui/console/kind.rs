//! What the environment says about a console.

use std::env;

use super::glyphs::Glyphs;
use crate::platform::console::IS_ALWAYS_UNICODE;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::ui) struct ConsoleKind {
    /// Its name in terminfo.
    pub(in crate::ui) term: String,
    pub(in crate::ui) has_colour: bool,
    pub(in crate::ui) glyphs: Glyphs,
}

impl ConsoleKind {
    pub(in crate::ui) fn of_environment() -> Self {
        let term = env::var("TERM").unwrap_or_default();
        let is_declined = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let is_monochrome = term.starts_with("vt") && !term.starts_with("vte");
        let glyphs = if IS_ALWAYS_UNICODE { Glyphs::Unicode } else { Glyphs::of_locale() };
        Self { has_colour: !is_declined && !is_monochrome, glyphs, term }
    }
}
