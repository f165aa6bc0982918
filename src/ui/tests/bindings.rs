//! The built-in keymaps against what a plain console can send.

use crate::config::{Chord, Command, ConsoleKey, Folders, Keymap, Profile};
use crate::models;
use crate::terminal::{KeyId, Time};
use crate::ui::console::{ConsoleEvent, Decoder};

/// What xterm sends for a chord, if it sends anything that other keys do not.
fn plain_bytes(chord: Chord) -> Option<String> {
    let modifiers = 1 + u8::from(chord.shift) + 2 * u8::from(chord.alt) + 4 * u8::from(chord.ctrl);
    let (number, last) = match chord.key {
        ConsoleKey::Tab if modifiers == 2 => return Some("\x1b[Z".into()),
        ConsoleKey::Up => (1, 'A'),
        ConsoleKey::Down => (1, 'B'),
        ConsoleKey::Right => (1, 'C'),
        ConsoleKey::Left => (1, 'D'),
        ConsoleKey::Home => (1, 'H'),
        ConsoleKey::End => (1, 'F'),
        // xterm keeps these for pasting and its scrollback, and desktops take the three F keys.
        ConsoleKey::Insert | ConsoleKey::PageUp | ConsoleKey::PageDown if chord.shift => {
            return None;
        }
        ConsoleKey::Function(1 | 10 | 11) => return None,
        ConsoleKey::Insert => (2, '~'),
        ConsoleKey::Delete => (3, '~'),
        ConsoleKey::PageUp => (5, '~'),
        ConsoleKey::PageDown => (6, '~'),
        ConsoleKey::Function(number @ ..=4) => (1, char::from(b'O' + number)),
        ConsoleKey::Function(number) => {
            ([15, 17, 18, 19, 20, 21, 23, 24][usize::from(number) - 5], '~')
        }
        _ => {
            let character = Chord { alt: false, ..chord }.character().filter(|&c| c != '\x02')?;
            return Some(format!("{}{character}", if chord.alt { "\x1b" } else { "" }));
        }
    };
    Some(format!("\x1b[{number};{modifiers}{last}"))
}

#[test]
fn caps_lock_changes_no_alt_binding() {
    for (name, _) in models::all().flat_map(|model| model.profiles) {
        let keymap = Keymap::load(&Profile::built_in(name).unwrap(), &Folders::default()).unwrap();
        for letter in 'a'..='z' {
            let capital = format!("\x1b{}", letter.to_ascii_uppercase());
            assert_eq!(
                command_for(&capital, &keymap),
                command_for(&format!("\x1b{letter}"), &keymap),
                "{name}: {letter}"
            );
        }
        assert_eq!(command_for("\x1b\t", &keymap), command_for("\x1b[Z", &keymap), "{name}");
    }
}

fn command_for(bytes: &str, keymap: &Keymap) -> Option<Command> {
    keymap.command(chord_for(bytes))
}

fn chord_for(bytes: &str) -> Chord {
    let mut decoder = Decoder::default();
    let mut events = decoder.decode(Time::START, bytes.as_bytes());
    events.extend(decoder.decode(Time::NEVER, &[]));
    let [ConsoleEvent::Key(chord)] = events[..] else { panic!("{bytes:?} is {events:?}") };
    chord
}

#[test]
fn every_key_of_every_model_has_a_binding_that_a_plain_console_can_send() {
    for (name, _) in models::all().flat_map(|model| model.profiles) {
        let profile = Profile::built_in(name).unwrap();
        let keymap = Keymap::load(&profile, &Folders::default()).unwrap();
        let terminal = profile.setup().terminal().unwrap();
        let keys = profile.model.keys.iter().zip((0..).map(KeyId));
        for (key, id) in keys.filter(|&(_, id)| terminal.default_key(id) == Some(id)) {
            let command = Command::Key(id);
            let arrives =
                |bytes: String| keymap.command_at(chord_for(&bytes), &*terminal) == Some(command);
            assert!(
                keymap.chords_at(command, &*terminal).filter_map(plain_bytes).any(arrives),
                "{name}: {}",
                key.name
            );
        }
    }
}
