//! The usual programs for moving a file, and where to get them.

use std::env;
use std::path::Path;

/// What each does, and its command. One that ends in a blank wants a file's name.
pub(crate) const USUAL_TRANSFERS: &[(&str, &str)] = &[
    ("Send by ZMODEM", "sz "),
    ("Receive by ZMODEM", "rz"),
    ("Send by YMODEM", "sb "),
    ("Receive by YMODEM", "rb"),
    ("Send by XMODEM", "sx "),
    ("Receive by XMODEM", "rx "),
    ("Send by Kermit", "gkermit -X -i -s "),
    ("Receive by Kermit", "gkermit -X -i -r"),
];

/// The package to install, if the command's program is a usual one and is missing.
pub(crate) fn missing_package(command: &str) -> Option<&'static str> {
    let program = command.split_whitespace().next()?;
    let package = match program {
        "sz" | "rz" | "sb" | "rb" | "sx" | "rx" => "lrzsz",
        "gkermit" => "gkermit",
        "kermit" => "ckermit",
        _ => return None,
    };
    let file = Path::new(program).with_extension(env::consts::EXE_EXTENSION);
    let folders = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&folders).all(|folder| !folder.join(&file).is_file()).then_some(package)
}
