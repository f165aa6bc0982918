//! Which characters a console can show.

use std::env;

/// The nearest ASCII to each sign that a model or the UI draws.
const STAND_INS: [(&str, char); 19] = [
    ("─·", '-'),
    ("│", '|'),
    ("╭╮╰╯┌┐└┘±", '+'),
    ("■≠", '#'),
    ("Δ↑▲", '^'),
    ("↓▼", 'v'),
    ("≤←◁◀", '<'),
    ("≥→▷▶", '>'),
    // The CDC's marks bound what is protected, so the operator's field lies from ◄ to ►.
    ("◄", '['),
    ("►", ']'),
    ("≡", '='),
    ("¬", '~'),
    ("×", 'x'),
    ("÷", '/'),
    ("¢", 'c'),
    ("●", '*'),
    ("○", 'o'),
    ("…", '.'),
    ("\u{a0}", ' '),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Glyphs {
    #[default]
    Unicode,
    Ascii,
}

impl Glyphs {
    pub(crate) fn of_locale() -> Self {
        let mut settings = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().flat_map(env::var);
        let locale = settings.find(|value| !value.is_empty()).unwrap_or_default().to_lowercase();
        if locale.contains("utf-8") || locale.contains("utf8") {
            Self::Unicode
        } else {
            Self::Ascii
        }
    }
}

/// The nearest sign in the PC's own font, which is all that the Linux console can be trusted with.
pub(super) fn in_pc_font(symbol: &str) -> &str {
    match symbol {
        "╭" => "┌",
        "╮" => "┐",
        "╰" => "└",
        "╯" => "┘",
        "●" => "•",
        "▷" => "►",
        "◁" => "◄",
        _ => symbol,
    }
}

/// The ASCII character that stands for a cell's symbol.
pub(super) fn stand_in(symbol: &str) -> char {
    match symbol.chars().next() {
        Some(plain @ ' '..='~') => plain,
        Some(sign) => {
            STAND_INS.iter().find(|(signs, _)| signs.contains(sign)).map_or('?', |pair| pair.1)
        }
        None => ' ',
    }
}
