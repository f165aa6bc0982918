//! Hearing of a logoff or a shutdown. A process that has loaded user32, as this one has, is told
//! of those through a window, and not through its console.

use std::sync::OnceLock;
use std::{ptr, thread};

use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CreateWindowExW, DefWindowProcW, DispatchMessageW, GetMessageW, MSG, RegisterClassW,
    WM_ENDSESSION, WNDCLASSW,
};

use super::calls::wide;

/// What to do when the session ends. The process may be ended as soon as it returns.
static ON_END: OnceLock<fn()> = OnceLock::new();

/// Keeps a window that is never shown, on a thread of its own. Where there can be none, as in a
/// service, the console's handler is told.
pub(super) fn watch(on_end: fn()) {
    if ON_END.set(on_end).is_ok() {
        _ = thread::Builder::new().spawn(serve_window);
    }
}

fn serve_window() {
    let name = wide("Glasshouse");
    let none = ptr::null_mut();
    // SAFETY: the name outlives the window, the structures are whole, and the rest is optional.
    unsafe {
        let program = GetModuleHandleW(ptr::null());
        RegisterClassW(&WNDCLASSW {
            lpfnWndProc: Some(on_message),
            hInstance: program,
            lpszClassName: name.as_ptr(),
            ..WNDCLASSW::default()
        });
        // It has no parent, since a window that is only for messages is not told.
        let name = name.as_ptr();
        let window = CreateWindowExW(0, name, name, 0, 0, 0, 0, 0, none, none, program, none);
        let mut message = MSG::default();
        while !window.is_null() && GetMessageW(&mut message, none, 0, 0) > 0 {
            DispatchMessageW(&message);
        }
    }
}

extern "system" fn on_message(window: HWND, kind: u32, first: WPARAM, second: LPARAM) -> LRESULT {
    // With 0, the ending has been called off.
    if let (WM_ENDSESSION, 1.., Some(on_end)) = (kind, first, ON_END.get()) {
        on_end();
    }
    // SAFETY: the message is passed on as it came.
    unsafe { DefWindowProcW(window, kind, first, second) }
}
