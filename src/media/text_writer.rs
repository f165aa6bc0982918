//! Adding lines, or a capture's bytes, to a file, a pipe or a device, without ever blocking.

use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::mem;
use std::path::Path;
use std::time::Duration;

use super::name_of;
use super::output_file::{Content, OutputFile};
use crate::platform::files;

/// The most bytes that wait for a slow reader or for room on the disk.
const MAX_BACKLOG: usize = 8 << 20;

/// Each time that this much more has gathered it is written, without waiting for a flush.
const BATCH: usize = 64 << 10;

/// How long the end of a run waits for a reader that takes nothing.
const PATIENCE: Duration = Duration::from_secs(2);

/// What a file was given, and does not hold.
#[derive(Debug, Default)]
pub(crate) struct Unwritten {
    pub(crate) text: String,
    /// How many more lines there were, for which there was no room in memory either.
    pub(crate) lines_lost: usize,
}

pub(crate) struct TextWriter {
    file: OutputFile,
    /// Finished lines that the file does not yet hold in their final form.
    backlog: Vec<u8>,
    /// The unfinished line, as the end of the file has it. A stream gets only finished lines.
    draft: Vec<u8>,
    /// Whether the file ends in the middle of a line that is not ours.
    needs_new_line: bool,
    /// Where a trace's text begins. It is of use only whole, so it is copied to a new file.
    start: Option<u64>,
    /// Where the last write ended.
    end: u64,
    /// Of a capture, bytes.
    lines_lost: usize,
    has_restarted: bool,
    has_failed: bool,
}

impl TextWriter {
    pub(crate) fn open(path: &Path, content: Content) -> io::Result<Self> {
        let file = OutputFile::open(path, content)?;
        let end = file.length()?;
        Ok(Self {
            needs_new_line: file.ends_in_mid_line(),
            start: (content == Content::Trace).then_some(end),
            file,
            backlog: Vec::new(),
            draft: Vec::new(),
            end,
            lines_lost: 0,
            has_restarted: false,
            has_failed: false,
        })
    }

    pub(crate) fn path(&self) -> &Path {
        self.file.path()
    }

    pub(crate) fn add(&mut self, finished_line: &str) {
        self.add_bytes(finished_line.as_bytes());
    }

    pub(crate) fn add_bytes(&mut self, bytes: &[u8]) {
        let before = self.backlog.len();
        if before >= MAX_BACKLOG {
            self.lines_lost += if self.file.has_lines() { bytes.len().min(1) } else { bytes.len() };
            return;
        }
        self.backlog.extend_from_slice(bytes);
        if before / BATCH < self.backlog.len() / BATCH {
            // What fails here is kept, and fails again at the flush.
            _ = self.write("");
        }
    }

    /// Whether a slow reader or a full disk has left text for a later flush.
    pub(crate) fn is_behind(&self) -> bool {
        !self.backlog.is_empty()
    }

    /// What to tell the user, if the file has had to be started again since this was last asked.
    pub(crate) fn take_notice(&mut self) -> Option<String> {
        mem::take(&mut self.has_restarted).then(|| restart_notice(self.path()))
    }

    /// Writes what the file will take now. A lasting failure is returned only once.
    pub(crate) fn flush(&mut self, unfinished_line: &str) -> io::Result<()> {
        let result = match self.write(if self.file.is_ordinary() { unfinished_line } else { "" }) {
            Err(error) if error.kind() != ErrorKind::WouldBlock => Err(error),
            _ => self.check_nothing_lost(),
        };
        if mem::replace(&mut self.has_failed, result.is_err()) { Ok(()) } else { result }
    }

    /// Writes all that is left. It fails if the file lacks anything that it was given.
    pub(crate) fn finish(&mut self, unfinished_line: &str) -> io::Result<()> {
        self.add(unfinished_line);
        while let Err(error) = self.write("") {
            if error.kind() != ErrorKind::WouldBlock {
                return Err(error);
            }
            if !files::await_room(&self.file, PATIENCE)? {
                let unread = self.backlog.len();
                return Err(io::Error::other(format!("its reader left the last {unread} bytes")));
            }
        }
        self.check_nothing_lost()
    }

    /// Gives up all that the file lacks, so that it can be kept elsewhere.
    pub(crate) fn hand_over(self, to: &mut Unwritten) {
        to.text += &String::from_utf8_lossy(&self.backlog);
        to.lines_lost += self.lines_lost;
    }

    fn check_nothing_lost(&self) -> io::Result<()> {
        let units = if self.file.has_lines() { "lines" } else { "bytes" };
        match self.lines_lost {
            0 => Ok(()),
            lost => Err(io::Error::other(format!(
                "it fell so far behind that {lost} {units} were left out; use a file with room"
            ))),
        }
    }

    /// Makes the file end in the backlog and then `draft`, as far as it can.
    fn write(&mut self, draft: &str) -> io::Result<()> {
        if self.backlog.is_empty() && self.draft == draft.as_bytes() {
            return Ok(());
        }
        if self.file.is_ordinary() {
            self.follow_file()?;
        }
        let mut text = mem::take(&mut self.backlog);
        let finished = text.len();
        text.extend(draft.bytes());

        let mut written = text.iter().zip(&self.draft).take_while(|(new, old)| new == old).count();
        let result = self.write_from(&text, &mut written);

        self.draft = text.get(finished..written).unwrap_or_default().to_vec();
        text.truncate(finished);
        text.drain(..written.min(finished));
        self.backlog = text;
        self.end = self.file.length()?;
        result
    }

    /// Notices what others have done to the file: deleted it, rotated it, emptied it, added to it.
    fn follow_file(&mut self) -> io::Result<()> {
        let old = self.file.follow_name()?;
        let length = self.file.length()?;
        if old.is_none() && length == self.end {
            return Ok(());
        }
        // The draft is no longer at the end, and what is there must not be touched.
        self.draft.clear();
        self.needs_new_line = self.file.ends_in_mid_line();
        self.has_restarted |= old.is_some() || length < self.end;
        match (old, self.start) {
            (Some(old), Some(start)) => {
                (&*old).seek(SeekFrom::Start(start))?;
                io::copy(&mut &*old, &mut &self.file)?;
                self.start = Some(length);
                self.needs_new_line = false;
            }
            (None, Some(_)) if length < self.end => {
                return Err(io::Error::other("it was cut short in mid-run, so it cannot replay"));
            }
            _ => {}
        }
        self.end = self.file.length()?;
        Ok(())
    }

    /// Writes the part of `text` after the `written` bytes that the file already has right.
    fn write_from(&mut self, text: &[u8], written: &mut usize) -> io::Result<()> {
        if *written < self.draft.len() {
            self.revise(text, written)?;
        }
        let mut file = &self.file;
        if self.needs_new_line && !text.is_empty() {
            file.write_all(b"\n")?;
            self.needs_new_line = false;
        }
        while *written < text.len() {
            match file.write(&text[*written..]) {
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
        let mut file = &*self.file;
        file.seek(SeekFrom::End(-(stale as i64)))?;
        files::set_appending(file, false)?;
        let result = file.write_all(fresh);
        files::set_appending(file, true)?;
        result?;
        *written += fresh.len();
        if fresh.len() < stale {
            let end = file.stream_position()?;
            file.set_len(end)?;
        }
        Ok(())
    }
}

pub(super) fn restart_notice(path: &Path) -> String {
    format!("{} was deleted, moved or emptied, so it has been started again", name_of(path))
}
