//! Pasting in the ordinary console window (conhost), which gives up its own keys for that to a
//! program that has made it raw.

use std::{ptr, slice};

use windows_sys::Win32::Foundation::FALSE;
use windows_sys::Win32::System::Console::GetConsoleWindow;
use windows_sys::Win32::System::DataExchange::{CloseClipboard, GetClipboardData, OpenClipboard};
use windows_sys::Win32::System::Memory::{GlobalLock, GlobalSize, GlobalUnlock};
use windows_sys::Win32::UI::WindowsAndMessaging::{GetClassNameW, IsWindowVisible};

/// Ctrl-V and Shift-Insert, as in Windows Terminal.
const PASTE_KEYS: [&str; 2] = ["\x16", "\x1b[2;2~"];

const CF_UNICODETEXT: u32 = 13;

/// The clipboard's text as a bracketed paste, if this is a key that asks for it.
pub(super) fn paste_for(typed: &str) -> Option<String> {
    let is_asked = PASTE_KEYS.contains(&typed) && is_conhost();
    is_asked.then(|| bracketed(&text().unwrap_or_default()))
}

/// An ESC in the text could end the paste, and make keys of the rest.
fn bracketed(text: &str) -> String {
    format!("\x1b[200~{}\x1b[201~", text.replace('\x1b', ""))
}

/// Behind any other console, such as ssh's, the clipboard may not be the user's.
fn is_conhost() -> bool {
    let mut class = [0; 32];
    // SAFETY: there is room for that many characters. With no window, both calls fail.
    let (length, is_visible) = unsafe {
        let window = GetConsoleWindow();
        let length = GetClassNameW(window, class.as_mut_ptr(), class.len() as i32);
        (length, IsWindowVisible(window) != FALSE)
    };
    is_visible && String::from_utf16_lossy(&class[..length as usize]) == "ConsoleWindowClass"
}

fn text() -> Option<String> {
    // SAFETY: the data is read within its size, while it is locked and the clipboard is open.
    unsafe {
        if OpenClipboard(ptr::null_mut()) == FALSE {
            return None;
        }
        let data = GetClipboardData(CF_UNICODETEXT);
        let start = GlobalLock(data).cast::<u16>();
        let text = (!start.is_null()).then(|| {
            let units = slice::from_raw_parts(start, GlobalSize(data) / size_of::<u16>());
            let end = units.iter().position(|&unit| unit == 0).unwrap_or(units.len());
            let text = String::from_utf16_lossy(&units[..end]);
            GlobalUnlock(data);
            text
        });
        CloseClipboard();
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clipboard_cannot_end_its_own_paste() {
        assert_eq!(bracketed("a\r\n\x1b[201~b"), "\x1b[200~a\r\n[201~b\x1b[201~");
    }
}
