//! `--log`: what the screen showed, added to a text file.

use std::io;
use std::path::Path;
use std::time::SystemTime;

use super::notices::Notices;
use crate::media::{Content, TextWriter, explain, has_extension, name_of};

pub(super) struct Log {
    file: TextWriter,
    pub(super) has_times: bool,
}

impl Log {
    /// Refuses a file that a log would spoil. It changes nothing.
    pub(super) fn check_file(path: &Path) -> anyhow::Result<()> {
        anyhow::ensure!(
            !has_extension(path, "pdf"),
            "a log is text, so {} would be no PDF; name another file",
            name_of(path)
        );
        Content::Log.check(path).map_err(|error| failure(path, &error))
    }

    pub(super) fn open(path: &Path, has_times: bool) -> anyhow::Result<Self> {
        Self::check_file(path)?;
        let file = TextWriter::open(path, Content::Log).map_err(|error| failure(path, &error))?;
        Ok(Self { file, has_times })
    }

    pub(super) fn path(&self) -> &Path {
        self.file.path()
    }

    pub(super) fn add(&mut self, line: &str) {
        // The format cannot write a time before 1970, which a board with no battery may have.
        let now =
            || humantime::format_rfc3339_millis(SystemTime::now().max(SystemTime::UNIX_EPOCH));
        self.file.add(&if self.has_times {
            format!("[{}] {line}\n", now())
        } else {
            format!("{line}\n")
        });
    }

    pub(super) fn is_behind(&self) -> bool {
        self.file.is_behind()
    }

    /// The file gets the open line too, so that a prompt is there after a crash. With times it
    /// does not, since a line's time is that of its end.
    pub(super) fn flush(&mut self, open_line: &str, notices: &mut Notices) {
        let draft = if self.has_times { "" } else { open_line };
        notices.check(self.file.flush(draft).map_err(|error| failure(self.path(), &error)));
        notices.tell_any(self.file.take_notice());
    }

    pub(super) fn finish(mut self, open_line: &str, notices: &mut Notices) {
        if !open_line.trim_end().is_empty() {
            self.add(open_line.trim_end());
        }
        notices.check(self.file.finish("").map_err(|error| failure(self.path(), &error)));
        notices.tell_any(self.file.take_notice());
    }
}

fn failure(path: &Path, error: &io::Error) -> anyhow::Error {
    anyhow::anyhow!("cannot write the log {}: {}", name_of(path), explain(error))
}
