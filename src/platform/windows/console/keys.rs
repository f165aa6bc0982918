//! Turning the console's records of keys into the bytes that xterm would send.

use std::fs::File;
use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle};

use terminput::{Encoding, KeyCode, KeyEvent, KeyModifiers};
use windows_sys::Win32::Foundation::FALSE;
use windows_sys::Win32::System::Console::{
    INPUT_RECORD, KEY_EVENT, KEY_EVENT_RECORD, LEFT_ALT_PRESSED, LEFT_CTRL_PRESSED,
    RIGHT_ALT_PRESSED, RIGHT_CTRL_PRESSED, ReadConsoleInputW, SHIFT_PRESSED,
    WINDOW_BUFFER_SIZE_EVENT,
};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{
    VK_2, VK_BACK, VK_DELETE, VK_DOWN, VK_END, VK_ESCAPE, VK_F1, VK_F12, VK_HOME, VK_INSERT,
    VK_LEFT, VK_MENU, VK_NEXT, VK_PRIOR, VK_RIGHT, VK_SPACE, VK_TAB, VK_UP,
};

use super::clipboard;
use crate::platform::windows::calls::{Event, await_any, check};
use crate::platform::windows::signals;
use crate::platform::windows::stream::Shared;
use crate::terminal::ascii::ESC;

/// Passes on what is typed, until it is stopped. A modern console `sends_sequences` of its own.
pub(super) fn read(
    keyboard: &File,
    sends_sequences: bool,
    stop: &Event,
    shared: &Shared,
) -> io::Result<()> {
    let mut records = vec![INPUT_RECORD::default(); 4096];
    let mut units = Vec::new();
    while await_any([stop.as_handle(), keyboard.as_handle()], None)? == Some(1) {
        let room = records.len() as u32;
        let mut count = 0;
        // SAFETY: there is room for that many records.
        check(unsafe {
            ReadConsoleInputW(keyboard.as_raw_handle(), records.as_mut_ptr(), room, &mut count)
        })?;
        for record in &records[..count as usize] {
            match record.EventType.into() {
                // SAFETY: the type says which member it is.
                KEY_EVENT => {
                    units.extend(typed(unsafe { &record.Event.KeyEvent }, sends_sequences));
                }
                WINDOW_BUFFER_SIZE_EVENT => signals::report_resize(),
                _ => {}
            }
        }
        let half_pair = units.pop_if(|unit| matches!(unit, 0xD800..0xDC00));
        let text = String::from_utf16_lossy(&units);
        shared.feed(clipboard::paste_for(&text).unwrap_or(text).as_bytes());
        units = Vec::from_iter(half_pair);
    }
    Ok(())
}

/// In UTF-16.
fn typed(key: &KEY_EVENT_RECORD, sends_sequences: bool) -> Vec<u16> {
    // SAFETY: both members are plain numbers.
    let unit = unsafe { key.uChar.UnicodeChar };
    let code = key.wVirtualKeyCode;
    let held = |flags| key.dwControlKeyState & flags != 0;
    let ctrl = held(LEFT_CTRL_PRESSED | RIGHT_CTRL_PRESSED);
    let alt = held(LEFT_ALT_PRESSED | RIGHT_ALT_PRESSED);
    let once = match (unit, named(code)) {
        // A character that is given by its number comes when Alt is let go.
        (1.., _) if code == VK_MENU => vec![unit],
        _ if key.bKeyDown == FALSE => Vec::new(),
        (1.., _) if sends_sequences => vec![unit],
        (_, Some(name)) => {
            let mut modifiers = KeyModifiers::NONE;
            modifiers.set(KeyModifiers::CTRL, ctrl);
            modifiers.set(KeyModifiers::ALT, alt);
            modifiers.set(KeyModifiers::SHIFT, held(SHIFT_PRESSED));
            let event = KeyEvent::new(name).modifiers(modifiers);
            let mut bytes = [0; 16];
            let count = terminput::Event::Key(event).encode(&mut bytes, Encoding::Xterm);
            bytes[..count.unwrap_or(0)].iter().map(|&byte| u16::from(byte)).collect()
        }
        (0 | 0x20, _) if ctrl && !alt && matches!(code, VK_SPACE | VK_2) => vec![0],
        (0, _) => Vec::new(),
        // AltGr is reported as Ctrl and Alt.
        _ if alt && !ctrl => vec![ESC.into(), unit],
        _ => vec![unit],
    };
    once.repeat(key.wRepeatCount.max(1).into())
}

fn named(code: u16) -> Option<KeyCode> {
    Some(match code {
        VK_BACK => KeyCode::Backspace,
        VK_TAB => KeyCode::Tab,
        VK_ESCAPE => KeyCode::Esc,
        VK_INSERT => KeyCode::Insert,
        VK_DELETE => KeyCode::Delete,
        VK_HOME => KeyCode::Home,
        VK_END => KeyCode::End,
        VK_PRIOR => KeyCode::PageUp,
        VK_NEXT => KeyCode::PageDown,
        VK_UP => KeyCode::Up,
        VK_DOWN => KeyCode::Down,
        VK_LEFT => KeyCode::Left,
        VK_RIGHT => KeyCode::Right,
        VK_F1..=VK_F12 => KeyCode::F((code - VK_F1) as u8 + 1),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use windows_sys::Win32::System::Console::KEY_EVENT_RECORD_0;

    use super::*;

    #[test]
    fn a_press_is_spelt_as_xterm_spells_it_and_a_release_is_nothing() {
        for (code, character, held, sent) in [
            (0x54, 't', LEFT_ALT_PRESSED, "\x1bt"),
            (0x51, '@', RIGHT_ALT_PRESSED | LEFT_CTRL_PRESSED, "@"),
            (VK_F1 + 8, '\0', SHIFT_PRESSED, "\x1b[20;2~"),
            (VK_TAB, '\t', SHIFT_PRESSED, "\x1b[Z"),
            (VK_BACK, '\x08', 0, "\x7f"),
            (VK_SPACE, ' ', LEFT_CTRL_PRESSED, "\0"),
            (VK_MENU, '\0', LEFT_ALT_PRESSED, ""),
        ] {
            let key = |is_down: bool| KEY_EVENT_RECORD {
                bKeyDown: is_down.into(),
                wVirtualKeyCode: code,
                uChar: KEY_EVENT_RECORD_0 { UnicodeChar: character as u16 },
                dwControlKeyState: held,
                ..KEY_EVENT_RECORD::default()
            };
            assert_eq!(String::from_utf16_lossy(&typed(&key(true), false)), sent);
            assert_eq!(typed(&key(false), false), [0; 0]);
        }
    }
}
