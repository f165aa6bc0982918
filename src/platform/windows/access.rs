//! Keeping files and pipes from other users.

use std::os::windows::io::AsRawHandle;
use std::{io, ptr, slice};

use windows_sys::Win32::Foundation::{FALSE, LocalFree};
use windows_sys::Win32::Security::Authorization::{
    ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{
    GetTokenInformation, PSECURITY_DESCRIPTOR, SECURITY_ATTRIBUTES, TOKEN_QUERY, TOKEN_USER,
    TokenUser,
};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};

use super::calls::{check, own, wide};

/// A security descriptor that gives this user everything, and inherits nothing for others.
pub(super) struct OwnerOnly(pub(super) PSECURITY_DESCRIPTOR);

impl OwnerOnly {
    pub(super) fn new() -> io::Result<Self> {
        let text = wide(format!("D:P(A;;FA;;;{})", user()?));
        let mut descriptor = ptr::null_mut();
        // SAFETY: the text ends in a NUL, and the size is optional.
        check(unsafe {
            ConvertStringSecurityDescriptorToSecurityDescriptorW(
                text.as_ptr(),
                SDDL_REVISION_1,
                &mut descriptor,
                ptr::null_mut(),
            )
        })?;
        Ok(Self(descriptor))
    }

    pub(super) fn attributes(&self) -> SECURITY_ATTRIBUTES {
        SECURITY_ATTRIBUTES {
            nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
            lpSecurityDescriptor: self.0,
            bInheritHandle: FALSE,
        }
    }
}

impl Drop for OwnerOnly {
    fn drop(&mut self) {
        // SAFETY: the system allocated it so.
        unsafe { LocalFree(self.0) };
    }
}

/// This user's security identifier, such as `S-1-5-21-...`.
fn user() -> io::Result<String> {
    let mut token = ptr::null_mut();
    let mut text = ptr::null_mut();
    let mut size = 0;
    // Aligned for a `TOKEN_USER`, with room after it for the longest identifier.
    let mut found = [0_usize; 32];
    let room = size_of_val(&found) as u32;
    let found = found.as_mut_ptr().cast::<TOKEN_USER>();
    // SAFETY: each pointer is read only after the call that fills it has succeeded. The text ends
    // in a NUL, and is freed as the system asks.
    unsafe {
        check(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token))?;
        let token = own(token)?;
        check(GetTokenInformation(
            token.as_raw_handle(),
            TokenUser,
            found.cast(),
            room,
            &mut size,
        ))?;
        check(ConvertSidToStringSidW((*found).User.Sid, &mut text))?;
        let length = (0..).take_while(|&at| *text.add(at) != 0).count();
        let user = String::from_utf16_lossy(slice::from_raw_parts(text, length));
        LocalFree(text.cast());
        Ok(user)
    }
}
