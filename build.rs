//! Has the linker keep together the code of each part that a run may never use.
//!
//! Linux maps a program 64 KiB at a time, around each page that is touched. Left in the compiler's
//! order, nearly every such piece holds something that every run needs, and so all of it is mapped.

use std::path::Path;
use std::{env, fs, io};

/// Modules and crates, by their paths. A function goes with the first that its name mentions, and a
/// path that matches nothing does no harm.
const PARTS: &[&str] = &[
    // Every run needs these three, which would otherwise be spread among those that follow.
    "raw_vec",
    "clap_builder::derive",
    "glasshouse::media::paper::stationery",
    "glasshouse::media::paper",
    "glasshouse::media::records",
    "glasshouse::media::cassette",
    "glasshouse::media::text_file",
    "glasshouse::media::text_writer",
    "glasshouse::media::output_file",
    "glasshouse::models::burroughs",
    "glasshouse::models::cdc",
    "glasshouse::models::sycor",
    "glasshouse::protocol",
    "glasshouse::host",
    "glasshouse::script",
    "glasshouse::cli::lists",
    "glasshouse::cli::tape",
    "glasshouse::cli::submit",
    "glasshouse::cli::ports",
    "glasshouse::cli::test",
    "glasshouse::cli::attach",
    "glasshouse::cli::host",
    "glasshouse::ui::picker",
    "glasshouse::ui::dialog",
    "glasshouse::ui::sharing",
    "glasshouse::run::trace",
    "glasshouse::run::built_in_host",
    "glasshouse::config::save",
    "glasshouse::line::telnet",
    "glasshouse::line::far_lines",
    "glasshouse::line::transfer",
    "clap_complete",
    "clap_mangen",
    "clap_builder::output",
    "csv",
    "encoding_rs",
    "pdf_writer",
    "serde_json",
    "toml_edit",
    "kasuari",
    "core::slice::sort",
    "alloc::collections::btree",
    // The standard library prints a backtrace with these.
    "backtrace_rs",
    "gimli",
    "addr2line",
    "miniz_oxide",
    "rustc_demangle",
];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let setting = |name| env::var(name).unwrap_or_default();
    // GNU ld and Rust's own lld read such a script, but gold and mold do not.
    let has_chosen_linker = !setting("RUSTC_LINKER").is_empty()
        || ["link", "fuse-ld"].iter().any(|word| setting("CARGO_ENCODED_RUSTFLAGS").contains(word));
    if setting("CARGO_CFG_TARGET_OS") != "linux"
        || setting("PROFILE") != "release"
        || has_chosen_linker
    {
        return Ok(());
    }
    let parts = String::from_iter(PARTS.iter().map(|path| sections_of(path)));
    let script = Path::new(&setting("OUT_DIR")).join("optional.ld");
    fs::write(&script, format!("SECTIONS {{ .optional : {{\n{parts}}} }} INSERT AFTER .text;\n"))?;
    println!("cargo::rustc-link-arg-bins=-T{}", script.display());
    Ok(())
}

/// Each function has a section that is named after its symbol. That spells `ui::view` as `2ui4view`,
/// or as `ui..view` where it names a type that has a trait.
fn sections_of(path: &str) -> String {
    let counted = String::from_iter(path.split("::").map(|name| format!("{}{name}", name.len())));
    format!("*(.text.*{counted}* .text.*{}..*)\n", path.replace("::", ".."))
}
