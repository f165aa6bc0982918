//! Writing files so that a crash or a full disk never costs what was there before.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::platform::files;

/// The highest number put in a name to tell it from others.
const MAX_NUMBER: u32 = 99_999;

/// The most symbolic links in a chain, as in Linux.
const MAX_LINKS: usize = 40;

/// Gives the file these contents, durably, or leaves it as it was.
///
/// It keeps its permissions, and a symbolic link to it stays a link.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let path = follow_links(path)?;
    files::rename_over(successor(&path, contents)?.into_temp_path(), &path)?;
    sync_folder_of(&path)
}

/// Fills the first of `NAME.EXT`, `NAME-2.EXT` and so on that does not exist, durably, or leaves
/// no file. Returns the name that it took.
pub(crate) fn write_new(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> io::Result<PathBuf> {
    let (file, path) = first_free(path, |name| File::create_new(name))?;
    let mut file = BufWriter::new(file);
    let filled = fill(&mut file).and_then(|()| files::sync_all(&file.into_inner()?));
    filled.inspect_err(|_| _ = fs::remove_file(&path))?;
    sync_folder_of(&path)?;
    Ok(path)
}

/// Tries `claim` on each numbered name, until it does not answer that the name is taken.
pub(super) fn first_free<T>(
    path: &Path,
    mut claim: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, PathBuf)> {
    if path.is_dir() {
        return Err(ErrorKind::IsADirectory.into());
    }
    for name in numbered_names(path) {
        match claim(&name) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            result => return result.map(|claimed| (claimed, name)),
        }
    }
    Err(io::Error::other("every numbered name is taken; choose another name"))
}

/// `NAME.EXT`, `NAME-2.EXT` and so on.
pub(crate) fn numbered_names(path: &Path) -> impl Iterator<Item = PathBuf> {
    std::iter::once(path.to_owned()).chain((2..=MAX_NUMBER).map(|number| suffixed(path, number)))
}

/// `NAME-SUFFIX.EXT`.
pub(crate) fn suffixed(path: &Path, suffix: impl Display) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{suffix}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

/// A complete file beside `path`, with its owner, group and permissions, ready to be renamed over it.
pub(super) fn successor(path: &Path, contents: &[u8]) -> io::Result<NamedTempFile> {
    let old = match fs::metadata(path) {
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        found => found.ok(),
    };
    let mut builder = tempfile::Builder::new();
    if let Some(permissions) = files::permissions_after(old.as_ref()) {
        builder.permissions(permissions);
    }
    let mut new = builder.prefix(".glasshouse-").tempfile_in(folder_of(path))?;
    if let Some(old) = &old {
        files::inherit_ownership(new.as_file(), old);
    }
    new.as_file_mut().write_all(contents)?;
    files::sync_all(new.as_file())?;
    Ok(new)
}

/// Where a chain of symbolic links ends, whether or not a file is there.
pub(super) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links lead in a circle; check the name"))
}

/// Makes a folder and those above it, durably.
pub(crate) fn create_folders(folder: &Path) -> io::Result<()> {
    let missing: Vec<_> = folder.ancestors().take_while(|above| !above.exists()).collect();
    fs::create_dir_all(folder)?;
    missing.into_iter().try_for_each(sync_folder_of)
}

/// Makes the file's name outlast a power cut.
pub(super) fn sync_folder_of(path: &Path) -> io::Result<()> {
    files::sync_folder(folder_of(path))
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use std::fs::Permissions;
    #[cfg(unix)]
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    use super::*;

    #[test]
    #[cfg(unix)]
    fn replacing_keeps_the_link_and_the_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let real = folder.path().join("real");
        let link = folder.path().join("link");
        symlink("real", &link).unwrap();
        replace(&link, b"old").unwrap();
        fs::set_permissions(&real, Permissions::from_mode(0o660)).unwrap();

        replace(&link, b"new").unwrap();

        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
        assert_eq!(fs::metadata(&real).unwrap().mode() & 0o777, 0o660);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn a_new_file_takes_the_first_free_name() {
        let folder = tempfile::tempdir().unwrap();
        let create = |name: &str| write_new(&folder.path().join(name), |_| Ok(())).unwrap();
        let created = ["a.b.txt", "a.b.txt", "a.b.txt", "bare", "bare"].map(create);
        let expected = ["a.b.txt", "a.b-2.txt", "a.b-3.txt", "bare", "bare-2"];
        assert_eq!(created, expected.map(|name| folder.path().join(name)));
    }
}
