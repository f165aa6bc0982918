//! `glasshouse test`: running the cases in script files.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, anyhow};

use super::status::{BAD_USAGE, FAILED, OrUsage, complain, write_lines};
use crate::media::{has_extension, text_file};
use crate::script;

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    has_bad_script: bool,
}

pub(super) fn run(paths: &[PathBuf]) -> anyhow::Result<ExitCode> {
    let mut files = Vec::new();
    for path in paths {
        let found = files.len();
        gather(path, &mut files).or_usage()?;
        if files.len() == found {
            return Err(anyhow!("{} holds no .script files; name another folder", path.display()))
                .or_usage();
        }
    }

    let mut tally = Tally::default();
    let mut out = io::stdout().lock();
    for file in &files {
        tally.run_file(file, &mut out)?;
    }
    if tally.passed + tally.failed == 0 {
        tally.refuse("there are no cases to run; a case starts with a `case` step");
    }
    writeln!(out, "{} passed, {} failed", tally.passed, tally.failed)?;
    Ok(match tally {
        Tally { has_bad_script: true, .. } => ExitCode::from(BAD_USAGE),
        Tally { failed: 0, .. } => ExitCode::SUCCESS,
        _ => ExitCode::from(FAILED),
    })
}

/// Adds a file, or the scripts at any depth of a folder, in the order of their names.
fn gather(path: &Path, files: &mut Vec<PathBuf>) -> anyhow::Result<()> {
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    let entries = fs::read_dir(path).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries =
        entries.with_context(|| format!("cannot read the folder {}", path.display()))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        // A link to a folder is not followed: it may lead in a circle.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            gather(&path, files)?;
        } else if has_extension(&path, "script") {
            files.push(path);
        }
    }
    Ok(())
}

impl Tally {
    fn run_file(&mut self, path: &Path, out: &mut impl Write) -> io::Result<()> {
        let text = match text_file::read(path) {
            Ok(text) => text,
            Err(error) => {
                self.failed += 1;
                self.refuse(&format!("{:#}", anyhow::Error::from(error)));
                return Ok(());
            }
        };
        for case in script::parse_cases(&path.display().to_string(), &text) {
            let case = match case {
                Ok(case) => case,
                Err(error) => {
                    self.failed += 1;
                    self.refuse(&error.to_string());
                    continue;
                }
            };
            let name = case.name.clone();
            let mut shown = String::new();
            let outcome = script::simulate(case, &mut shown);
            out.write_all(shown.as_bytes())?;
            match outcome {
                Ok(()) => self.passed += 1,
                Err(failure) => {
                    self.failed += 1;
                    write_lines(out, &format!("FAILED {name}\n{failure:#}\n\n"))?;
                }
            }
        }
        Ok(())
    }

    fn refuse(&mut self, why: &str) {
        self.has_bad_script = true;
        complain(&format!("glasshouse: {why}"));
    }
}
