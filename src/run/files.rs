//! The files that a profile names or owns.

use std::path::{Path, PathBuf};

use super::capture::Capture;
use super::log::Log;
use super::notices::Notices;
use super::printers;
use super::trace::Trace;
use crate::config::{Folders, Profile, Tape};
use crate::line::LineSpec;
use crate::media::cassette::{self, Image};
use crate::media::paper::Recording;
use crate::media::{Register, Use, name_of};

/// Enters every file that a terminal will open, and refuses any that it would spoil.
/// Nothing is written.
pub(crate) fn claim_media(
    profile: &Profile,
    trace: Option<&Path>,
    folders: &Folders,
    register: &mut Register,
) -> anyhow::Result<()> {
    let terminal = profile.setup().terminal()?;
    if let Some(deck) = &profile.cards {
        register.claim(Use::Cards, deck)?;
    }
    for (drive, tape) in profile.tapes.iter().enumerate() {
        if let Tape::Image(path) = tape {
            register.claim(Use::Cassette { drive }, path)?;
        }
    }
    for (drive, tape) in profile.tapes.iter().enumerate().take(terminal.drives().len()) {
        let own = folders.own_cassette(&profile.name, drive, profile.line == LineSpec::Demo);
        if let (Tape::Own, Ok(path)) = (tape, own) {
            // It may have been named for the other drive, which leaves this one empty.
            _ = register.claim(Use::Cassette { drive }, &path);
        }
    }
    let printers = terminal.printers();
    let papers = profile.printer.iter().flat_map(|path| printers::files_for(&printers, path));
    let papers: Vec<_> = papers.collect();
    papers.iter().try_for_each(|(purpose, path)| register.claim(purpose.clone(), path))?;
    if let Some(path) = trace {
        register.claim(Use::Trace, path)?;
        Trace::check_file(path)?;
    }
    if let Some(path) = &profile.log {
        register.claim(Use::Log, path)?;
        Log::check_file(path)?;
    }
    Ok(papers.iter().try_for_each(|(_, path)| Recording::check(path))?)
}

/// The same for a capture, which no profile names.
pub(crate) fn claim_capture(path: &Path, register: &mut Register) -> anyhow::Result<()> {
    register.claim(Use::Capture, path)?;
    Capture::check_file(path)
}

pub(crate) struct OwnCassette {
    pub(super) drive: usize,
    pub(super) is_demo: bool,
    pub(super) image: Image,
}

/// Saves a profile, and says where. Under a new name it gets copies of its own cassettes, and
/// takes that name; the copies are returned too.
pub(crate) fn save_profile(
    profile: &mut Profile,
    name: &str,
    folders: &Folders,
    register: &Register,
    notices: &mut Notices,
) -> anyhow::Result<(PathBuf, Vec<OwnCassette>)> {
    let path = folders.profile_file(name)?;
    register.check(&Use::Profile, &path)?;
    profile.save_to(&path)?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    if name == profile.name {
        return Ok((path, Vec::new()));
    }
    let mut copies = Vec::new();
    let mut has_all = true;
    for drive in (0..profile.tapes.len()).filter(|&drive| profile.tapes[drive] == Tape::Own) {
        for is_demo in [false, true] {
            let from = folders.own_cassette(&profile.name, drive, is_demo)?;
            let to = folders.own_cassette(&name, drive, is_demo)?;
            match from.exists().then(|| copy_cassette(&from, &to)) {
                Some(Ok(image)) => copies.push(OwnCassette { drive, is_demo, image }),
                Some(Err(why)) => {
                    has_all = false;
                    notices.tell(format_args!("`{name}` has no copy of {}: {why}", name_of(&from)));
                }
                None => {}
            }
        }
    }
    if !has_all {
        return Ok((path, Vec::new()));
    }
    profile.name = name;
    Ok((path, copies))
}

fn copy_cassette(from: &Path, to: &Path) -> anyhow::Result<Image> {
    Ok(Image::copy_of(&cassette::read(from)?, to)?)
}
