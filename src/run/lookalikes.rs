//! A kiosk's printer file and log hold what visitors chose, so they can be made to look like a
//! trace or a PDF, to which nothing is ever added.

use std::path::{Path, PathBuf};

use super::printers::files_for;
use crate::config::Profile;
use crate::media::{Content, atomic, has_extension, name_of};

/// Gives each of the two that looks so the next numbered name, and says which it gave.
pub(crate) fn avoid_lookalikes(profile: &mut Profile) -> Vec<String> {
    let printers = profile.setup().terminal().map(|it| it.printers()).unwrap_or_default();
    let paper_files = |path: &Path| files_for(&printers, path).into_iter().map(|(_, file)| file);
    let printer =
        renumber(&mut profile.printer, |path| paper_files(path).any(|it| is_lookalike(&it)));
    printer.into_iter().chain(renumber(&mut profile.log, is_lookalike)).collect()
}

fn renumber(named: &mut Option<PathBuf>, is_unusable: impl Fn(&Path) -> bool) -> Option<String> {
    let path = named.as_mut().filter(|path| is_unusable(path))?;
    let next = atomic::numbered_names(path).find(|name| !is_unusable(name))?;
    let news =
        format!("{} no longer looks like plain text, so {} is used", name_of(path), name_of(&next));
    *path = next;
    Some(news)
}

/// Whether it is refused for what it holds. One that is refused for its name is the owner's mistake.
fn is_lookalike(path: &Path) -> bool {
    let is_named_otherwise =
        ["pdf", "tap", "toml", "script"].iter().any(|kind| has_extension(path, kind));
    !is_named_otherwise && Content::Text.check(path).is_err()
}
