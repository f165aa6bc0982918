//! `--capture`: the host's bytes as they came, added to a file.

use std::io;
use std::path::Path;

use super::notices::Notices;
use crate::line::Tap;
use crate::media::{Content, TextWriter, explain, name_of};

#[derive(Default)]
pub(super) struct Capture {
    pub(super) tap: Tap,
    file: Option<TextWriter>,
}

impl Capture {
    /// Refuses a file that a capture would spoil. It changes nothing.
    pub(super) fn check_file(path: &Path) -> anyhow::Result<()> {
        Content::Capture.check(path).map_err(|error| failure(path, &error))
    }

    pub(super) fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(TextWriter::path)
    }

    /// Goes on in another file. If that will not open, it goes on as before.
    pub(super) fn start(&mut self, path: &Path, notices: &mut Notices) -> anyhow::Result<()> {
        let file =
            TextWriter::open(path, Content::Capture).map_err(|error| failure(path, &error))?;
        self.stop(notices);
        self.file = Some(file);
        self.tap.turn(true);
        Ok(())
    }

    pub(super) fn stop(&mut self, notices: &mut Notices) {
        if let Some(mut file) = self.file.take() {
            file.add_bytes(&self.tap.take());
            notices.check(file.finish("").map_err(|error| failure(file.path(), &error)));
            notices.tell_any(file.take_notice());
        }
        self.tap.turn(false);
    }

    pub(super) fn is_behind(&self) -> bool {
        self.file.as_ref().is_some_and(TextWriter::is_behind)
    }

    pub(super) fn flush(&mut self, notices: &mut Notices) {
        if let Some(file) = &mut self.file {
            file.add_bytes(&self.tap.take());
            notices.check(file.flush("").map_err(|error| failure(file.path(), &error)));
            notices.tell_any(file.take_notice());
        }
    }
}

fn failure(path: &Path, error: &io::Error) -> anyhow::Error {
    anyhow::anyhow!("cannot write the capture {}: {}", name_of(path), explain(error))
}
