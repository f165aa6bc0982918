//! What is typed in the place of a key that a display lacks, such as `/F3`.

use crate::host::application::{DisplayLimits, Key, Keys};

/// The width of a field that takes any of them.
pub(super) const KEY_FIELD_WIDTH: usize = "/CANCEL".len();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StandIn {
    Key(Key),
    /// To the screenful or the field before.
    Back,
    /// Empties the field that is being asked for.
    Blank,
}

const BACK: (&str, StandIn) = ("BACK", StandIn::Back);
const BLANK: (&str, StandIn) = ("BLANK", StandIn::Blank);
const SEND: (&str, StandIn) = ("SEND", StandIn::Key(Key::Send));
const CANCEL: (&str, StandIn) = ("CANCEL", StandIn::Key(Key::Cancel));

/// Those that have a meaning in one place. Any other text is the application's, slash and all.
#[derive(Clone, Copy)]
pub(super) struct StandIns {
    keys: Keys,
    words: &'static [(&'static str, StandIn)],
}

impl StandIns {
    pub(super) fn of_page(keys: Keys, is_paged: bool) -> Self {
        Self { keys, words: if is_paged { &[BACK] } else { &[] } }
    }

    pub(super) fn of_screen(keys: Keys) -> Self {
        Self { keys, words: &[CANCEL] }
    }

    pub(super) fn of_form(keys: Keys) -> Self {
        Self { keys, words: &[BACK, SEND, CANCEL] }
    }

    pub(super) fn of_question(keys: Keys) -> Self {
        Self { keys, words: &[BLANK, BACK, SEND, CANCEL] }
    }

    /// Those for the application's keys that the display lacks, if there are any.
    pub(super) fn hint(&self, limits: &DisplayLimits) -> String {
        let has = limits.function_keys;
        let wants = self.keys.function_keys;
        let range = (has < wants).then(|| format!("/F{}-/F{wants}", has + 1));
        let named = self.keys.named.iter().map(|name| format!("/{name}"));
        range.into_iter().chain(named).collect::<Vec<_>>().join(" ")
    }

    /// The one with this name, which has no slash.
    pub(super) fn named(&self, name: &str) -> Option<StandIn> {
        let name = name.to_ascii_uppercase();
        if let Some(&(_, stand_in)) = self.words.iter().find(|(word, _)| *word == name) {
            return Some(stand_in);
        }
        if let Some(own) = self.keys.named.iter().find(|own| **own == name) {
            return Some(StandIn::Key(Key::Named(own)));
        }
        let digits = name.strip_prefix("PF").or(name.strip_prefix('F'))?;
        let number = (1..=self.keys.function_keys).find(|number| number.to_string() == digits)?;
        Some(StandIn::Key(Key::Function(number)))
    }

    /// The one that a line begins with, and the text that is left.
    pub(super) fn read_line(&self, line: &str) -> (Option<StandIn>, String) {
        let Some(rest) = line.trim_start().strip_prefix('/') else {
            return (None, line.to_owned());
        };
        let (name, text) = rest.split_once([' ', '\n']).unwrap_or((rest, ""));
        match self.named(name.trim_start_matches('/')) {
            None => (None, line.to_owned()),
            Some(_) if name.starts_with('/') => (None, line.replacen('/', "", 1)),
            stand_in => (stand_in, text.trim().to_owned()),
        }
    }

    /// The one that has been typed over what a field showed, and the field's value: that stays as
    /// it was. Nothing else may have changed, but the rest of the field may have been erased.
    pub(super) fn read_field(&self, shown: &str, typed: &str) -> (Option<StandIn>, String) {
        let shown_padded = format!("{shown:width$}", width = typed.len());
        let kept =
            typed.bytes().zip(shown_padded.bytes()).take_while(|(new, old)| new == old).count();
        if !typed.is_ascii() {
            return (None, typed.to_owned());
        }
        let start = typed[..kept].rfind(' ').map_or(0, |blank| blank + 1);
        let slashes = typed[start..].bytes().take_while(|&byte| byte == b'/').count();
        let name_start = start + slashes;
        let stand_in = (name_start..=typed.len().min(name_start + KEY_FIELD_WIDTH))
            .rev()
            .filter(|&end| end == typed.len() || typed[end..] == shown_padded[end..])
            .find_map(|end| self.named(&typed[name_start..end]).filter(|_| end > kept));
        match (slashes, stand_in) {
            (0, _) | (_, None) => (None, typed.to_owned()),
            (1, stand_in) => (stand_in, shown.to_owned()),
            _ => (None, [&typed[..start], &typed[start + 1..]].concat()),
        }
    }
}
