//! The one register of the files that a run reads or writes, so that none serves two purposes.

use std::fmt;
use std::path::{Component, Path, PathBuf};

use super::{atomic, name_of};
use crate::platform::files::{self, FileId};

/// What a file is for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Use {
    Profile,
    Keymap,
    Script,
    Cards,
    Typed,
    Sent,
    Imported,
    Form,
    Port,
    Cassette {
        drive: usize,
    },
    /// The cassette of `glasshouse tape`.
    Image,
    Printer {
        name: String,
    },
    Trace,
    Log,
    Capture,
    Received,
    /// A screen or paper that is written once.
    Saved,
    StandardOutput,
}

impl Use {
    fn only_reads(&self) -> bool {
        use Use::{Cards, Form, Imported, Keymap, Profile, Script, Sent, Typed};
        matches!(self, Profile | Keymap | Script | Cards | Typed | Sent | Imported | Form)
    }

    /// Whether one ordinary file can serve both. Text may go wherever standard output does.
    fn goes_with(&self, other: &Self) -> bool {
        let is_text = |it: &Self| {
            matches!(
                it,
                Self::Printer { .. } | Self::Trace | Self::Log | Self::Capture | Self::Received
            )
        };
        self == other
            || self.only_reads() && other.only_reads()
            || *other == Self::StandardOutput && is_text(self)
    }
}

impl fmt::Display for Use {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Profile => "the profile",
            Self::Keymap => "a keymap",
            Self::Script => "the script",
            Self::Cards => "a deck of cards",
            Self::Typed => "text to type",
            Self::Sent => "the file to send",
            Self::Imported => "the text to import",
            Self::Form => "the form",
            Self::Port => "the line's port",
            Self::Cassette { drive } => return write!(f, "the cassette in tape{}", drive + 1),
            Self::Image => "the cassette",
            Self::Printer { name } => return write!(f, "the printer file ({name})"),
            Self::Trace => "the trace",
            Self::Log => "the log",
            Self::Capture => "the capture",
            Self::Received => "the file to receive into",
            Self::Saved => "a file to save",
            Self::StandardOutput => "standard output",
        })
    }
}

/// One file that was given two uses.
#[derive(Debug, thiserror::Error)]
#[error(
    "{} cannot be {wanted}: {} in use as {held}; name another file",
    name_of(.path),
    if .path == .known_as { "it is".to_owned() } else { format!("it is {},", name_of(.known_as)) }
)]
pub(crate) struct Clash {
    path: PathBuf,
    wanted: Use,
    known_as: PathBuf,
    held: Use,
}

/// It holds names, and asks what they lead to each time: files are replaced and rotated in mid-run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Register(Vec<(Use, PathBuf)>);

impl Register {
    /// Refuses a use that clashes with one that the file has.
    pub(crate) fn check(&self, wanted: &Use, path: &Path) -> Result<(), Clash> {
        // Any number may write to a device or a pipe, such as /dev/null, but not onto the line.
        let is_ordinary = files::reserved_device(path).is_none()
            && path.metadata().ok().is_none_or(|found| found.is_file());
        let clashes = |held: &Use| {
            !wanted.goes_with(held) && (is_ordinary || [held, wanted].contains(&&Use::Port))
        };
        let held = self.0.iter().find(|(held, known)| clashes(held) && is_same(known, path));
        let redirected = (is_ordinary && clashes(&Use::StandardOutput) && is_standard_stream(path))
            .then(|| (Use::StandardOutput, path.to_owned()));
        held.cloned().or(redirected).map_or(Ok(()), |(held, known_as)| {
            Err(Clash { path: path.to_owned(), wanted: wanted.clone(), known_as, held })
        })
    }

    /// Enters a use, unless it clashes.
    pub(crate) fn claim(&mut self, wanted: Use, path: &Path) -> Result<(), Clash> {
        self.check(&wanted, path)?;
        let entry = (wanted, path.to_owned());
        self.0.extend((!self.0.contains(&entry)).then_some(entry));
        Ok(())
    }

    pub(crate) fn claim_each(
        &mut self,
        wanted: Use,
        paths: impl IntoIterator<Item: AsRef<Path>>,
    ) -> Result<(), Clash> {
        paths.into_iter().try_for_each(|path| self.claim(wanted.clone(), path.as_ref()))
    }

    /// Reads a file and enters that use, unless it clashes or cannot be read.
    pub(crate) fn read<T, E: Into<anyhow::Error>>(
        &mut self,
        wanted: Use,
        path: &Path,
        read: impl FnOnce(&Path) -> Result<T, E>,
    ) -> anyhow::Result<T> {
        self.check(&wanted, path)?;
        let contents = read(path).map_err(E::into)?;
        self.claim(wanted, path)?;
        Ok(contents)
    }

    pub(crate) fn release(&mut self, is_over: impl Fn(&Use) -> bool) {
        self.0.retain(|(held, _)| !is_over(held));
    }

    /// The first of `NAME.EXT`, `NAME-2.EXT` and so on that is neither there nor spoken for.
    pub(crate) fn free_name(&self, path: &Path) -> PathBuf {
        let is_free = |name: &PathBuf| {
            name.is_dir() || !name.exists() && self.check(&Use::Saved, name).is_ok()
        };
        atomic::numbered_names(path).find(is_free).unwrap_or_else(|| path.to_owned())
    }
}

/// Whether two names lead to one file, or will once it is made.
pub(crate) fn is_same(a: &Path, b: &Path) -> bool {
    let devices = [a, b].map(files::reserved_device);
    if devices != [None, None] {
        return devices[0] == devices[1];
    }
    let folded = |path| place_of(path).to_string_lossy().to_lowercase();
    match (FileId::at(a), FileId::at(b)) {
        (Ok(a), Ok(b)) => a == b,
        _ if files::IGNORES_CASE => folded(a) == folded(b),
        _ => place_of(a) == place_of(b),
    }
}

pub(super) fn is_standard_stream(path: &Path) -> bool {
    let id = FileId::at(path).ok();
    id.is_some() && files::standard_streams().any(|stream| FileId::of(&stream).ok() == id)
}

/// Where a file would be, with no links in the part of the way that exists.
fn place_of(path: &Path) -> PathBuf {
    let path = atomic::follow_links(path).unwrap_or_else(|_| path.to_owned());
    let mut place = PathBuf::new();
    for part in std::path::absolute(&path).unwrap_or(path).components() {
        match part {
            Component::ParentDir => _ = place.pop(),
            _ => place.push(part),
        }
        place = place.canonicalize().unwrap_or(place);
    }
    place
}

#[cfg(test)]
mod tests {
    use std::fs;
    #[cfg(unix)]
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    #[cfg(unix)]
    fn a_file_is_known_by_every_name_whether_or_not_it_exists_yet() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        symlink("a.tap", at("link")).unwrap();
        symlink(".", at("here")).unwrap();
        let mut register = Register::default();
        register.claim(Use::Cassette { drive: 0 }, &at("a.tap")).unwrap();
        let is_refused = |name| register.check(&Use::Trace, &at(name)).is_err();
        let names = ["a.tap", "./a.tap", "link", "here/here/link", "new/../a.tap"];

        assert_eq!(names.map(is_refused), [true; 5]);
        fs::write(at("a.tap"), "").unwrap();
        fs::hard_link(at("a.tap"), at("hard")).unwrap();
        assert_eq!(names.map(is_refused), [true; 5]);
        assert!(is_refused("hard") && !is_refused("b.tap"));
    }

    #[test]
    #[cfg(unix)]
    fn readers_and_devices_are_shared_but_the_line_is_not() {
        let text = Path::new("deck.txt");
        let device = Path::new("/dev/null");
        let mut register = Register::default();
        for (purpose, path) in
            [(Use::Cards, text), (Use::Typed, text), (Use::Trace, device), (Use::Received, device)]
        {
            register.claim(purpose, path).unwrap();
        }
        assert_eq!(
            register.check(&Use::Port, device).unwrap_err().to_string(),
            "/dev/null cannot be the line's port: it is in use as the trace; name another file"
        );
        assert_eq!(register.free_name(text), Path::new("deck-2.txt"));
    }
}
