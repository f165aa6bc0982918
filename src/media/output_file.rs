//! A file that text is added to: of the right kind, locked, and started again if it goes away.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Deref;
use std::path::{Path, PathBuf};

use super::lock::Locked;
use super::{atomic, has_extension};
use crate::platform::files::{self, FileId};
use crate::terminal::ascii::{BEL, CR, ESC, FF, LF, SP, SUB};

/// How much of the start of a file is read to tell what it is.
const SAMPLE: u64 = 64 << 10;

/// What is to be added to a file, which must hold the same if it holds anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Text,
    /// Text that may hold what was typed, so a new file is for its owner alone.
    Log,
    /// It holds all that was typed, passwords included, so only its owner may read it.
    Trace,
    /// Any bytes at all, with no lines. They echo what was typed, so it is private as a log is.
    Capture,
}

impl Content {
    /// Refuses a file that holds something else. It changes nothing.
    pub(crate) fn check(self, path: &Path) -> io::Result<()> {
        if files::reserved_device(path).is_some() || !path.is_file() {
            return Ok(());
        }
        let mut start = Vec::new();
        // One that may be written but not read cannot be judged by more than its name.
        _ = File::open(path).and_then(|file| file.take(SAMPLE).read_to_end(&mut start));
        let is_text = |&byte: &u8| matches!(byte, BEL..=CR | SUB | ESC | SP..);
        let text = String::from_utf8_lossy(&start);
        // Users add comments to a recording, and rename its case.
        let is_trace = steps(&text)
            .map(|step| step.split(' ').next())
            .take(2)
            .eq([Some("case"), Some("replay")]);
        let found = match self {
            _ if has_extension(path, "tap") => "a cassette image",
            _ if has_extension(path, "toml") => "a file of settings",
            Self::Trace if steps(&text).next().is_none() || is_trace => return Ok(()),
            Self::Trace if super::register::is_standard_stream(path) => return Ok(()),
            Self::Trace => "not a trace",
            _ if is_trace => "a trace",
            _ if has_extension(path, "script") => "a script",
            _ if start.starts_with(b"%PDF-") => "a PDF",
            _ if start.iter().all(is_text) => return Ok(()),
            Self::Capture => return Ok(()),
            Self::Text | Self::Log => "not plain text",
        };
        Err(io::Error::other(format!("it is {found}, and would be spoilt; name another file")))
    }
}

/// The lines that a script would not skip.
fn steps(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.trim_start_matches('\u{FEFF}').lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with('#'))
}

enum Handle {
    Ordinary(Locked),
    /// A pipe, a device or a standard stream, which others may write to as well.
    Stream(File),
}

pub(super) struct OutputFile {
    path: PathBuf,
    content: Content,
    handle: Handle,
}

impl OutputFile {
    /// Opens a file for appending, and creates it if need be. Writing to it never waits.
    pub(super) fn open(path: &Path, content: Content) -> io::Result<Self> {
        content.check(path)?;
        let mut options = files::without_waiting();
        let is_private = content == Content::Trace
            || matches!(content, Content::Log | Content::Capture) && !path.exists();
        if is_private {
            files::create_private(&mut options);
        }
        if content == Content::Trace {
            options.read(path.is_file() || !path.exists());
        }
        let file = files::for_appending(&mut options).create(true).open(path).map_err(|error| {
            match files::is_unread_pipe(path, &error) {
                true => {
                    io::Error::other("nothing is reading from that pipe; start its reader first")
                }
                false => error,
            }
        })?;
        let id = FileId::of(&file).ok();
        let handle = if !files::is_ordinary(&file)? {
            Handle::Stream(file)
        } else if let Some(stream) = files::standard_streams().find(|it| FileId::of(it).ok() == id)
        {
            // Two positions in the one file would overwrite each other.
            Handle::Stream(stream)
        } else {
            Handle::Ordinary(Locked::new(file).ok_or_else(|| {
                let cure = "it is in use by another run; end that, or name another file";
                io::Error::new(io::ErrorKind::ResourceBusy, cure)
            })?)
        };
        let this = Self { path: path.to_owned(), content, handle };
        if is_private && this.is_ordinary() {
            files::make_private(&this)?;
        }
        Ok(this)
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it can be read back, corrected and synced.
    pub(super) fn is_ordinary(&self) -> bool {
        matches!(self.handle, Handle::Ordinary(_))
    }

    pub(super) fn has_lines(&self) -> bool {
        self.content != Content::Capture
    }

    /// How many bytes it holds, which for a pipe or a device is none.
    pub(super) fn length(&self) -> io::Result<u64> {
        let has_length = self.is_ordinary() || files::is_ordinary(self)?;
        if has_length { self.metadata().map(|found| found.len()) } else { Ok(0) }
    }

    /// Whether text appended now would run on from its last line.
    pub(super) fn ends_in_mid_line(&self) -> bool {
        let last_byte = || {
            let mut file = File::open(&self.path)?;
            let mut last = [0];
            file.seek(SeekFrom::End(-1))?;
            file.read_exact(&mut last).map(|()| last[0])
        };
        self.has_lines()
            && self.is_ordinary()
            && last_byte().is_ok_and(|last| last != LF && last != FF)
    }

    /// Opens the name afresh if the file has been deleted or renamed, and returns the old file.
    pub(super) fn follow_name(&mut self) -> io::Result<Option<Self>> {
        if !self.is_ordinary() || FileId::at(&self.path).ok() == Some(FileId::of(self)?) {
            return Ok(None);
        }
        atomic::create_folders(atomic::folder_of(&self.path))?;
        let fresh = Self::open(&self.path, self.content)?;
        Ok(Some(std::mem::replace(self, fresh)))
    }
}

impl Write for &OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        files::append(self, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Deref for OutputFile {
    type Target = File;

    fn deref(&self) -> &File {
        match &self.handle {
            Handle::Ordinary(file) => file,
            Handle::Stream(file) => file,
        }
    }
}
