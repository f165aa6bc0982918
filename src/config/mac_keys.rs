//! What a Mac's keys stand for, where Option is not Alt and the F-keys are media keys.

use super::chord::{Chord, ConsoleKey};

/// The keys that have a character under Option, and those characters, on the US layout.
/// An accent is what its key gives when a space follows.
const KEYS: &str = "abcdefghijklmnopqrstuvwxyz1234567890";
const WITH_OPTION: &str = "å∫ç∂´ƒ©˙ˆ∆˚¬µ˜øπœ®ß†¨√∑≈¥Ω¡™£¢∞§¶•ªº";

/// Other layouts type these without Option, so there they are more likely meant as they stand.
const ON_OTHER_LAYOUTS: &str = "åç´µøπœß¨¥Ω¡£§ªº";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct MacKeys {
    is_us_layout: bool,
}

impl MacKeys {
    /// No console tells its keyboard's layout, so the locale has to.
    pub(super) fn in_locale(locale: &str) -> Self {
        let name = locale.split('.').next().unwrap_or_default();
        Self {
            is_us_layout: ["", "C", "UTF-8", "en_US", "en_AU", "en_CA", "en_NZ"].contains(&name),
        }
    }

    /// What else a chord may mean, the likelier first: Alt and the key that gave its character,
    /// and then for a digit the F-key of that number.
    pub(super) fn readings(self, chord: Chord) -> impl Iterator<Item = Chord> {
        let key = match chord.key {
            ConsoleKey::Character(key) if chord.alt && !chord.ctrl => Some(key),
            ConsoleKey::Character(typed) if !chord.ctrl => self.key_under(typed),
            _ => None,
        };
        let with_alt =
            key.map(|key| Chord { alt: true, ..Chord::plain(ConsoleKey::Character(key)) });
        let number = key.and_then(|key| "1234567890".find(key)).map(|at| at as u8 + 1);
        with_alt.into_iter().chain(number.map(|number| Chord::plain(ConsoleKey::Function(number))))
    }

    fn key_under(self, typed: char) -> Option<char> {
        let (key, _) = KEYS.chars().zip(WITH_OPTION.chars()).find(|&(_, it)| it == typed)?;
        Some(key).filter(|_| self.is_us_layout || !ON_OTHER_LAYOUTS.contains(typed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::{Command, Folders, Keymap, Profile};
    use crate::models;

    fn readings(locale: &str, chord: &str) -> Vec<String> {
        let keys = MacKeys::in_locale(locale);
        keys.readings(chord.parse().unwrap()).map(|it| it.to_string()).collect()
    }

    #[test]
    fn option_stands_for_alt_and_with_a_digit_for_an_f_key() {
        assert_eq!(readings("en_US.UTF-8", "†"), ["Alt-t"]);
        assert_eq!(readings("en_US.UTF-8", "£"), ["Alt-3", "F3"]);
        assert_eq!(readings("", "Alt-0"), ["Alt-0", "F10"]);
        assert_eq!(readings("", "t"), [""; 0]);
    }

    #[test]
    fn another_layout_s_own_characters_press_nothing() {
        assert_eq!(readings("en_GB.UTF-8", "£"), [""; 0]);
        assert_eq!(readings("de_DE.UTF-8", "ß"), [""; 0]);
        assert_eq!(readings("de_DE.UTF-8", "†"), ["Alt-t"]);
    }

    #[test]
    fn whatever_has_a_key_has_one_that_needs_no_alt_f_key_or_insert() {
        for (name, _) in models::all().flat_map(|model| model.profiles) {
            let profile = Profile::built_in(name).unwrap();
            let mut keymap = Keymap::load(&profile, &Folders::default()).unwrap();
            keymap.mac_keys = Some(MacKeys::in_locale(""));
            let typed = WITH_OPTION.chars().map(|it| Chord::plain(ConsoleKey::Character(it)));
            let under_option = Vec::from_iter(typed.filter_map(|chord| keymap.command(chord)));
            let is_on_a_mac = |Chord { key, alt, .. }| {
                !alt && !matches!(key, ConsoleKey::Function(_) | ConsoleKey::Insert)
            };
            // These are left to fn and the menu: Alt and a letter would take Esc and that letter
            // from a host's editor.
            let commands = Command::all(profile.model, &profile.settings);
            for (key, command) in commands.filter(|(it, _)| !["about", "start-again"].contains(it))
            {
                let is_reached =
                    under_option.contains(&command) || keymap.chords(command).any(is_on_a_mac);
                assert!(is_reached || keymap.chord(command).is_none(), "{name}: {key}");
            }
        }
    }
}
