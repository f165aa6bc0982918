//! Reading the system's errors.

use std::io::{self, ErrorKind};

/// Whether an error from a handle that never blocks means no more than "not now".
pub(crate) fn is_momentary(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

/// The system's words for an error, without its number, to go inside a sentence.
pub(crate) fn in_words(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
