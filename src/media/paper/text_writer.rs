//! Writing printed text to a file, a pipe or a device, without ever blocking.

use std::fs::File;
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::Path;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{OFlags, fcntl_setfl};
use rustix::io::Errno;

use crate::media::{ends_in_mid_line, is_same_file};

/// The most bytes that wait for a slow reader or for room on the disk.
const MAX_BACKLOG: usize = 8 << 20;

/// How long the end of a run waits for a reader that takes nothing.
const PATIENCE: Timespec = Timespec { tv_sec: 2, tv_nsec: 0 };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// An ordinary file, in which the unfinished line can be corrected.
    Revisable,
    /// A pipe or a device, which gets each line once it is finished.
    Stream,
}

pub(super) struct TextWriter {
    file: File,
    kind: Kind,
    /// Finished lines that the file does not yet hold in their final form.
    backlog: Vec<u8>,
    /// The unfinished line, as the end of the file has it.
    draft: Vec<u8>,
    /// Whether the file ends in the middle of a line that is not ours.
    needs_new_line: bool,
    lines_lost: usize,
}

impl TextWriter {
    /// Opens a file for appending, and creates it if need be.
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let flags = (OFlags::NONBLOCK | OFlags::NOCTTY).bits().cast_signed();
        let opened = File::options().append(true).create(true).custom_flags(flags).open(path);
        let file = opened.map_err(|error| explain_lonely_pipe(path, error))?;
        if !file.metadata()?.is_file() {
            return Ok(Self::new(file, Kind::Stream));
        }
        // Standard output may be this very file; two positions in it would overwrite each other.
        let output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
        if is_same_file(&file.metadata()?, &output.metadata()?) {
            return Ok(Self::new(output, Kind::Stream));
        }
        let mut writer = Self::new(file, Kind::Revisable);
        writer.needs_new_line = ends_in_mid_line(path);
        Ok(writer)
    }

    /// Writes to an empty ordinary file that is open for appending.
    pub(super) fn for_file(file: File) -> Self {
        Self::new(file, Kind::Revisable)
    }

    fn new(file: File, kind: Kind) -> Self {
        let (backlog, draft) = (Vec::new(), Vec::new());
        Self { file, kind, backlog, draft, needs_new_line: false, lines_lost: 0 }
    }

    pub(super) fn add(&mut self, finished_line: &str) {
        if self.backlog.len() < MAX_BACKLOG {
            self.backlog.extend(finished_line.bytes());
        } else {
            self.lines_lost += 1;
        }
    }

    pub(super) fn is_behind(&self) -> bool {
        !self.backlog.is_empty()
    }

    /// Writes what the file will take now. The rest waits for the next call.
    pub(super) fn flush(&mut self, unfinished_line: &str) -> io::Result<()> {
        let draft = if self.kind == Kind::Revisable { unfinished_line } else { "" };
        match self.write(draft) {
            Err(error) if error.kind() != ErrorKind::WouldBlock => Err(error),
            _ => self.check_nothing_lost(),
        }
    }

    pub(super) fn finish(&mut self, unfinished_line: &str) -> io::Result<()> {
        self.add(unfinished_line);
        while let Err(error) = self.write("") {
            if error.kind() != ErrorKind::WouldBlock {
                return Err(error);
            }
            if poll(&mut [PollFd::new(&self.file, PollFlags::OUT)], Some(&PATIENCE)) == Ok(0) {
                let unread = self.backlog.len();
                return Err(io::Error::other(format!("its reader left the last {unread} bytes")));
            }
        }
        self.check_nothing_lost()
    }

    fn check_nothing_lost(&self) -> io::Result<()> {
        match self.lines_lost {
            0 => Ok(()),
            lost => Err(io::Error::other(format!(
                "it fell so far behind that {lost} lines were left out; print to a file with room"
            ))),
        }
    }

    /// Makes the file end in the backlog and then `draft`, as far as it can.
    fn write(&mut self, draft: &str) -> io::Result<()> {
        let mut text = std::mem::take(&mut self.backlog);
        let finished = text.len();
        text.extend(draft.bytes());

        let mut written = text.iter().zip(&self.draft).take_while(|(new, old)| new == old).count();
        let result = self.write_from(&text, &mut written);

        self.draft = text.get(finished..written).unwrap_or_default().to_vec();
        text.truncate(finished);
        text.drain(..written.min(finished));
        self.backlog = text;
        result
    }

    /// Writes the part of `text` after the `written` bytes that the file already has right.
    fn write_from(&mut self, text: &[u8], written: &mut usize) -> io::Result<()> {
        if *written < self.draft.len() {
            if self.file.stream_position()? == self.file.metadata()?.len() {
                self.revise(text, written)?;
            } else {
                // Another writer has been at the file, and its text must not be touched.
                (*written, self.needs_new_line) = (0, true);
            }
        }
        if self.needs_new_line && !text.is_empty() {
            self.file.write_all(b"\n")?;
            self.needs_new_line = false;
        }
        while *written < text.len() {
            match self.file.write(&text[*written..]) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(count) => *written += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Overwrites the stale end of the draft. Cutting it off first would lose it in a crash.
    fn revise(&mut self, text: &[u8], written: &mut usize) -> io::Result<()> {
        let stale = self.draft.len() - *written;
        let fresh = &text[*written..text.len().min(self.draft.len())];
        self.file.seek(SeekFrom::Current(-(stale as i64)))?;
        fcntl_setfl(&self.file, OFlags::empty())?;
        let result = self.file.write_all(fresh);
        fcntl_setfl(&self.file, OFlags::APPEND)?;
        result?;
        *written += fresh.len();
        if fresh.len() < stale {
            let end = self.file.stream_position()?;
            self.file.set_len(end)?;
        }
        Ok(())
    }
}

fn explain_lonely_pipe(path: &Path, error: io::Error) -> io::Error {
    let is_pipe = path.metadata().is_ok_and(|metadata| metadata.file_type().is_fifo());
    if is_pipe && Errno::from_io_error(&error) == Some(Errno::NXIO) {
        return io::Error::other("nothing is reading from that pipe; start its reader first");
    }
    error
}
