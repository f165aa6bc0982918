//! An image's file: locked while in use, and changed only in steps that a crash cannot spoil.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::mem;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::contents::{Contents, Unwritable};
use super::format::{self, MAX_BLOCKS, UNFINISHED, WORD};
use super::{Cause, MAX_FOREIGN_SIZE, MAX_SIZE};
use crate::media::atomic;
use crate::media::lock::Locked;
use crate::platform::files::{self, FileId};
use crate::terminal::{BLOCK_SIZE, Block};

pub(super) struct ImageFile {
    /// With no symbolic links in it, so that a replacement lands on the file itself.
    path: PathBuf,
    file: Locked,
    write_protected: bool,
    unwritable: Option<Unwritable>,
    /// What lies before the place where the next block goes.
    end: Extent,
    /// The size of the file, which may have an end marker or an unfinished block past `end`.
    size: u64,
}

/// The length of a run of blocks.
#[derive(Clone, Copy, Default)]
struct Extent {
    bytes: u64,
    blocks: usize,
}

impl ImageFile {
    /// Locks a sound image and reads it, changing nothing.
    pub(super) fn open(path: &Path) -> Result<(Self, Vec<Block>), Cause> {
        let path = path.canonicalize()?;
        let (file, write_protected) = open_for_writing_if_allowed(&path)?;
        let file = Locked::new(file).ok_or(Cause::InUse)?;
        let metadata = file.metadata()?;
        if FileId::of(&file)? != FileId::at(&path)? {
            // Its user put a new file in its place between our opening and our locking.
            return Err(Cause::InUse);
        }
        let contents = read_cassette(&file)?;
        let unwritable = contents.unwritable();
        let Contents { blocks, end, .. } = contents;
        let end = Extent { bytes: end as u64, blocks: blocks.len() };
        Ok((Self { path, file, write_protected, unwritable, end, size: metadata.len() }, blocks))
    }

    /// Why it may not be written, if it may not.
    pub(super) fn protection(&self) -> Option<Cause> {
        let by_mode = self.write_protected.then_some(Cause::WriteProtected);
        self.unwritable.map(Cause::Unwritable).or(by_mode)
    }

    /// Adds one block in place. Its first word goes last, and that is what makes it count.
    pub(super) fn append(&mut self, block: &[u8]) -> Result<(), Cause> {
        let (object, end) = self.prepare(self.end, [block].into_iter())?;
        let (first_word, rest) = object.split_at(WORD);
        self.cut_to_end()?;
        let written = self
            .write_at_end(&[&UNFINISHED, rest].concat())
            .and_then(|()| self.write_at_end(first_word));
        self.size = self.file.metadata()?.len();
        written.inspect_err(|_| _ = self.cut_to_end())?;
        self.end = end;
        Ok(())
    }

    fn write_at_end(&self, bytes: &[u8]) -> io::Result<()> {
        let mut file = &*self.file;
        file.seek(SeekFrom::Start(self.end.bytes))?;
        file.write_all(bytes)?;
        files::sync_data(&self.file)
    }

    fn cut_to_end(&mut self) -> io::Result<()> {
        if self.size > self.end.bytes {
            self.file.set_len(self.end.bytes)?;
            self.size = self.end.bytes;
            files::sync_data(&self.file)?;
        }
        Ok(())
    }

    /// Makes these the image's blocks, by putting a new file in the old one's place.
    pub(super) fn rewrite<'a>(
        &mut self,
        blocks: impl Iterator<Item = &'a [u8]> + Clone,
    ) -> Result<(), Cause> {
        let (image, end) = self.prepare(Extent::default(), blocks)?;
        let (file, name) = atomic::successor(&self.path, &image)?.into_parts();
        // Locked before it has the name, so that there is no moment when the image is free.
        let file = Locked::new(file).ok_or(Cause::InUse)?;
        self.replace(file, name)?;
        self.end = end;
        self.size = end.bytes;
        atomic::sync_folder_of(&self.path).map_err(|cause| {
            // The file is now ahead of the caller's idea of it, so nothing more may be written.
            self.write_protected = true;
            cause.into()
        })
    }

    /// Gives the image's name to a new file, or else keeps to the old one.
    fn replace(&mut self, new: Locked, name: TempPath) -> io::Result<()> {
        let old = Some(mem::replace(&mut self.file, new)).filter(|_| files::CAN_REPLACE_OPEN_FILE);
        files::rename_over(name, &self.path).map_err(|refusal| {
            let reopen = || Locked::new(open_for_writing_if_allowed(&self.path).ok()?.0);
            // Failing that, this keeps a file that has no name, and so refuses every write.
            if let Some(old) = old.or_else(reopen) {
                self.file = old;
            }
            refusal.error
        })
    }

    /// The bytes of these blocks and where they would end, if they may be written at `start`.
    fn prepare<'a>(
        &self,
        start: Extent,
        blocks: impl Iterator<Item = &'a [u8]> + Clone,
    ) -> Result<(Vec<u8>, Extent), Cause> {
        if let Some(protection) = self.protection() {
            return Err(protection);
        }
        if let Some(odd) = blocks.clone().find(|block| !(1..=BLOCK_SIZE).contains(&block.len())) {
            return Err(Cause::BlockSize(odd.len()));
        }
        // A block written to a file that has lost its name would be lost with it.
        let has_its_name = FileId::at(&self.path).ok() == Some(FileId::of(&self.file)?);
        if !has_its_name || self.file.metadata()?.len() != self.size {
            return Err(Cause::Disturbed);
        }
        let bytes = format::encode(blocks.clone());
        let end = Extent {
            bytes: start.bytes + bytes.len() as u64,
            blocks: start.blocks + blocks.count(),
        };
        if end.bytes > MAX_SIZE || end.blocks > MAX_BLOCKS {
            return Err(Cause::TooLarge);
        }
        Ok((bytes, end))
    }
}

/// Makes a blank image, which is an empty file.
pub(super) fn create(path: &Path) -> io::Result<()> {
    let path = atomic::follow_links(path)?;
    let synced = files::sync_all(&File::create_new(&path)?);
    synced.and_then(|()| atomic::sync_folder_of(&path)).inspect_err(|_| remove_if_blank(&path))
}

/// Takes back an image that was made for something that then failed.
pub(super) fn remove_if_blank(path: &Path) {
    if let Ok(path) = atomic::follow_links(path)
        && path.metadata().is_ok_and(|found| found.is_file() && found.len() == 0)
    {
        _ = std::fs::remove_file(path);
    }
}

/// Opens an image without its lock. Appending never leaves it in a state that misleads.
pub(super) fn peek(path: &Path) -> io::Result<File> {
    files::without_waiting().read(true).open(path)
}

/// Reads a sound image that a Sycor could have written.
pub(super) fn read_cassette(file: &File) -> Result<Contents, Cause> {
    // The start of a larger one is enough to say whether it is another machine's.
    let image = read_start(file, MAX_SIZE + 1)?;
    let contents = format::parse(&image);
    if let Some(size) = contents.foreign_record_size() {
        return Err(Cause::Foreign(size));
    }
    if image.len() as u64 > MAX_SIZE || contents.has_too_many_blocks {
        return Err(Cause::TooLarge);
    }
    contents.damage.map_or(Ok(contents), |damage| Err(Cause::Damaged(damage)))
}

/// Reads any machine's image, sound or not.
pub(super) fn read_any(file: &File) -> Result<Contents, Cause> {
    if file.metadata()?.len() > MAX_FOREIGN_SIZE {
        return Err(Cause::TooLargeToRead);
    }
    let contents = format::parse(&read_start(file, MAX_FOREIGN_SIZE)?);
    if contents.has_too_many_blocks { Err(Cause::TooLargeToRead) } else { Ok(contents) }
}

fn read_start(file: &File, most: u64) -> Result<Vec<u8>, Cause> {
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(Cause::NotAFile);
    }
    let mut image = Vec::new();
    image.try_reserve_exact(metadata.len().min(most) as usize).map_err(io::Error::from)?;
    file.take(most).read_to_end(&mut image)?;
    Ok(image)
}

/// Opens the file, and says whether it is write-protected.
fn open_for_writing_if_allowed(path: &Path) -> io::Result<(File, bool)> {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem};
    // Root can open anything for writing, so the mode is asked too.
    if !path.metadata()?.permissions().readonly() {
        match files::without_waiting().read(true).write(true).open(path) {
            Err(error) if matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem) => {}
            opened => return Ok((opened?, false)),
        }
    }
    Ok((files::without_waiting().read(true).open(path)?, true))
}
