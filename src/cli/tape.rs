//! `glasshouse tape`: working with cassette images outside a terminal.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use crate::media::cassette::{self, Contents, Image, ImageError, Tally};
use crate::media::records::{self, Form, MISFIT_COLUMN, Table, Transcriber};
use crate::media::{Lacking, Register, Use, name_of};
use crate::run::say;
use crate::terminal::{Block, CASSETTE_CAPACITY, Cassette, FILE_MARK, notation};

/// The rest of the records that do not fit a form are only counted.
const MISFITS_TOLD: usize = 20;

#[derive(Debug, clap::Subcommand)]
pub(super) enum TapeCommand {
    /// Make a blank cassette
    New {
        /// The image to make, such as orders.tap; it must not exist
        image: PathBuf,
    },
    /// Show every block of a cassette, or of any SIMH tape
    List {
        /// A cassette image
        image: PathBuf,
    },
    /// Check that an image is sound, and say what it holds
    Check {
        /// A cassette image
        image: PathBuf,
    },
    /// Add a record for each line of a text file, then a file mark
    Import {
        /// The text, with at most 511 characters in a line
        text: PathBuf,
        /// The image to add to; it is made if it does not exist
        image: PathBuf,
        /// Take the text as a format program, with a line for each row and an empty line between
        /// pages, and check it
        #[arg(long)]
        form: bool,
        /// The length of the tape, if the terminal's tape-capacity switch is changed
        #[arg(long, value_name = "CHARACTERS", default_value_t = CASSETTE_CAPACITY)]
        capacity: usize,
        /// Take accents, curly quotes and the like as the nearest ASCII, and say how many
        #[arg(long)]
        transliterate: bool,
    },
    /// Write a cassette, or any SIMH tape, to standard output, a line a record
    Export {
        /// A cassette image; of a damaged one, what is readable is written
        image: PathBuf,
        /// Write CSV, with a column for each field of this format program: text, or a .tap image
        #[arg(long, value_name = "FORM")]
        csv: Option<PathBuf>,
    },
}

pub(super) fn run(command: TapeCommand) -> anyhow::Result<()> {
    match command {
        TapeCommand::New { image } => {
            Image::create(&image)?;
            print(|out| summarize(out, &image, &[]))
        }
        TapeCommand::List { image } => show_readable(&image, |out, contents| {
            list(out, &contents.blocks)?;
            describe(out, &image, contents)
        }),
        TapeCommand::Check { image } => show_readable(&image, |out, contents| {
            if contents.damage.is_none() { describe(out, &image, contents) } else { Ok(()) }
        }),
        TapeCommand::Import { text, image, form, capacity, transliterate } => {
            let lacking = Lacking::transliterate_if(transliterate);
            let mut register = Register::default();
            register.claim(Use::Image, &image)?;
            let blocks = if form {
                let form = register.read(Use::Form, &text, |it| Form::read(it, lacking, say))?;
                form.report_doubts(&text, say);
                form.blocks()
            } else {
                register.read(Use::Imported, &text, |it| records::read(it, lacking, say))?
            };
            import(&text, &blocks, &image, capacity)
        }
        TapeCommand::Export { image, csv: None } => export_with(&image, export),
        TapeCommand::Export { image, csv: Some(form) } => export_csv(&image, &form),
    }
}

/// Shows what can be read of an image, and only then fails if it is damaged.
fn show_readable(
    path: &Path,
    show: impl FnOnce(&mut dyn Write, &Contents) -> io::Result<()>,
) -> anyhow::Result<()> {
    let contents = Register::default().read(Use::Image, path, cassette::inspect)?;
    print(|out| show(out, &contents))?;
    contents.damage.map_or(Ok(()), |damage| Err(ImageError::damaged(path, damage).into()))
}

/// Writes to standard output. A reader such as `head` may stop when it has had enough.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

fn summarize(out: &mut dyn Write, path: &Path, blocks: &[Block]) -> io::Result<()> {
    writeln!(out, "{}: {}", name_of(path), Tally::of(blocks))
}

fn describe(out: &mut dyn Write, path: &Path, contents: &Contents) -> io::Result<()> {
    writeln!(out, "{}: {}", name_of(path), contents.summary())?;
    contents.remarks().try_for_each(|remark| writeln!(out, "{remark}"))
}

fn list(out: &mut dyn Write, blocks: &[Block]) -> io::Result<()> {
    if !blocks.is_empty() {
        writeln!(out, "block  length  contents")?;
    }
    blocks.iter().zip(1..).try_for_each(|(block, number)| match block.as_slice() {
        FILE_MARK => writeln!(out, "{number:5}          file mark"),
        codes => writeln!(out, "{number:5}  {:6}  {}", codes.len(), notation::codes(codes)),
    })
}

fn export_with(
    path: &Path,
    write: impl FnOnce(&mut dyn Write, &Contents) -> io::Result<()>,
) -> anyhow::Result<()> {
    show_readable(path, |out, contents| {
        if let Some(remark) = contents.unread() {
            say(&remark);
        }
        write(out, contents)
    })
}

/// Writes every record, and only then fails if any does not fit the form.
fn export_csv(image: &Path, form_path: &Path) -> anyhow::Result<()> {
    // A form that was imported with --transliterate must serve here too.
    let read = |path: &Path| Form::read(path, Lacking::Transliterate, say);
    let form = Register::default().read(Use::Form, form_path, read)?;
    let mut misfits = 0;
    export_with(image, |out, contents| {
        let table = Table::new(&form, &contents.blocks);
        for (number, record) in table.misfits() {
            misfits += 1;
            if misfits <= MISFITS_TOLD {
                let name = name_of(image);
                let text = notation::codes(record);
                say(&format!("{name}: record {number} does not fit the form: \"{text}\""));
            }
        }
        table.write_csv(out)
    })?;
    if misfits > 0 {
        bail!(
            "{} did not fit {}, and went whole into the last column, {MISFIT_COLUMN}; \
             check that it is the form in which they were keyed",
            notation::counted(misfits, "record"),
            name_of(form_path),
        );
    }
    Ok(())
}

fn export(out: &mut dyn Write, contents: &Contents) -> io::Result<()> {
    let is_foreign = contents.foreign_record_size().is_some();
    let mut transcriber = if is_foreign { Transcriber::foreign() } else { Transcriber::default() };
    contents
        .blocks
        .iter()
        .try_for_each(|block| out.write_all(transcriber.add(block).as_bytes()))?;
    out.write_all(transcriber.end_line().as_bytes())
}

fn import(text: &Path, blocks: &[Block], path: &Path, capacity: usize) -> anyhow::Result<()> {
    // Asked first of a blank cassette, so that a refusal leaves no new folder behind.
    check_room(text, blocks, path, capacity)?;
    let image = Image::fill(path, |image| {
        let used = Tally::of(image.blocks()).tape_used;
        check_room(text, blocks, path, capacity.saturating_sub(used))?;
        let end = image.blocks().len();
        anyhow::Ok(image.splice(end..end, blocks)?)
    })?;
    print(|out| summarize(out, path, image.blocks()))
}

fn check_room(text: &Path, blocks: &[Block], image: &Path, room: usize) -> anyhow::Result<()> {
    let needed = Tally::of(blocks).tape_used;
    if needed > room {
        bail!(
            "{} needs {needed} characters of tape, and cassette {} has room for at most {room}; \
             split the text over several cassettes",
            name_of(text),
            name_of(image),
        );
    }
    Ok(())
}
